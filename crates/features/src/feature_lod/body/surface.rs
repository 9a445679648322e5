//! The surface of a face, with the side that its material lies on.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec2, DVec3};

use super::free_form::FreeForm;
use geometry::model::Surface;
use geometry::tolerance::{PARALLEL_SURFACES, are_parallel_within};

/// On a round surface, u is the angle about the axis.
pub struct FaceSurface {
    /// Analytic, or else [`Surface::Free`]. A plane's origin is near its face.
    pub form: Surface,
    /// Evaluates it, if it is not analytic.
    pub free: Option<Box<FreeForm>>,
    /// 1 if the material lies against the normal of a plane or inside a round surface, or else -1.
    pub sense: f64,
    /// A point near the face, and its v. Integrals start there, so that they stay small.
    pub anchor: DVec3,
    pub middle_v: f64,
}

/// Where a point stands over a surface.
pub struct Foot {
    /// Positive outside the material.
    pub height: f64,
    pub normal: DVec3,
    /// More than the height where the point is beyond a free-form surface's border.
    pub distance: f64,
}

impl FaceSurface {
    pub fn origin(&self) -> DVec3 {
        self.form.placement().0
    }

    /// Or a plane's normal.
    pub fn axis(&self) -> DVec3 {
        self.form.placement().1
    }

    pub fn is_plane(&self) -> bool {
        self.form.is_plane()
    }

    pub fn is_free(&self) -> bool {
        self.free.is_some()
    }

    pub fn has_axis(&self) -> bool {
        self.form.axis().is_some()
    }

    /// Curved like the wall of a hole.
    pub fn is_hollow(&self) -> bool {
        !self.is_plane() && !self.is_free() && self.sense < 0.0
    }

    /// Of u.
    pub fn period(&self) -> Option<f64> {
        match &self.free {
            Some(free) => free.period(),
            None => (!self.is_plane()).then_some(TAU),
        }
    }

    /// Those of its frame, turned about its axis by an angle.
    fn axes(&self, angle: f64) -> DMat3 {
        let ((x, y), (sin, cos)) = (self.axis().any_orthonormal_pair(), angle.sin_cos());
        DMat3::from_cols(x * cos + y * sin, y * cos - x * sin, self.axis())
    }

    /// The point, and its derivatives by u and by v.
    pub fn at(&self, uv: DVec2) -> [DVec3; 3] {
        let found = match &self.free {
            Some(free) => Some(free.at(uv)),
            None if self.is_plane() => self.form.at(uv, &self.axes(0.0)),
            None => self.form.at(uv.with_x(0.0), &self.axes(uv.x)),
        };
        found.unwrap_or([DVec3::NAN; 3])
    }

    /// The parameters of a point on it.
    pub fn locate(&self, point: DVec3) -> DVec2 {
        if let Some(free) = &self.free {
            return free.locate(point);
        }
        let (x, y) = self.axis().any_orthonormal_pair();
        let axes = DMat3::from_cols(x, y, self.axis());
        let uv = self.form.locate(point, &axes).unwrap_or(DVec2::NAN);
        uv.with_y(match self.form {
            // A rim keeps its height, even where its radius is a little off.
            Surface::Cone { origin, axis, .. } => axis.dot(point - origin),
            Surface::Torus { .. } => {
                (uv.y - self.middle_v + PI).rem_euclid(TAU) + self.middle_v - PI
            }
            _ => uv.y,
        })
    }

    pub fn foot(&self, point: DVec3) -> Foot {
        if let Some(foot) = self.form.project(point) {
            return Foot {
                height: foot.height * self.sense,
                normal: foot.normal * self.sense,
                distance: foot.height.abs(),
            };
        }
        let [on, du, dv] = self.at(self.locate(point));
        let normal = du.cross(dv).normalize_or_zero() * self.sense;
        Foot {
            height: normal.dot(point - on),
            normal,
            distance: on.distance(point),
        }
    }

    pub fn distance_from_axis(&self, point: DVec3) -> f64 {
        self.axis().cross(point - self.origin()).length()
    }

    /// Whether it is a surface of revolution about the axis of `other`.
    pub fn turns_about(&self, other: &Self, tolerance: f64) -> bool {
        let is_parallel = are_parallel_within(self.axis(), other.axis(), PARALLEL_SURFACES);
        let is_centred = other.distance_from_axis(self.origin()) <= tolerance;
        match self.form {
            Surface::Plane { .. } => is_parallel,
            Surface::Sphere { .. } => is_centred,
            Surface::Free => false,
            _ => is_parallel && is_centred,
        }
    }

    /// The same surface, with the material on the same side.
    pub fn coincides(&self, other: &Self, tolerance: f64) -> bool {
        let near = |a: f64, b: f64| (a - b).abs() <= tolerance;
        let is_concentric = || self.origin().distance(other.origin()) <= tolerance;
        let turn = self.axis().dot(other.axis()).signum();
        let is_alike = match (self.form, other.form) {
            (Surface::Plane { .. }, Surface::Plane { origin, .. }) => {
                return self.turns_about(other, tolerance)
                    && self.sense * turn == other.sense
                    && self.foot(origin).distance <= tolerance;
            }
            (Surface::Cylinder { radius: a, .. }, Surface::Cylinder { radius: b, .. }) => {
                near(a, b)
            }
            (Surface::Cone { slope: a, .. }, Surface::Cone { slope: b, .. }) => {
                (a.atan() - turn * b.atan()).abs() <= PARALLEL_SURFACES
                    && self.foot(other.anchor).distance <= tolerance
            }
            (Surface::Sphere { radius: a, .. }, Surface::Sphere { radius: b, .. }) => {
                near(a, b) && is_concentric()
            }
            (
                Surface::Torus { major, minor, .. },
                Surface::Torus {
                    major: a, minor: b, ..
                },
            ) => near(major, a) && near(minor, b) && is_concentric(),
            _ => false,
        };
        is_alike && self.sense == other.sense && self.turns_about(other, tolerance)
    }

    /// The numbers that it takes to define the surface: U(s) of the shape-complexity paper.
    pub fn data_units(&self) -> f64 {
        match (&self.free, self.form) {
            (Some(free), _) => 4.0 * free.poles.max(4) as f64,
            (_, Surface::Sphere { .. }) => 4.0,
            (_, Surface::Plane { .. }) => 6.0,
            (_, Surface::Cylinder { .. }) => 7.0,
            _ => 8.0,
        }
    }
}
