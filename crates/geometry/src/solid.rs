//! The containment check, and rays, on a closed mesh.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::{MeshIndex, Ray, inside, scatter, surface_points};
use crate::model::Mesh;

/// Points spread over a surface and through its box, besides its corners.
const SURFACE_WITNESSES: usize = 8000;
const INTERIOR_WITNESSES: usize = 4000;

/// Points that stand for a part in the containment check: every corner of its mesh, points spread
/// over its faces, and points in its material. `body` is the same part, closed.
pub fn witnesses(original: &Mesh, body: &Mesh) -> Vec<DVec3> {
    // Unlike their number, the corners' spacing says little: a box has eight.
    let effort = (original.triangles.len() as f64 / 1000.0).clamp(0.25, 4.0);
    let share = |count: usize| (count as f64 * effort) as usize;
    let mut points = original.points.clone();
    points.sort_unstable_by_key(|point| point.to_array().map(f64::to_bits));
    points.dedup();
    points.extend(
        surface_points(original, share(SURFACE_WITNESSES))
            .into_iter()
            .map(|(point, _)| point),
    );
    if original.patches.iter().all(|patch| patch.solid.is_none()) {
        return points;
    }
    let scattered = scatter(original.bounds(), share(INTERIOR_WITNESSES));
    let in_material = inside(body, &scattered);
    points.extend(
        scattered
            .into_iter()
            .zip(in_material)
            .filter_map(|(point, is_in)| is_in.then_some(point)),
    );
    points
}

/// The edges of a mesh that are longer than `least`, each once where two triangles share it.
pub fn long_edges(mesh: &Mesh, least: f64) -> Vec<[DVec3; 2]> {
    let corners = mesh.triangles.iter().map(|&each| mesh.corners(each));
    corners
        .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]])
        .filter(|[a, b]| a.to_array() < b.to_array() && a.distance_squared(*b) > least * least)
        .collect()
}

/// The faces of each solid, and then all the loose ones together.
pub fn bodies(mesh: &Mesh) -> impl Iterator<Item = Range<usize>> {
    let runs = mesh.patches.chunk_by(|a, b| a.solid == b.solid);
    runs.scan(0, |end, run| {
        *end += run.len();
        Some(*end - run.len()..*end)
    })
}

pub struct Solid<'a> {
    mesh: &'a Mesh,
    index: MeshIndex,
}

impl<'a> Solid<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let index = MeshIndex::new(mesh);
        Self { mesh, index }
    }

    pub fn inside(&self, points: &[DVec3]) -> Vec<bool> {
        inside(self.mesh, points)
    }

    /// From the point to the surface, on whichever side it lies.
    pub fn distance(&self, point: DVec3) -> f64 {
        (self.index.nearest(point)).map_or(f64::INFINITY, |hit| hit.distance)
    }

    /// The distance along a unit direction to the first surface.
    pub fn cast(&self, from: DVec3, direction: DVec3) -> Option<f64> {
        Some(self.index.cast(from, direction)?.distance)
    }

    /// The middle of each stretch into which the surface cuts some edges. Scattered points can miss
    /// where an edge passes through a narrow gap; these cannot. Cuts within `step` count as one.
    pub fn between_crossings(&self, edges: &[[DVec3; 2]], step: f64) -> Vec<DVec3> {
        /// An edge that lies in a curved face crosses its triangles without end.
        const MOST_CROSSINGS: usize = 8;
        if self.index.triangles().is_empty() {
            return Vec::new();
        }
        let middles = |&[from, to]: &[DVec3; 2]| {
            let (towards, length) = (to - from).normalize_and_length();
            let (mut middles, mut last) = (Vec::new(), 0.0);
            while middles.len() < MOST_CROSSINGS && length - last > 2.0 * step {
                let ray = Ray {
                    from: from + towards * (last + step),
                    towards,
                };
                let hit = self.index.cast_within(ray, length - last - 2.0 * step);
                if hit.is_none() && last == 0.0 {
                    // From one face to another, it may span a gap without crossing either.
                    return vec![from.midpoint(to)];
                }
                let next = hit.map_or(length, |(distance, _)| last + step + distance);
                middles.push(from + towards * last.midpoint(next));
                last = next;
            }
            middles
        };
        edges.par_iter().flat_map_iter(middles).collect()
    }

    /// By how much the worst point falls short of lying `depth` deep inside, if by more than `allowance`.
    pub fn worst_escape(&self, points: &[DVec3], depth: f64, allowance: f64) -> Option<f64> {
        self.escapes(points, depth, allowance)
            .first()
            .map(|(shortfall, _)| *shortfall)
    }

    /// All such points with their shortfalls, the worst first.
    pub fn escapes(&self, points: &[DVec3], depth: f64, allowance: f64) -> Vec<(f64, DVec3)> {
        let shortfalls = points
            .par_iter()
            .zip(self.inside(points))
            .map(|(&point, is_inside)| match is_inside {
                true if depth <= allowance => 0.0,
                true => depth - self.distance(point),
                false => depth + self.distance(point),
            });
        let mut escapes: Vec<_> = shortfalls
            .zip(points.par_iter().copied())
            .filter(|(shortfall, _)| *shortfall > allowance)
            .collect();
        escapes.sort_by(|a, b| b.0.total_cmp(&a.0));
        escapes
    }
}
