//! The surfaces that faces lie on, whole and untrimmed, with the parameters of ISO 10303-42.

use glam::{DAffine3, DMat3, DVec2, DVec3};
use serde::{Deserialize, Serialize};

/// Directions have unit length. The last two are not analytic, and cannot be evaluated.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub enum Surface {
    Plane {
        origin: DVec3,
        normal: DVec3,
    },
    Cylinder {
        origin: DVec3,
        axis: DVec3,
        radius: f64,
    },
    /// Its radius at the height z is `radius + slope z`. A file may put a face beyond the apex,
    /// where that is negative.
    Cone {
        origin: DVec3,
        axis: DVec3,
        radius: f64,
        slope: f64,
    },
    Sphere {
        centre: DVec3,
        /// Towards the north pole of its parameters.
        north: DVec3,
        radius: f64,
    },
    /// Where `minor` is the larger, a file may put a face on the spindle inside.
    Torus {
        origin: DVec3,
        axis: DVec3,
        major: f64,
        minor: f64,
    },
    /// Of which only the axis is known.
    Revolved {
        origin: DVec3,
        axis: DVec3,
    },
    Free,
}

/// The curve that sweeps a round surface, in a plane where x is the distance from the axis and y
/// the height.
#[derive(Clone, Copy, Debug)]
pub enum Meridian {
    /// Of a cone, or with no `slope` of a cylinder.
    Line { radius: f64, slope: f64 },
    /// Of a torus, or with no `major` of a sphere.
    Circle { major: f64, minor: f64 },
}

/// Where a point stands over a surface.
#[derive(Clone, Copy, Debug)]
pub struct Projection {
    /// The nearest point of the surface.
    pub point: DVec3,
    /// There. On a round surface it points away from the axis or the core.
    pub normal: DVec3,
    /// The signed distance, along the normal.
    pub height: f64,
}

impl Surface {
    pub fn round(origin: DVec3, axis: DVec3, meridian: Meridian) -> Self {
        match meridian {
            Meridian::Line { radius, slope: 0.0 } => Self::Cylinder {
                origin,
                axis,
                radius,
            },
            Meridian::Line { radius, slope } => Self::Cone {
                origin,
                axis,
                radius,
                slope,
            },
            Meridian::Circle { major: 0.0, minor } => Self::Sphere {
                centre: origin,
                north: axis,
                radius: minor,
            },
            Meridian::Circle { major, minor } => Self::Torus {
                origin,
                axis,
                major,
                minor,
            },
        }
    }

    /// Some exporters write planes as splines. The triangles are within `deflection` of the face.
    pub fn flat_or_free(points: &[DVec3], triangles: &[[u32; 3]], deflection: f64) -> Self {
        const FLAT: f64 = 0.05;
        let corners = triangles
            .iter()
            .map(|each| each.map(|corner| points[corner as usize]));
        let facing: DVec3 = corners.map(|[a, b, c]| (b - a).cross(c - a)).sum();
        let Some((&origin, normal)) = points.first().zip(facing.try_normalize()) else {
            return Self::Free;
        };
        if points
            .iter()
            .all(|&point| normal.dot(point - origin).abs() < FLAT * deflection)
        {
            Self::Plane { origin, normal }
        } else {
            Self::Free
        }
    }

    pub fn is_plane(&self) -> bool {
        matches!(self, Self::Plane { .. })
    }

    /// None unless it is a cylinder, a cone, a sphere or a torus.
    pub fn meridian(&self) -> Option<Meridian> {
        Some(match *self {
            Self::Cylinder { radius, .. } => Meridian::Line { radius, slope: 0.0 },
            Self::Cone { radius, slope, .. } => Meridian::Line { radius, slope },
            Self::Sphere { radius, .. } => Meridian::Circle {
                major: 0.0,
                minor: radius,
            },
            Self::Torus { major, minor, .. } => Meridian::Circle { major, minor },
            _ => return None,
        })
    }

    /// The origin and the z axis of its own frame. A free-form surface has the world's.
    pub fn placement(&self) -> (DVec3, DVec3) {
        match *self {
            Self::Plane { origin, normal } => (origin, normal),
            Self::Sphere { centre, north, .. } => (centre, north),
            Self::Cylinder { origin, axis, .. }
            | Self::Cone { origin, axis, .. }
            | Self::Torus { origin, axis, .. }
            | Self::Revolved { origin, axis } => (origin, axis),
            Self::Free => (DVec3::ZERO, DVec3::Z),
        }
    }

    /// The same form with another [`Self::placement`].
    pub fn placed(self, origin: DVec3, axis: DVec3) -> Self {
        match (self, self.meridian()) {
            (_, Some(meridian)) => Self::round(origin, axis, meridian),
            (Self::Plane { .. }, _) => Self::Plane {
                origin,
                normal: axis,
            },
            (Self::Revolved { .. }, _) => Self::Revolved { origin, axis },
            _ => self,
        }
    }

    /// `motion` is rigid.
    pub fn moved(self, motion: DAffine3) -> Self {
        let (origin, axis) = self.placement();
        self.placed(
            motion.transform_point3(origin),
            motion.transform_vector3(axis),
        )
    }

    /// With the material on its other side, which only a plane records.
    pub fn reversed(self) -> Self {
        match self {
            Self::Plane { origin, normal } => self.placed(origin, -normal),
            other => other,
        }
    }

    /// A point on the one line that it turns about, and that line's direction.
    pub fn axis(&self) -> Option<(DVec3, DVec3)> {
        let has_none = matches!(self, Self::Plane { .. } | Self::Sphere { .. } | Self::Free);
        (!has_none).then(|| self.placement())
    }

    /// A plane's normal or a round surface's axis.
    pub fn direction(&self) -> Option<DVec3> {
        (self.is_plane() || self.axis().is_some()).then(|| self.placement().1)
    }

    /// The point, and its derivatives by u and by v. `axes` are those of its own frame: on a round
    /// surface, u is the angle from their x.
    #[inline]
    pub fn at(&self, uv: DVec2, axes: &DMat3) -> Option<[DVec3; 3]> {
        let (origin, x, y) = (self.placement().0, axes.x_axis, axes.y_axis);
        if self.is_plane() {
            return Some([origin + x * uv.x + y * uv.y, x, y]);
        }
        let (point, tangent) = match self.meridian()? {
            Meridian::Line { radius, slope } => (
                DVec2::new(radius + slope * uv.y, uv.y),
                DVec2::new(slope, 1.0),
            ),
            Meridian::Circle { major, minor } => {
                let spoke = DVec2::from_angle(uv.y) * minor;
                (spoke + DVec2::X * major, spoke.perp())
            }
        };
        let turn = DVec2::from_angle(uv.x);
        let lifted = |flat: DVec2| *axes * (turn * flat.x).extend(flat.y);
        let around = *axes * (turn.perp() * point.x).extend(0.0);
        Some([origin + lifted(point), around, lifted(tangent)])
    }

    /// The parameters of the nearest point, for [`Self::at`] with the same `axes`.
    #[inline]
    pub fn locate(&self, point: DVec3, axes: &DMat3) -> Option<DVec2> {
        let own = axes.transpose() * (point - self.placement().0);
        let flat = own.truncate();
        if self.is_plane() {
            return Some(flat);
        }
        let v = match self.meridian()? {
            Meridian::Line { radius, slope } => {
                (own.z + slope * (flat.length() - radius)) / (1.0 + slope * slope)
            }
            Meridian::Circle { major, .. } => own.z.atan2(flat.length() - major),
        };
        Some(DVec2::new(flat.to_angle(), v))
    }

    /// Onto the usual sheet: a cone before its apex, and a torus without its spindle.
    #[inline]
    pub fn project(&self, point: DVec3) -> Option<Projection> {
        let (origin, axis) = self.placement();
        let offset = point - origin;
        let z = axis.dot(offset);
        let radial = offset - axis * z;
        let from_core =
            |spoke: DVec3, radius: f64| (spoke.length() - radius, spoke.normalize_or_zero());
        let (height, normal) = match *self {
            Self::Plane { .. } => (z, axis),
            Self::Cylinder { radius, .. } => from_core(radial, radius),
            Self::Cone { radius, slope, .. } => {
                let ((out, distance), scale) = (radial.normalize_and_length(), slope.hypot(1.0));
                (
                    (distance - radius - slope * z) / scale,
                    (out - axis * slope) / scale,
                )
            }
            Self::Sphere { radius, .. } => from_core(offset, radius),
            Self::Torus { major, minor, .. } => {
                from_core(offset - radial.normalize_and_length().0 * major, minor)
            }
            Self::Revolved { .. } | Self::Free => return None,
        };
        Some(Projection {
            point: point - normal * height,
            normal,
            height,
        })
    }

    /// The direction from the z axis of its frame to a point, and the point in that meridian plane.
    pub fn in_meridian_plane(&self, point: DVec3) -> (DVec3, DVec2) {
        let (origin, axis) = self.placement();
        let height = axis.dot(point - origin);
        let (outwards, radius) = (point - origin - axis * height).normalize_and_length();
        (outwards, DVec2::new(radius, height))
    }
}
