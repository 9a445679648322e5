//! The surfaces that faces lie on, whole and untrimmed.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::free_form::FreeForm;

/// Directions closer than this, in radians, are one.
const PARALLEL: f64 = 2e-6;

pub enum Form {
    Plane,
    Cylinder {
        radius: f64,
    },
    /// Its radius at the height z is `radius + slope z`.
    Cone {
        radius: f64,
        slope: f64,
    },
    Sphere {
        radius: f64,
    },
    Torus {
        major: f64,
        minor: f64,
    },
    Free(Box<FreeForm>),
}

/// On a round surface, u is the angle about the axis.
pub struct Surface {
    pub form: Form,
    /// A plane's origin is near its face.
    pub origin: DVec3,
    pub axis: DVec3,
    /// 1 if the material lies against the axis of a plane or inside a round surface, or else -1.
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

impl Surface {
    pub fn is_plane(&self) -> bool {
        matches!(self.form, Form::Plane)
    }

    pub fn is_free(&self) -> bool {
        matches!(self.form, Form::Free(_))
    }

    pub fn has_axis(&self) -> bool {
        matches!(
            self.form,
            Form::Cylinder { .. } | Form::Cone { .. } | Form::Torus { .. }
        )
    }

    /// Curved like the wall of a hole.
    pub fn is_hollow(&self) -> bool {
        !self.is_plane() && !self.is_free() && self.sense < 0.0
    }

    /// Of u.
    pub fn period(&self) -> Option<f64> {
        match &self.form {
            Form::Plane => None,
            Form::Free(free) => free.period(),
            _ => Some(TAU),
        }
    }

    /// The point, and its derivatives by u and by v.
    pub fn at(&self, uv: DVec2) -> [DVec3; 3] {
        let (x, y) = self.axis.any_orthonormal_pair();
        // Each as (radius, height).
        let (meridian, slope) = match self.form {
            Form::Plane => return [self.origin + x * uv.x + y * uv.y, x, y],
            Form::Free(ref free) => return free.at(uv),
            Form::Cylinder { radius } => (DVec2::new(radius, uv.y), DVec2::Y),
            Form::Cone { radius, slope } => (
                DVec2::new(radius + slope * uv.y, uv.y),
                DVec2::new(slope, 1.0),
            ),
            Form::Sphere { radius } => (
                DVec2::from_angle(uv.y) * radius,
                DVec2::from_angle(uv.y).perp() * radius,
            ),
            Form::Torus { major, minor } => {
                let spoke = DVec2::from_angle(uv.y) * minor;
                (spoke + DVec2::X * major, spoke.perp())
            }
        };
        let (sin, cos) = uv.x.sin_cos();
        let (radial, around) = (x * cos + y * sin, y * cos - x * sin);
        let lift = |flat: DVec2| radial * flat.x + self.axis * flat.y;
        [
            self.origin + lift(meridian),
            around * meridian.x,
            lift(slope),
        ]
    }

    /// The parameters of the nearest point.
    pub fn locate(&self, point: DVec3) -> DVec2 {
        let (x, y) = self.axis.any_orthonormal_pair();
        let offset = point - self.origin;
        let (flat, z) = (
            DVec2::new(x.dot(offset), y.dot(offset)),
            self.axis.dot(offset),
        );
        let v = match self.form {
            Form::Plane => return flat,
            Form::Free(ref free) => return free.locate(point),
            Form::Cylinder { .. } | Form::Cone { .. } => z,
            Form::Sphere { .. } => z.atan2(flat.length()),
            Form::Torus { major, .. } => {
                (z.atan2(flat.length() - major) - self.middle_v + PI).rem_euclid(TAU)
                    + self.middle_v
                    - PI
            }
        };
        DVec2::new(flat.to_angle(), v)
    }

    pub fn foot(&self, point: DVec3) -> Foot {
        let offset = point - self.origin;
        let z = self.axis.dot(offset);
        let radial = || (offset - self.axis * z).normalize_and_length();
        let from_core =
            |spoke: DVec3, radius: f64| (spoke.length() - radius, spoke.normalize_or_zero());
        let (height, normal) = match self.form {
            Form::Plane => (z, self.axis),
            Form::Cylinder { radius } => from_core(offset - self.axis * z, radius),
            Form::Cone { radius, slope } => {
                let ((out, distance), scale) = (radial(), slope.hypot(1.0));
                (
                    (distance - radius - slope * z) / scale,
                    (out - self.axis * slope) / scale,
                )
            }
            Form::Sphere { radius } => from_core(offset, radius),
            Form::Torus { major, minor } => from_core(offset - radial().0 * major, minor),
            Form::Free(ref free) => {
                let [on, du, dv] = free.at(free.locate(point));
                let normal = du.cross(dv).normalize_or_zero() * self.sense;
                return Foot {
                    height: normal.dot(point - on),
                    normal,
                    distance: on.distance(point),
                };
            }
        };
        Foot {
            height: height * self.sense,
            normal: normal * self.sense,
            distance: height.abs(),
        }
    }

    pub fn distance_from_axis(&self, point: DVec3) -> f64 {
        self.axis.cross(point - self.origin).length()
    }

    /// Whether it is a surface of revolution about the axis of `other`.
    pub fn turns_about(&self, other: &Self, tolerance: f64) -> bool {
        let is_parallel = self.axis.cross(other.axis).length() <= PARALLEL;
        let is_centred = other.distance_from_axis(self.origin) <= tolerance;
        match self.form {
            Form::Plane => is_parallel,
            Form::Sphere { .. } => is_centred,
            Form::Free(_) => false,
            _ => is_parallel && is_centred,
        }
    }

    /// The same surface, with the material on the same side.
    pub fn coincides(&self, other: &Self, tolerance: f64) -> bool {
        let near = |a: f64, b: f64| (a - b).abs() <= tolerance;
        let turn = self.axis.dot(other.axis).signum();
        let is_alike = match (&self.form, &other.form) {
            (Form::Plane, Form::Plane) => {
                return self.turns_about(other, tolerance)
                    && self.sense * turn == other.sense
                    && self.foot(other.origin).distance <= tolerance;
            }
            (Form::Cylinder { radius: a }, Form::Cylinder { radius: b }) => near(*a, *b),
            (Form::Cone { slope: a, .. }, Form::Cone { slope: b, .. }) => {
                (a.atan() - turn * b.atan()).abs() <= PARALLEL
                    && self.foot(other.anchor).distance <= tolerance
            }
            (Form::Sphere { radius: a }, Form::Sphere { radius: b }) => {
                near(*a, *b) && self.origin.distance(other.origin) <= tolerance
            }
            (
                Form::Torus { major, minor },
                Form::Torus {
                    major: other_major,
                    minor: other_minor,
                },
            ) => {
                near(*major, *other_major)
                    && near(*minor, *other_minor)
                    && self.origin.distance(other.origin) <= tolerance
            }
            _ => false,
        };
        is_alike && self.sense == other.sense && self.turns_about(other, tolerance)
    }

    /// The numbers that it takes to define the surface: U(s) of the shape-complexity paper.
    pub fn data_units(&self) -> f64 {
        match &self.form {
            Form::Sphere { .. } => 4.0,
            Form::Plane => 6.0,
            Form::Cylinder { .. } => 7.0,
            Form::Cone { .. } | Form::Torus { .. } => 8.0,
            Form::Free(free) => 4.0 * free.poles.max(4) as f64,
        }
    }
}
