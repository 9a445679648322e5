//! Points and rays against a closed mesh.

use std::ops::Range;

use glam::DVec3;

use super::{MeshIndex, inside};
use crate::model::Mesh;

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
}
