//! Which triangles of a mesh a ray meets, lie nearest to a point, or reach into a box.

use glam::DVec3;
use parry3d_f64::query::{self, PointQuery, RayCast};
use parry3d_f64::shape::Triangle as Shape;

use super::box_tree::{BoxTree, Ray};
use crate::model::{Bounds, Mesh};

/// It holds its own copy of the triangles, so it may outlive the mesh.
pub struct MeshIndex {
    triangles: Vec<Triangle>,
    tree: BoxTree,
}

#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    pub corners: [DVec3; 3],
    /// Its place in the mesh's `triangles`.
    pub number: u32,
    pub patch: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    /// Its place in the mesh's `triangles`.
    pub triangle: usize,
    pub patch: usize,
    pub point: DVec3,
    /// Of the triangle.
    pub normal: DVec3,
    pub distance: f64,
}

impl MeshIndex {
    /// Of the triangles that have an area.
    pub fn new(mesh: &Mesh) -> Self {
        Self::of_patches(mesh, |_| true)
    }

    pub fn of_patches(mesh: &Mesh, is_included: impl Fn(usize) -> bool) -> Self {
        let mut triangles = Triangle::all_of(mesh, is_included);
        triangles.retain(|each| each.normal() != DVec3::ZERO);
        Self::over(triangles, 0.0)
    }

    /// Of every triangle, even one without area. Each one's box is grown by `margin`.
    pub fn of_all(mesh: &Mesh, margin: f64) -> Self {
        Self::over(Triangle::all_of(mesh, |_| true), margin)
    }

    fn over(triangles: Vec<Triangle>, margin: f64) -> Self {
        let boxes = triangles.iter().map(|each| Bounds::around(each.corners));
        let tree = BoxTree::new(boxes.map(|each| each.grown(margin)));
        Self { triangles, tree }
    }

    pub fn triangles(&self) -> &[Triangle] {
        &self.triangles
    }

    pub fn bounds(&self) -> Bounds {
        self.tree.bounds()
    }

    /// The triangles whose boxes overlap or touch `bounds`.
    pub fn overlapping(&self, bounds: Bounds) -> impl Iterator<Item = &Triangle> {
        self.tree.overlapping(bounds).map(|at| &self.triangles[at])
    }

    /// None without triangles.
    pub fn nearest(&self, point: DVec3) -> Option<Hit> {
        self.nearest_within(point, f64::MAX)
    }

    pub fn nearest_within(&self, point: DVec3, limit: f64) -> Option<Hit> {
        let (_, triangle) = self.nearest_triangle(point, limit)?;
        Some(triangle.hit(point, triangle.foot(point)))
    }

    /// With its distance, which is below `limit`.
    pub fn nearest_triangle(&self, point: DVec3, limit: f64) -> Option<(f64, &Triangle)> {
        let measure = |at: usize, _| {
            let triangle = &self.triangles[at];
            Some((triangle.foot(point).distance(point), triangle))
        };
        (self.tree).nearest(limit, |bounds| bounds.distance_to(point), measure)
    }

    /// The first triangle along a unit direction, from either side.
    pub fn cast(&self, from: DVec3, towards: DVec3) -> Option<Hit> {
        let ray = Ray { from, towards };
        let (distance, triangle) = self.cast_within(ray, f64::MAX)?;
        Some(triangle.hit(from, ray.at(distance)))
    }

    pub fn cast_within(&self, ray: Ray, limit: f64) -> Option<(f64, &Triangle)> {
        let line = query::Ray::new(ray.from, ray.towards);
        self.first_along(ray, limit, |each| {
            let distance = Shape::from(each.corners).cast_local_ray(&line, limit, false)?;
            Some((distance, each))
        })
    }

    /// With the caller's own test of whether, and how far along, the ray meets a triangle.
    #[inline]
    pub fn first_along<'a, T>(
        &'a self,
        ray: Ray,
        limit: f64,
        meets: impl Fn(&'a Triangle) -> Option<(f64, T)>,
    ) -> Option<(f64, T)> {
        (self.tree).first_along(ray, limit, |at, _| meets(&self.triangles[at]))
    }
}

impl Triangle {
    fn all_of(mesh: &Mesh, is_included: impl Fn(usize) -> bool) -> Vec<Self> {
        let mut all = Vec::new();
        for patch in (0..mesh.patches.len()).filter(|&patch| is_included(patch)) {
            all.extend(mesh.patches[patch].triangles.clone().map(|number| Self {
                corners: mesh.corners(mesh.triangles[number]),
                number: number as u32,
                patch: patch as u32,
            }));
        }
        all.shrink_to_fit();
        all
    }

    /// Of unit length; zero without area.
    pub fn normal(&self) -> DVec3 {
        let [a, b, c] = self.corners;
        (b - a).cross(c - a).normalize_or_zero()
    }

    /// Its nearest point.
    #[inline]
    pub fn foot(&self, point: DVec3) -> DVec3 {
        let shape = Shape::from(self.corners);
        shape.project_local_point(point, false).point
    }

    fn hit(&self, from: DVec3, point: DVec3) -> Hit {
        Hit {
            triangle: self.number as usize,
            patch: self.patch as usize,
            point,
            normal: self.normal(),
            distance: from.distance(point),
        }
    }
}
