//! The surfaces of bends, fillets and pipes.

use glam::DVec3;

use geometry::model::{Meridian, Surface};
use geometry::tolerance::{PARALLEL_WALLS, are_parallel_within};

/// A cylinder, a cone, a sphere or a torus, with the side that its material lies on.
#[derive(Clone, Copy, Debug)]
pub struct Round {
    pub surface: Surface,
    /// 1 if the material lies on the side of the axis or the core, and -1 if it lies around it.
    pub sense: f64,
}

impl Round {
    /// The point of a like surface that has the same normal as this one has at `point`.
    pub fn counterpart(&self, point: DVec3, other: &Self) -> DVec3 {
        let normal = self
            .surface
            .project(point)
            .map_or(DVec3::ZERO, |foot| foot.normal);
        let (origin, axis) = other.surface.placement();
        let core = match other.surface.meridian() {
            Some(Meridian::Circle { major, .. }) => self.surface.in_meridian_plane(point).0 * major,
            _ => axis * axis.dot(point - origin),
        };
        origin + core + normal * other.radius()
    }

    /// The surface through the middles between counterparts. None unless the two are alike and parallel.
    pub fn halfway_to(&self, other: &Self) -> Option<Self> {
        let [(origin, axis), (its_origin, its_axis)] =
            [self, other].map(|round| round.surface.placement());
        let is_parallel = are_parallel_within(axis, its_axis, PARALLEL_WALLS);
        let radius = self.radius().midpoint(other.radius());
        let meridian = match (self.surface.meridian()?, other.surface.meridian()?) {
            _ if self.is_cylinder() && other.is_cylinder() && is_parallel => {
                Meridian::Line { radius, slope: 0.0 }
            }
            (Meridian::Circle { major, .. }, Meridian::Circle { major: its, .. })
                if is_parallel || major + its == 0.0 =>
            {
                Meridian::Circle {
                    major: major.midpoint(its),
                    minor: radius,
                }
            }
            _ => return None,
        };
        let surface = Surface::round(origin.midpoint(its_origin), axis, meridian);
        Some(Self { surface, ..*self })
    }

    /// Of its tightest curvature.
    pub fn radius(&self) -> f64 {
        match self.surface.meridian() {
            Some(Meridian::Line { radius, .. } | Meridian::Circle { minor: radius, .. }) => radius,
            None => f64::INFINITY,
        }
    }

    pub fn is_cylinder(&self) -> bool {
        matches!(self.surface, Surface::Cylinder { .. })
    }
}
