//! A convex hull of few faces: the tightest box, less the corners that are worth a face each.
//!
//! Every cut is a plane that touches the part, so the result contains it however early it stops.

use glam::DVec3;

use crate::alpha_sim::own_faces::OwnFaces;
use crate::alpha_sim::{Options, face_price};
use geometry::model::{Bounds, Mesh, Recipe};
use geometry::{OrientedBox, Plane, flat, hull_3d};

/// Without `max_faces`.
const MOST_FACES: usize = 64;
/// The facets of the exact hull whose directions are tried.
const CANDIDATES: usize = 300;

type Face = Vec<DVec3>;

pub fn hull(body: &Mesh, options: &Options) -> Recipe {
    let OrientedBox { frame, bounds } = super::exact_box(body, options);
    let body = body.moved(frame.inverse());
    let mut planes = touching_planes(&body, options);
    let price = face_price(&body, options);
    let most = options.choices.max_faces.unwrap_or(MOST_FACES);
    let mut faces = box_faces(bounds);
    for _ in 0..2 * most {
        let cuts = planes
            .iter()
            .enumerate()
            .map(|(index, plane)| (index, clipped(&faces, plane, options.deflection)));
        let scored = cuts
            .filter(|(_, cut)| cut.len() <= most)
            .map(|(index, cut)| {
                let added = (cut.len() as f64 - faces.len() as f64).max(0.01);
                (volume(&faces) - volume(&cut) - added * price, index, cut)
            });
        let Some((_, index, cut)) = scored
            .filter(|(gain, ..)| *gain > 0.0)
            .max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            break;
        };
        planes.swap_remove(index);
        faces = cut;
    }
    Recipe::Polyhedron(faces).moved(frame)
}

fn touching_planes(body: &Mesh, options: &Options) -> Vec<Plane> {
    let own = OwnFaces::new(body, options.deflection);
    let (corners, facets) = hull_3d(&body.points).unwrap_or_default();
    let mut normals: Vec<DVec3> = facets
        .iter()
        .map(|facet| facet.map(|corner| corners[corner as usize]))
        .map(|[a, b, c]| (b - a).cross(c - a))
        .collect();
    normals.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
    let mut planes: Vec<Plane> = Vec::new();
    for normal in normals.iter().filter_map(|normal| normal.try_normalize()) {
        if planes.len() < CANDIDATES
            && planes
                .iter()
                .all(|known| known.normal.distance(normal) > 0.02)
        {
            let [_, reach] = flat::range(body.points.iter().map(|&point| normal.dot(point)));
            planes.push(Plane {
                normal,
                offset: own.exact_level(normal, reach) + options.choices.clearance,
            });
        }
    }
    planes
}

/// Counter-clockwise from outside.
fn box_faces(bounds: Bounds) -> Vec<Face> {
    let corners: Vec<DVec3> = bounds.corners().collect();
    let sides = [
        [0, 2, 3, 1],
        [4, 5, 7, 6],
        [0, 1, 5, 4],
        [2, 6, 7, 3],
        [0, 4, 6, 2],
        [1, 3, 7, 5],
    ];
    sides
        .iter()
        .map(|side| side.iter().map(|&corner| corners[corner]).collect())
        .collect()
}

/// What lies below the plane. It is moved out until it passes clearly by or through every corner,
/// since a near miss would leave an edge too short to build.
fn clipped(faces: &[Face], plane: &Plane, grain: f64) -> Vec<Face> {
    const THROUGH: f64 = 1e-9;
    let mut plane = *plane;
    let is_near_miss = |height: f64| (THROUGH..grain / 16.0).contains(&height.abs());
    while faces
        .iter()
        .flatten()
        .any(|&corner| is_near_miss(plane.height(corner)))
    {
        plane.offset += grain / 8.0;
    }
    let (mut kept, mut lid): (Vec<Face>, Face) = (Vec::new(), Vec::new());
    for face in faces {
        let mut rest = Vec::new();
        for (a, b) in flat::edges(face) {
            let (at_a, at_b) = (plane.height(a), plane.height(b));
            rest.extend((at_a < THROUGH).then_some(a));
            if at_a.min(at_b) <= -THROUGH && at_a.max(at_b) >= THROUGH {
                rest.push(a.lerp(b, at_a / (at_a - at_b)));
            }
        }
        lid.extend(
            rest.iter()
                .filter(|&&corner| plane.height(corner).abs() < THROUGH),
        );
        if rest.len() >= 3 && rest.iter().any(|&corner| plane.height(corner) <= -THROUGH) {
            kept.push(rest);
        }
    }
    let (centre, (u, v)) = (
        lid.iter().sum::<DVec3>() / lid.len().max(1) as f64,
        plane.normal.any_orthonormal_pair(),
    );
    let angle = |corner: &DVec3| {
        (v.dot(corner - centre) + 1e-7 * u.dot(corner - centre)).atan2(u.dot(corner - centre))
    };
    lid.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    lid.dedup_by(|a, b| a.distance(*b) < 100.0 * THROUGH);
    kept.extend((lid.len() >= 3).then_some(lid));
    kept
}

fn volume(faces: &[Face]) -> f64 {
    let origin = faces.first().map_or(DVec3::ZERO, |face| face[0]);
    let cone = |face: &Face| {
        flat::edges(face)
            .map(|(a, b)| (a - origin).cross(b - origin).dot(face[0] - origin))
            .sum::<f64>()
    };
    faces.iter().map(cone).sum::<f64>() / 6.0
}
