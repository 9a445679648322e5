//! How far each point of a result's surface lies from the original's.
//!
//! An envelope has large, flat faces over small pockets, so its triangles are split first. A side is
//! halved whenever it is too long, whichever triangle it belongs to, so no cracks open.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::facet::Measure;
use super::obstacles::Obstacles;
use super::segment::Segment;
use geometry::Shading;
use geometry::model::{Measured, Meshed, Skin};

/// The triangles that splitting may add, as placed.
const MOST_ADDED: usize = 300_000;
/// The shortest side that is ever halved, as a share of the model's diagonal.
const FINEST: f64 = 1.0 / 300.0;
const COARSER: f64 = 1.3;

/// One surface for each placed part of `result`.
pub fn deviation(result: &Meshed, original: &Meshed) -> Vec<Measured> {
    let obstacles = Obstacles::new(original, Measure::Mesh);
    let mut longest = FINEST * result.bounds().diagonal();
    while !fits(result, longest) {
        longest *= COARSER;
    }
    let parts: Vec<_> = result.parts().collect();
    let measured = parts.into_par_iter().map(|(node, skin)| {
        let mut surface = split(skin, longest);
        let distance = |&point: &DVec3| {
            let at = node.world.transform_point3(point);
            let hit = obstacles.nearest(Segment { from: at, to: at }, f64::MAX);
            hit.map_or(0.0, |hit| hit.approach.distance)
        };
        surface.distances = surface.points.par_iter().map(distance).collect();
        surface
    });
    measured.collect()
}

/// Whether splitting adds no more triangles than it may.
fn fits(model: &Meshed, longest: f64) -> bool {
    let mut added = 0;
    let mut pending: Vec<[DVec3; 3]> = Vec::new();
    for (_, Skin { mesh, .. }) in model.parts() {
        pending.extend(mesh.triangles.iter().map(|&each| mesh.corners(each)));
        while let Some(corners) = pending.pop() {
            if let Some([a, b, c]) = too_long(corners, |point| point, longest) {
                pending.extend([[a, a.midpoint(b), c], [a.midpoint(b), b, c]]);
                added += 1;
                if added > MOST_ADDED {
                    return false;
                }
            }
        }
    }
    true
}

/// The triangle, starting with its longest side, if that is too long.
fn too_long<C: Copy>(
    [a, b, c]: [C; 3],
    point: impl Fn(C) -> DVec3,
    longest: f64,
) -> Option<[C; 3]> {
    let first_side = |[from, to, _]: &[C; 3]| point(*from).distance(point(*to));
    [[a, b, c], [b, c, a], [c, a, b]]
        .into_iter()
        .max_by(|one, other| first_side(one).total_cmp(&first_side(other)))
        .filter(|turned| first_side(turned) > longest)
}

fn split(skin: &Skin, longest: f64) -> Measured {
    let shading = Shading::of(&skin.mesh);
    let sources = shading.sources.iter();
    let mut surface = Measured {
        points: sources.map(|&at| skin.mesh.points[at as usize]).collect(),
        normals: shading.normals,
        ..Measured::default()
    };
    let (mut pending, mut middles) = (shading.triangles, FxHashMap::default());
    while let Some(triangle) = pending.pop() {
        let Some([a, b, c]) = too_long(triangle, |at| surface.points[at as usize], longest) else {
            surface.triangles.push(triangle);
            continue;
        };
        let middle = *middles.entry([a.min(b), a.max(b)]).or_insert_with(|| {
            let between = |values: &[DVec3]| values[a as usize].midpoint(values[b as usize]);
            let normal = between(&surface.normals).normalize_or(DVec3::Z);
            surface.points.push(between(&surface.points));
            surface.normals.push(normal);
            surface.points.len() as u32 - 1
        });
        pending.extend([[a, middle, c], [middle, b, c]]);
    }
    surface
}
