//! A coarse grid of voxels around a part.

use glam::{DVec3, UVec3};

use geometry::model::{Bounds, Mesh};

/// The least and the most voxels along the part's diagonal.
const ALONG_DIAGONAL: (f64, f64) = (28.0, 190.0);

pub struct Grid {
    pub origin: DVec3,
    pub voxel: f64,
    pub size: UVec3,
}

impl Grid {
    /// With voxels as near to `wanted` as the limits allow, and a rim of two beyond the margin.
    pub fn around(part: Bounds, margin: f64, wanted: f64) -> Self {
        let diagonal = part.diagonal();
        let voxel = wanted.clamp(diagonal / ALONG_DIAGONAL.1, diagonal / ALONG_DIAGONAL.0);
        let bounds = part.grown(margin + 2.0 * voxel);
        let size = (bounds.size() / voxel).ceil().as_uvec3() + 1;
        Self {
            origin: bounds.centre() - size.as_dvec3() * voxel / 2.0,
            voxel,
            size,
        }
    }

    pub fn count(&self) -> usize {
        self.size.element_product() as usize
    }

    /// A point outside gets the nearest voxel.
    pub fn index(&self, point: DVec3) -> usize {
        let at = ((point - self.origin) / self.voxel)
            .as_uvec3()
            .min(self.size - 1);
        (at.x + self.size.x * (at.y + self.size.y * at.z)) as usize
    }

    pub fn strides(&self) -> [usize; 3] {
        [
            1,
            self.size.x as usize,
            (self.size.x * self.size.y) as usize,
        ]
    }

    /// Points on the surface that are at most a voxel apart.
    pub fn visit_surface(&self, mesh: &Mesh, mut visit: impl FnMut(DVec3)) {
        for &triangle in &mesh.triangles {
            self.visit_triangle(mesh.corners(triangle), &mut visit);
        }
    }

    fn visit_triangle(&self, [a, b, c]: [DVec3; 3], visit: &mut impl FnMut(DVec3)) {
        // Rows run across the triangle from the corner opposite its shortest edge, which suits slivers.
        let turns = [[a, b, c], [b, c, a], [c, a, b]].into_iter();
        let [tip, left, right] = turns
            .min_by(|p, q| {
                p[1].distance_squared(p[2])
                    .total_cmp(&q[1].distance_squared(q[2]))
            })
            .unwrap_or([a, b, c]);
        let steps = |length: f64| (length / self.voxel) as usize + 1;
        let (rows, width) = (
            steps(tip.distance(left).max(tip.distance(right))),
            left.distance(right),
        );
        for share in (0..=rows).map(|row| row as f64 / rows as f64) {
            let (from, to, columns) = (
                tip.lerp(left, share),
                tip.lerp(right, share),
                steps(width * share),
            );
            for column in 0..=columns {
                visit(from.lerp(to, column as f64 / columns as f64));
            }
        }
    }
}
