//! How much matter a body has, and how it is spread.

use std::iter::Sum;

use glam::{DAffine3, DMat3, DVec3};
use serde::{Deserialize, Serialize};

use super::{Mesh, Moments};

/// At a density of 1 the amount is a volume.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Mass {
    pub amount: f64,
    pub centre: DVec3,
    /// The tensor about the centre.
    pub inertia: DMat3,
}

impl Default for Mass {
    fn default() -> Self {
        Self {
            amount: 0.0,
            centre: DVec3::ZERO,
            inertia: DMat3::ZERO,
        }
    }
}

impl Mass {
    /// Of the solids that the triangles themselves bound.
    pub fn of_mesh(mesh: &Mesh) -> Self {
        let (mut moments, anchor) = (Moments::default(), mesh.bounds().centre());
        let closed = mesh.patches.iter().filter(|patch| patch.solid.is_some());
        for &triangle in closed.flat_map(|patch| mesh.triangles_of(patch)) {
            let [a, b, c] = mesh.corners(triangle);
            // The middles of a triangle's sides integrate any quadratic exactly.
            for middle in [a.midpoint(b), b.midpoint(c), c.midpoint(a)] {
                moments += Moments::of_cone(middle - anchor, mesh.area_vector(triangle) / 3.0);
            }
        }
        Self::from(moments).moved(DAffine3::from_translation(anchor))
    }

    pub fn times(self, density: f64) -> Self {
        Self {
            amount: self.amount * density,
            inertia: self.inertia * density,
            ..self
        }
    }

    /// `motion` is rigid.
    pub fn moved(self, motion: DAffine3) -> Self {
        Self {
            centre: motion.transform_point3(self.centre),
            inertia: motion.matrix3 * self.inertia * motion.matrix3.transpose(),
            ..self
        }
    }

    /// By the parallel axis theorem.
    fn inertia_about(&self, point: DVec3) -> DMat3 {
        self.inertia + inertia_of(squared(self.centre - point) * self.amount)
    }
}

impl From<Moments> for Mass {
    fn from(
        Moments {
            volume,
            first,
            second,
        }: Moments,
    ) -> Self {
        if volume <= 0.0 {
            return Self::default();
        }
        let centre = first / volume;
        Self {
            amount: volume,
            centre,
            inertia: inertia_of(second - squared(centre) * volume),
        }
    }
}

impl From<Mass> for Moments {
    fn from(
        Mass {
            amount,
            centre,
            inertia,
        }: Mass,
    ) -> Self {
        let own = DMat3::IDENTITY * (trace(inertia) / 2.0) - inertia;
        Self {
            volume: amount,
            first: centre * amount,
            second: own + squared(centre) * amount,
        }
    }
}

/// From the second moments.
fn inertia_of(second: DMat3) -> DMat3 {
    DMat3::IDENTITY * trace(second) - second
}

fn squared(arm: DVec3) -> DMat3 {
    DMat3::from_cols(arm * arm.x, arm * arm.y, arm * arm.z)
}

fn trace(matrix: DMat3) -> f64 {
    matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z
}

impl Sum for Mass {
    fn sum<I: Iterator<Item = Self>>(bodies: I) -> Self {
        let heavy = bodies.filter(|body| body.amount > 0.0);
        let both = |a: Self, b: Self| {
            let amount = a.amount + b.amount;
            let centre = a.centre.lerp(b.centre, b.amount / amount);
            Self {
                amount,
                centre,
                inertia: a.inertia_about(centre) + b.inertia_about(centre),
            }
        };
        heavy.reduce(both).unwrap_or_default()
    }
}
