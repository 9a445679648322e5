//! Which face of a mesh a ray meets, and which is nearest to a point.

use glam::DVec3;
use parry3d_f64::query::{PointQueryWithLocation, Ray, RayCast};
use parry3d_f64::shape::TriMesh;

use crate::model::Mesh;

pub struct Probe {
    /// None without triangles.
    tree: Option<TriMesh>,
    /// For each of the tree's triangles: its patch, and its unit normal.
    sources: Vec<(usize, DVec3)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub patch: usize,
    pub point: DVec3,
    /// Of the triangle.
    pub normal: DVec3,
    pub distance: f64,
}

impl Probe {
    pub fn new(mesh: &Mesh) -> Self {
        Self::of_patches(mesh, |_| true)
    }

    pub fn of_patches(mesh: &Mesh, is_included: impl Fn(usize) -> bool) -> Self {
        let (mut triangles, mut sources) = (Vec::new(), Vec::new());
        for patch in (0..mesh.patches.len()).filter(|&patch| is_included(patch)) {
            for &triangle in mesh.triangles_of(&mesh.patches[patch]) {
                if let Some(normal) = mesh.area_vector(triangle).try_normalize() {
                    triangles.push(triangle);
                    sources.push((patch, normal));
                }
            }
        }
        Self {
            tree: TriMesh::new(mesh.points.clone(), triangles).ok(),
            sources,
        }
    }

    /// `direction` is a unit vector.
    pub fn cast(&self, from: DVec3, direction: DVec3) -> Option<Hit> {
        let ray = Ray::new(from, direction);
        let found = (self.tree.as_ref()?).cast_local_ray_and_get_normal(&ray, f64::MAX, false)?;
        let triangle = found.subshape as usize;
        Some(self.hit(triangle, from, from + direction * found.time_of_impact))
    }

    pub fn nearest(&self, point: DVec3) -> Option<Hit> {
        let (foot, (triangle, _)) =
            (self.tree.as_ref()?).project_local_point_and_get_location(point, false);
        Some(self.hit(triangle as usize, point, foot.point))
    }

    fn hit(&self, triangle: usize, from: DVec3, point: DVec3) -> Hit {
        let (patch, normal) = self.sources[triangle];
        Hit {
            patch,
            point,
            normal,
            distance: from.distance(point),
        }
    }
}
