//! Overlapping solids that together hold all the space that a body passes through.
//!
//! That space is the body at rest, and whatever its surface passes over. So the surface is cut
//! into pieces, and each step of each piece is held by a convex hull.

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::{hull_3d, hull_points};
use crate::model::{Bounds, Mesh, Surface};

/// An arc lies in the triangle of its ends and a point over its chord, at twice the arc's height
/// and a little more.
const APEX: f64 = 2.1;
/// A hull with less volume than this share of its diagonal cubed is flat.
const FLAT: f64 = 1e-9;

/// The body is copied to each of `stops`. Each step has its start, its middle and its end, and
/// turns by no more than some 20 degrees. No piece is longer than `grain`.
pub fn swept(body: &Mesh, stops: &[DAffine3], steps: &[[DAffine3; 3]], grain: f64) -> Mesh {
    let mut all = Mesh::default();
    stops.iter().for_each(|&stop| all.append(body, stop));
    let polygons = body
        .triangles
        .iter()
        .map(|&each| body.corners(each).to_vec());
    // A part's own size bounds the number of pieces, whatever is asked.
    const FINEST: f64 = 0.05;
    let pieces = pieces(
        polygons.collect(),
        grain.max(FINEST * body.bounds().diagonal()),
    );
    let has_sheets = body.patches.iter().any(|patch| patch.solid.is_none());
    let hulls: Vec<Mesh> = steps
        .par_iter()
        .flat_map_iter(|step| pieces.iter().map(move |piece| hull_of_step(piece, step)))
        .filter(|hull| has_sheets || !is_flat(hull))
        .collect();
    for hull in &hulls {
        all.append(hull, DAffine3::IDENTITY);
    }
    all
}

/// The corners of each piece.
fn pieces(polygons: Vec<Vec<DVec3>>, grain: f64) -> Vec<Vec<DVec3>> {
    let bounds = Bounds::around(polygons.iter().flatten().copied());
    let axis = bounds.size().max_position();
    if polygons.is_empty() {
        return Vec::new();
    } else if bounds.size()[axis] <= grain {
        return vec![hull_points(&polygons.concat())];
    }
    let half = |side: f64| {
        let height = |point: DVec3| side * (point[axis] - bounds.centre()[axis]);
        let halves = polygons.iter().map(|polygon| clipped(polygon, height));
        pieces(halves.filter(|rest| rest.len() >= 3).collect(), grain)
    };
    [half(1.0), half(-1.0)].concat()
}

/// What a convex polygon has at a height of zero or less.
pub fn clipped(polygon: &[DVec3], height: impl Fn(DVec3) -> f64) -> Vec<DVec3> {
    let mut rest = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (start, end) = (height(from), height(to));
        if start <= 0.0 {
            rest.push(from);
        }
        if start * end < 0.0 {
            rest.push(from.lerp(to, start / (start - end)));
        }
    }
    rest
}

fn hull_of_step(piece: &[DVec3], step: &[DAffine3; 3]) -> Mesh {
    let is_straight = step.iter().all(|each| each.matrix3 == step[0].matrix3);
    let mut points = Vec::new();
    for &point in piece {
        let [start, middle, end] = step.map(|motion| motion.transform_point3(point));
        points.extend([start, end]);
        points.extend((!is_straight).then(|| start.midpoint(end).lerp(middle, APEX)));
    }
    let boxed = || {
        let bounds = Bounds::around(points.iter().copied());
        hull_3d(&bounds.corners().collect::<Vec<_>>())
    };
    let mut hull = Mesh::default();
    if let Some((corners, triangles)) = hull_3d(&points).or_else(boxed) {
        hull.add_patch(corners, triangles, Surface::Free, Some(0));
    }
    hull
}

fn is_flat(hull: &Mesh) -> bool {
    let cone = |&each: &[u32; 3]| {
        hull.area_vector(each)
            .dot(hull.corners(each)[0] - hull.points[0])
    };
    let volume = hull.triangles.iter().map(cone).sum::<f64>() / 3.0;
    volume.abs() <= FLAT * hull.bounds().diagonal().powi(3)
}
