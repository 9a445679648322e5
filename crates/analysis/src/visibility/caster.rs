//! The first opaque face along a ray. A mesh that is placed many times is indexed once.

use glam::{DAffine3, DVec3};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhLeafCost, BvhNode};
use rayon::prelude::*;

use super::scene::Scene;
use geometry::model::{Bounds, Mesh};

/// A triangle is this much larger to a ray, as a share of its sides, so that none slips between two.
const OVERLAP: f64 = 1e-9;
/// And a box by this many millimetres, so that a ray along its side is inside it.
const MARGIN: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub from: DVec3,
    /// Of unit length.
    pub towards: DVec3,
}

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub distance: f64,
    pub part: usize,
    pub face: usize,
    /// Whether the ray came from outside the material.
    pub is_frontal: bool,
}

/// One mesh's triangles, sorted in space.
pub struct Index {
    tree: Bvh,
    /// For each triangle.
    faces: Vec<u32>,
    bounds: Bounds,
}

pub struct Caster<'a> {
    pub scene: &'a Scene<'a>,
    /// For each mesh.
    indices: &'a [Index],
    parts: Bvh,
    /// For each part.
    to_own: Vec<DAffine3>,
}

impl Ray {
    pub fn at(&self, distance: f64) -> DVec3 {
        self.from + self.towards * distance
    }
}

impl Index {
    pub fn of_each(meshes: &[&Mesh]) -> Vec<Self> {
        meshes.par_iter().map(|mesh| Self::of(mesh)).collect()
    }

    fn of(mesh: &Mesh) -> Self {
        let triangles = mesh.triangles.iter();
        let faces = (0..).zip(&mesh.patches);
        Self {
            tree: tree_over(triangles.map(|&each| Bounds::around(mesh.corners(each)))),
            faces: faces
                .flat_map(|(face, patch)| patch.triangles.clone().map(move |_| face))
                .collect(),
            bounds: mesh.bounds(),
        }
    }
}

fn tree_over(boxes: impl Iterator<Item = Bounds>) -> Bvh {
    let boxes: Vec<Aabb> = boxes
        .map(|each| Aabb::new(each.min - MARGIN, each.max + MARGIN))
        .collect();
    Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes)
}

impl<'a> Caster<'a> {
    pub fn new(scene: &'a Scene<'a>, indices: &'a [Index]) -> Self {
        let placements = (0..scene.parts.len()).map(|part| scene.placement(part));
        let boxes = placements
            .clone()
            .zip(scene.parts)
            .map(|(placement, part)| {
                let corners = indices[part.mesh].bounds.corners();
                Bounds::around(corners.map(|corner| placement.transform_point3(corner)))
            });
        Self {
            scene,
            indices,
            parts: tree_over(boxes),
            to_own: placements.map(|placement| placement.inverse()).collect(),
        }
    }

    /// None if the ray reaches the outside. Faces stop it from either side.
    pub fn cast(&self, ray: Ray) -> Option<Hit> {
        let in_part = |part: u32, limit: f64| {
            let part = part as usize;
            let (mesh, to_own) = (self.scene.mesh(part), &self.to_own[part]);
            let index = &self.indices[self.scene.parts[part].mesh];
            let own = Ray {
                from: to_own.transform_point3(ray.from),
                towards: to_own.transform_vector3(ray.towards),
            };
            first_hit(&index.tree, own, limit, |triangle, _| {
                let (distance, is_frontal) =
                    pierce(own, mesh.corners(mesh.triangles[triangle as usize]))?;
                let face = index.faces[triangle as usize] as usize;
                (!self.scene.is_clear(part, face)).then_some(Hit {
                    distance,
                    part,
                    face,
                    is_frontal,
                })
            })
        };
        first_hit(&self.parts, ray, f64::MAX, in_part)
    }
}

impl BvhLeafCost for Hit {
    fn cost(&self) -> f64 {
        self.distance
    }
}

/// The tree's own cast divides three times at every box.
fn first_hit(
    tree: &Bvh,
    ray: Ray,
    limit: f64,
    in_leaf: impl Fn(u32, f64) -> Option<Hit>,
) -> Option<Hit> {
    let inverse = ray.towards.recip().clamp(DVec3::MIN, DVec3::MAX);
    let entry = |node: &BvhNode, _| {
        let (a, b) = (
            (node.mins() - ray.from) * inverse,
            (node.maxs() - ray.from) * inverse,
        );
        let entry = a.min(b).max_element().max(0.0);
        if entry <= a.max(b).min_element() {
            entry
        } else {
            f64::MAX
        }
    };
    tree.find_best(limit, entry, in_leaf).map(|(_, hit)| hit)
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
