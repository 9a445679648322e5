//! The tightest box around some points, in any orientation.
//!
//! Such a box nearly always lies flush with a face of the convex hull. Each of the largest faces
//! is tried as its base, with the best rectangle in that plane.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::{hull_2d, hull_3d};
use crate::model::Bounds;

const BASES: usize = 40;
const RECTANGLES: usize = 120;
/// A later candidate must be smaller by this share, so that near ties go to the plainer choice.
const CLEARLY: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct OrientedBox {
    /// From the box's axes into those of the points. Only a rotation.
    pub frame: DAffine3,
    pub bounds: Bounds,
}

impl OrientedBox {
    pub fn tightest(points: &[DVec3]) -> Self {
        let (corners, faces) = hull_3d(points).unwrap_or_else(|| (points.to_vec(), Vec::new()));
        let mut normals: Vec<DVec3> = (faces
            .iter()
            .map(|face| face.map(|corner| corners[corner as usize])))
        .map(|[a, b, c]| (b - a).cross(c - a))
        .collect();
        normals.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
        let mut bases = DVec3::AXES.to_vec();
        for normal in spanning_normal(&corners)
            .into_iter()
            .chain(normals.iter().filter_map(|each| each.try_normalize()))
        {
            if bases.len() < BASES
                && bases
                    .iter()
                    .all(|known| known.cross(normal).length() > 1e-6)
            {
                bases.push(normal);
            }
        }
        let improve = |best: Self, base: DVec3| {
            let other = Self::on_base(&corners, base);
            if other.bulk() < best.bulk() * (1.0 - CLEARLY) {
                other
            } else {
                best
            }
        };
        let best = bases
            .into_iter()
            .fold(Self::in_axes(&corners, DMat3::IDENTITY), improve);
        [0, 1, 2, 0, 1].into_iter().fold(best, |best, axis| {
            improve(best, best.frame.matrix3.col(axis))
        })
    }

    pub fn in_axes(points: &[DVec3], axes: DMat3) -> Self {
        let to_box = axes.transpose();
        Self {
            frame: DAffine3::from_mat3(axes),
            bounds: Bounds::around(points.iter().map(|&point| to_box * point)),
        }
    }

    /// The volume, padded so that flat boxes still compare by their area.
    pub fn bulk(&self) -> f64 {
        (self.bounds.size() + 1e-4 * self.bounds.diagonal()).element_product()
    }

    fn on_base(points: &[DVec3], z: DVec3) -> Self {
        let (u, v) = z.any_orthonormal_pair();
        let outline = hull_2d(
            points
                .iter()
                .map(|point| DVec2::new(u.dot(*point), v.dot(*point)))
                .collect(),
        );
        let along = super::flat::tightest_rectangle(&outline, RECTANGLES);
        let x = u * along.x + v * along.y;
        Self::in_axes(points, DMat3::from_cols(x, z.cross(x), z))
    }
}

/// The normal of a large triangle among the points, which is all that flat ones offer.
fn spanning_normal(points: &[DVec3]) -> Option<DVec3> {
    let first = *points.first()?;
    let longest = |a: &DVec3, b: &DVec3| a.length_squared().total_cmp(&b.length_squared());
    let span = points.iter().map(|point| point - first).max_by(longest)?;
    points
        .iter()
        .map(|point| span.cross(point - first))
        .max_by(longest)?
        .try_normalize()
}
