//! Where a model looks different once some of its parts have other meshes.

use std::sync::OnceLock;

use glam::DVec3;
use rayon::prelude::*;

use super::drawing::{Drawing, SIGNS, directions};
use super::projection::{point_at, projection};
use super::scene::{Placed, Scene};
use geometry::Solid;
use geometry::model::Mesh;

/// Two meshes of one face are no further apart than this many deflections.
const NOISE: f64 = 3.0;

/// A point for each pixel of the views that shows a surface which a part has only before, or only
/// after. It comes with the part, and is in the part's axes.
pub fn changes(
    meshes: &[&Mesh],
    before: &[Placed],
    after: &[Placed],
    deflection: f64,
) -> Vec<(usize, DVec3)> {
    let surfaces: Vec<OnceLock<Solid>> = meshes.iter().map(|_| OnceLock::new()).collect();
    let (mut found, noise) = (Vec::new(), NOISE * deflection);
    for (before, after) in
        Scene::in_each_pose(meshes, before).zip(Scene::in_each_pose(meshes, after))
    {
        let (scenes, bounds) = ([&before, &after], before.bounds());
        let wholes = scenes.map(Scene::wholes);
        let along = |direction: DVec3| {
            let to_view = projection(bounds, direction);
            let [old, new] =
                [0, 1].map(|state| Drawing::of(scenes[state], &wholes[state], to_view));
            let (to_model, mut points) = (to_view.inverse(), Vec::new());
            let least = (noise * to_view.matrix3.x_axis.length()) as f32;
            for (side, sign) in SIGNS.into_iter().enumerate() {
                let pixels = old.nearest(side).zip(new.nearest(side)).enumerate();
                for (at, (old, new)) in
                    pixels.filter(|(_, (old, new))| (old.depth - new.depth).abs() > least)
                {
                    let (state, nearer) = if old.depth < new.depth {
                        (0, old)
                    } else {
                        (1, new)
                    };
                    let part = scenes[state].part_of(nearer.face as usize);
                    let [own, other] =
                        [state, 1 - state].map(|state| scenes[state].parts[part].mesh);
                    let point = to_model.transform_point3(point_at(at, nearer.depth * sign));
                    let point = before.placement(part).inverse().transform_point3(point);
                    // At an outline, the slightest shift changes a pixel's depth.
                    let surface = || surfaces[other].get_or_init(|| Solid::new(meshes[other]));
                    if own != other && surface().distance(point) > noise {
                        points.push((part, point));
                    }
                }
            }
            points
        };
        let directions: Vec<DVec3> = directions().collect();
        found.par_extend(directions.into_par_iter().flat_map_iter(along));
    }
    found
}
