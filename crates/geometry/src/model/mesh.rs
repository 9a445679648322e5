//! Triangle meshes that remember the faces they came from.

use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use super::{Bounds, Surface};

/// Triangles run counter-clockwise, seen from outside the material.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Mesh {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// Together they cover `triangles`, in order.
    pub patches: Vec<Patch>,
}

/// The triangles of one face.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Patch {
    pub triangles: std::ops::Range<usize>,
    /// A plane's normal points out of the material.
    pub surface: Surface,
    /// The solid that the face bounds; none for a loose face.
    pub solid: Option<u32>,
}

impl Mesh {
    /// One solid of six faces.
    pub fn of_box(Bounds { min, max }: Bounds) -> Self {
        let mut mesh = Self::default();
        let steps = DVec3::AXES.map(|axis| axis * (max - min));
        for axis in 0..3 {
            let [u, v] = [1, 2].map(|next| steps[(axis + next) % 3]);
            for (origin, u, v, sense) in [(min, v, u, -1.0), (max, -u, -v, 1.0)] {
                let normal = sense * DVec3::AXES[axis];
                // Sums would round differently from face to face.
                let corner = |step: DVec3| {
                    DVec3::select(
                        step.cmpeq(DVec3::ZERO),
                        origin,
                        if sense < 0.0 { max } else { min },
                    )
                };
                let corners = [DVec3::ZERO, u, u + v, v].map(corner);
                mesh.add_patch(
                    corners,
                    [[0, 1, 2], [0, 2, 3]],
                    Surface::Plane { origin, normal },
                    Some(0),
                );
            }
        }
        mesh
    }

    #[inline]
    pub fn corners(&self, [a, b, c]: [u32; 3]) -> [DVec3; 3] {
        let point = |corner: u32| self.points[corner as usize];
        [point(a), point(b), point(c)]
    }

    /// The normal, as long as the triangle's area.
    pub fn area_vector(&self, triangle: [u32; 3]) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a) / 2.0
    }

    pub fn triangles_of(&self, patch: &Patch) -> &[[u32; 3]] {
        &self.triangles[patch.triangles.clone()]
    }

    pub fn area_of(&self, triangles: &[[u32; 3]]) -> f64 {
        triangles
            .iter()
            .map(|&each| self.area_vector(each).length())
            .sum()
    }

    pub fn area(&self) -> f64 {
        self.area_of(&self.triangles)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.points.iter().copied())
    }

    /// Adds a face whose triangles number `points` from zero.
    pub fn add_patch(
        &mut self,
        points: impl IntoIterator<Item = DVec3>,
        triangles: impl IntoIterator<Item = [u32; 3]>,
        surface: Surface,
        solid: Option<u32>,
    ) {
        let (offset, first) = (self.points.len() as u32, self.triangles.len());
        self.points.extend(points);
        let renumbered = triangles
            .into_iter()
            .map(|each| each.map(|corner| corner + offset));
        self.triangles.extend(renumbered);
        self.patches.push(Patch {
            triangles: first..self.triangles.len(),
            surface,
            solid,
        });
    }

    /// Adds a rigidly moved copy of `other`, whose solids stay apart from those already here.
    pub fn append(&mut self, other: &Self, motion: DAffine3) {
        let (offset, first) = (self.points.len() as u32, self.triangles.len());
        // Solids are numbered in rising order, so the last one has the highest number.
        let last_solid = self.patches.iter().rev().find_map(|patch| patch.solid);
        let first_solid = last_solid.map_or(0, |last| last + 1);
        self.points.extend(
            other
                .points
                .iter()
                .map(|&point| motion.transform_point3(point)),
        );
        self.triangles.extend(
            other
                .triangles
                .iter()
                .map(|each| each.map(|corner| corner + offset)),
        );
        self.patches.extend(other.patches.iter().map(|patch| Patch {
            triangles: patch.triangles.start + first..patch.triangles.end + first,
            surface: patch.surface.moved(motion),
            solid: patch.solid.map(|solid| solid + first_solid),
        }));
    }

    /// Some of its faces, each with points of its own.
    pub fn only(&self, patches: &[usize]) -> Self {
        let mut some = Self::default();
        for patch in patches.iter().map(|&patch| &self.patches[patch]) {
            let triangles = self
                .triangles_of(patch)
                .iter()
                .map(|&each| self.corners(each));
            some.add_triangles(triangles, patch.surface, patch.solid);
        }
        some
    }

    /// Adds a face whose triangles share no points.
    pub fn add_triangles(
        &mut self,
        triangles: impl ExactSizeIterator<Item = [DVec3; 3]>,
        surface: Surface,
        solid: Option<u32>,
    ) {
        let numbers = (0..triangles.len() as u32).map(|at| [3 * at, 3 * at + 1, 3 * at + 2]);
        self.add_patch(triangles.flatten(), numbers, surface, solid);
    }

    pub fn moved(&self, motion: DAffine3) -> Self {
        let mut moved = Self::default();
        moved.append(self, motion);
        moved
    }
}
