//! The first opaque face along a ray. A mesh that is placed many times is indexed once.

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::scene::Scene;
use geometry::model::Mesh;
use geometry::{BoxTree, MeshIndex, Ray};

/// A triangle is this much larger to a ray, as a share of its sides, so that none slips between two.
const OVERLAP: f64 = 1e-9;
/// And a box by this many millimetres, so that a ray along its side is inside it.
const MARGIN: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub distance: f64,
    pub part: usize,
    pub face: usize,
    /// Whether the ray came from outside the material.
    pub is_frontal: bool,
}

pub struct Caster<'a> {
    pub scene: &'a Scene<'a>,
    /// For each mesh.
    indices: &'a [MeshIndex],
    parts: BoxTree,
    /// For each part.
    to_own: Vec<DAffine3>,
}

pub fn index_each(meshes: &[&Mesh]) -> Vec<MeshIndex> {
    let each = meshes.par_iter();
    each.map(|mesh| MeshIndex::of_all(mesh, MARGIN)).collect()
}

impl<'a> Caster<'a> {
    pub fn new(scene: &'a Scene<'a>, indices: &'a [MeshIndex]) -> Self {
        let placements = (0..scene.parts.len()).map(|part| scene.placement(part));
        let bounds: Vec<_> = scene.meshes.iter().map(|mesh| mesh.bounds()).collect();
        let boxes = (placements.clone().zip(scene.parts))
            .map(|(placement, part)| bounds[part.mesh].moved(placement).grown(MARGIN));
        Self {
            scene,
            indices,
            parts: BoxTree::new(boxes),
            to_own: placements.map(|placement| placement.inverse()).collect(),
        }
    }

    /// None if the ray reaches the outside. Faces stop it from either side.
    pub fn cast(&self, ray: Ray) -> Option<Hit> {
        let in_part = |part: usize, limit: f64| {
            let own = ray.moved(self.to_own[part]);
            self.indices[self.scene.parts[part].mesh].first_along(own, limit, |triangle| {
                let (distance, is_frontal) = pierce(own, triangle.corners)?;
                let face = triangle.patch as usize;
                let hit = Hit {
                    distance,
                    part,
                    face,
                    is_frontal,
                };
                (!self.scene.is_clear(part, face)).then_some((distance, hit))
            })
        };
        Some(self.parts.first_along(ray, f64::MAX, in_part)?.1)
    }
}

/// Möller and Trumbore's test: the distance, and whether the triangle faces the ray.
#[inline]
fn pierce(ray: Ray, [a, b, c]: [DVec3; 3]) -> Option<(f64, bool)> {
    let (first, second, offset) = (b - a, c - a, ray.from - a);
    let (p, q) = (ray.towards.cross(second), offset.cross(first));
    let determinant = first.dot(p);
    let scale = determinant.recip();
    let (u, v) = (offset.dot(p) * scale, ray.towards.dot(q) * scale);
    let distance = second.dot(q) * scale;
    (u >= -OVERLAP && v >= -OVERLAP && u + v <= 1.0 + OVERLAP && distance >= 0.0)
        .then_some((distance, determinant > 0.0))
}
