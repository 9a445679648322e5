//! Containment by sampling, which shares no step with the proof, and so can check it.

use geometry::model::Mesh;
use geometry::{Solid, inside, scatter, surface_points};
use glam::DVec3;

/// Every corner of a part's mesh, points spread over its faces, and points in its material.
/// `body` is the same part, closed.
pub fn witnesses(original: &Mesh, body: &Mesh) -> Vec<DVec3> {
    let on_faces = surface_points(original, 4000)
        .into_iter()
        .map(|(point, _)| point);
    let scattered = scatter(original.bounds(), 2000);
    let has_solids = original.patches.iter().any(|patch| patch.solid.is_some());
    let sides = scattered.iter().zip(inside(body, &scattered));
    let in_material = sides
        .filter(|(_, is_in)| has_solids && *is_in)
        .map(|(point, _)| *point);
    original
        .points
        .iter()
        .copied()
        .chain(on_faces)
        .chain(in_material)
        .collect()
}

pub trait Sampled {
    /// By how much the worst point falls short of lying `depth` deep inside, if by more than `allowance`.
    fn worst_escape(&self, points: &[DVec3], depth: f64, allowance: f64) -> Option<f64>;
}

impl Sampled for Solid<'_> {
    fn worst_escape(&self, points: &[DVec3], depth: f64, allowance: f64) -> Option<f64> {
        let shortfall = |(&point, is_inside): (&DVec3, bool)| match is_inside {
            true => depth - self.distance(point),
            false => depth + self.distance(point),
        };
        let shortfalls = points.iter().zip(self.inside(points)).map(shortfall);
        shortfalls.filter(|each| *each > allowance).reduce(f64::max)
    }
}
