//! The containment check, and rays, on a closed mesh.

use glam::DVec3;
use parry3d_f64::query::{PointQuery, Ray, RayCast};
use parry3d_f64::shape::TriMesh;
use rayon::prelude::*;

use super::{inside, scatter, surface_points};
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

pub struct Solid<'a> {
    mesh: &'a Mesh,
    /// None for an empty mesh.
    tree: Option<TriMesh>,
}

impl<'a> Solid<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let proper = mesh
            .triangles
            .iter()
            .copied()
            .filter(|&each| mesh.area_vector(each) != DVec3::ZERO);
        Self {
            mesh,
            tree: TriMesh::new(mesh.points.clone(), proper.collect()).ok(),
        }
    }

    pub fn inside(&self, points: &[DVec3]) -> Vec<bool> {
        inside(self.mesh, points)
    }

    /// From the point to the surface, on whichever side it lies.
    pub fn distance(&self, point: DVec3) -> f64 {
        self.tree.as_ref().map_or(f64::INFINITY, |tree| {
            tree.project_local_point(point, false).point.distance(point)
        })
    }

    /// The distance along a unit direction to the first surface.
    pub fn cast(&self, from: DVec3, direction: DVec3) -> Option<f64> {
        self.tree
            .as_ref()?
            .cast_local_ray(&Ray::new(from, direction), f64::MAX, false)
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
