//! How far any point is from the part: each voxel remembers a near point of its surface.
//!
//! So a distance is never too small, and too large by a small share of a voxel.

use glam::{DVec3, Vec3};

use super::grid::Grid;
use super::options::Scales;
use geometry::MeshIndex;
use geometry::model::Mesh;

/// Voxels along the stand-off: as wanted, and the fewest that tell without the triangles.
const PER_STANDOFF: (f64, f64) = (4.0, 3.0);

pub struct Nearness {
    grid: Grid,
    /// By voxel, in voxels from the grid's origin.
    nearest: Vec<Vec3>,
    /// Where the grid is too coarse.
    triangles: Option<MeshIndex>,
    /// Nothing nearer is of interest.
    allowed: f64,
}

impl Nearness {
    pub fn new(body: &Mesh, scales: &Scales) -> Self {
        let wanted = scales.standoff / PER_STANDOFF.0;
        let grid = Grid::around(body.bounds().grown(scales.clearance), 0.0, wanted);
        let mut nearest = vec![Vec3::INFINITY; grid.count()];
        let offer = |known: &mut Vec3, other: Vec3, centre: Vec3| {
            if other.distance_squared(centre) < known.distance_squared(centre) {
                *known = other;
            }
        };
        grid.visit_surface(body, |point| {
            let own = ((point - grid.origin) / grid.voxel).as_vec3();
            offer(&mut nearest[grid.index(point)], own, own.floor() + 0.5);
        });
        let size = grid.size.as_usizevec3();
        for (axis, stride) in grid.strides().into_iter().enumerate() {
            for is_back in [false, true] {
                let order =
                    |step: usize, count: usize| if is_back { count - 1 - step } else { step };
                for (z, y) in (0..size.z).flat_map(|z| (0..size.y).map(move |y| (z, y))) {
                    for x in (0..size.x).filter(|&x| [x, y, z][axis] > 0) {
                        let at = [order(x, size.x), order(y, size.y), order(z, size.z)];
                        let index = at[0] + size.x * (at[1] + size.y * at[2]);
                        let other = nearest[if is_back {
                            index + stride
                        } else {
                            index - stride
                        }];
                        offer(
                            &mut nearest[index],
                            other,
                            Vec3::from(at.map(|each| each as f32 + 0.5)),
                        );
                    }
                }
            }
        }
        Self {
            triangles: (grid.voxel > scales.standoff / PER_STANDOFF.1)
                .then(|| MeshIndex::new(body)),
            allowed: scales.clearance + scales.standoff / 2.0,
            grid,
            nearest,
        }
    }

    pub fn voxel(&self) -> f64 {
        self.grid.voxel
    }

    /// A point of the surface that is about the nearest.
    pub fn nearest(&self, point: DVec3) -> DVec3 {
        let Grid { origin, voxel, .. } = self.grid;
        let near = origin + self.nearest[self.grid.index(point)].as_dvec3() * voxel;
        let Some(triangles) = &self.triangles else {
            return near;
        };
        let apart = near.distance(point);
        let is_doubtful = (self.allowed..2.0 * (self.allowed + voxel)).contains(&apart);
        let exact = is_doubtful
            .then(|| triangles.nearest_within(point, apart))
            .flatten();
        exact.map_or(near, |hit| hit.point)
    }
}
