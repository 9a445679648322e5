//! Normals for drawing a mesh: smooth within a face, and sharp between faces.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::model::{Mesh, Surface};

/// Triangles of one face that meet at more than 44° form a crease, as those of a scanned part do.
const SMOOTH_COSINE: f64 = 0.72;

/// A mesh in which a point has one copy for each normal that it needs.
#[derive(Default)]
pub struct Shading {
    /// For each copy, the mesh's point.
    pub sources: Vec<u32>,
    /// For each copy; of unit length.
    pub normals: Vec<DVec3>,
    /// The mesh's triangles, in their order, over the copies.
    pub triangles: Vec<[u32; 3]>,
}

impl Shading {
    pub fn of(mesh: &Mesh) -> Self {
        let mut shading = Self::default();
        for patch in &mesh.patches {
            let mut copies: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
            for &triangle in mesh.triangles_of(patch) {
                let facing = mesh.area_vector(triangle).normalize_or_zero();
                let corners = mesh.corners(triangle);
                let copied = [0, 1, 2].map(|at| {
                    let [corner, next, last] = [0, 1, 2].map(|step| corners[(at + step) % 3]);
                    let normal = true_normal(patch.surface, corner, facing);
                    let copies = copies.entry(triangle[at]).or_default();
                    let copy = shading.copy_for(copies, triangle[at], normal);
                    let angle = (next - corner).angle_between(last - corner);
                    if angle.is_finite() {
                        shading.normals[copy as usize] += normal * angle;
                    }
                    copy
                });
                shading.triangles.push(copied);
            }
        }
        for normal in &mut shading.normals {
            *normal = normal.normalize_or(DVec3::Z);
        }
        shading
    }

    /// One of a point's `copies` that is smooth with `normal`, or else a new one.
    fn copy_for(&mut self, copies: &mut Vec<u32>, point: u32, normal: DVec3) -> u32 {
        let is_smooth = |copy: &u32| {
            let so_far = self.normals[*copy as usize];
            so_far.dot(normal) >= SMOOTH_COSINE * so_far.length() * normal.length()
        };
        copies.iter().copied().find(is_smooth).unwrap_or_else(|| {
            let copy = self.sources.len() as u32;
            self.sources.push(point);
            self.normals.push(DVec3::ZERO);
            copies.push(copy);
            copy
        })
    }
}

/// The surface's own normal where it is known, and otherwise the triangle's.
fn true_normal(surface: Surface, point: DVec3, facing: DVec3) -> DVec3 {
    let outward = match surface {
        Surface::Plane { normal, .. } => return normal,
        Surface::Cylinder { origin, axis, .. } => (point - origin).reject_from_normalized(axis),
        Surface::Sphere { centre, .. } => point - centre,
        _ => return facing,
    };
    outward.normalize_or_zero() * outward.dot(facing).signum() * facing.length()
}
