//! The true surface of a face.

use glam::{DVec2, DVec3};

use kernel::boundary::{FaceData, FaceForm};

/// Directions closer than this, in radians, are one.
pub const PARALLEL: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub enum Form {
    /// `normal` points out of the material.
    Plane {
        origin: DVec3,
        normal: DVec3,
    },
    Round(Round),
    Free,
}

/// A surface of revolution. In its meridian plane, x is the distance from the axis and y the height.
#[derive(Clone, Copy, Debug)]
pub struct Round {
    pub origin: DVec3,
    pub axis: DVec3,
    pub meridian: Meridian,
    /// 1 if the material lies on the side of the axis or the core, and -1 if it lies around it.
    pub sense: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Meridian {
    /// Of a cylinder or a cone. `radius` is at the origin's height.
    Line { radius: f64, normal: DVec2 },
    /// Of a torus, or with no `major` of a sphere.
    Circle { major: f64, minor: f64 },
}

/// A point of a surface.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub point: DVec3,
    /// Out of the material.
    pub normal: DVec3,
}

impl Form {
    /// `spots` are on the face's mesh, which is within `deflection` of it.
    pub fn of(data: &FaceData, spots: &[Spot], deflection: f64) -> Self {
        let (radius, second) = (data.radius, data.second);
        let meridian = match data.form {
            FaceForm::Cylinder | FaceForm::Cone => Meridian::Line {
                radius,
                normal: DVec2::from_angle(-second),
            },
            FaceForm::Sphere => Meridian::Circle {
                major: 0.0,
                minor: radius,
            },
            FaceForm::Torus => Meridian::Circle {
                major: radius,
                minor: second,
            },
            _ => return Self::Free,
        };
        let mut round = Round {
            origin: data.origin.into(),
            axis: data.axis.into(),
            meridian,
            sense: 1.0,
        };
        let agreement = |spot: &Spot| round.foot(spot.point).normal.dot(spot.normal);
        round.sense = spots.iter().map(agreement).sum::<f64>().signum();
        // A face may lie on the other sheet of a cone or a spindle torus.
        let fits =
            |spot: &Spot| round.foot(spot.point).point.distance(spot.point) <= 4.0 * deflection;
        if spots.iter().all(fits) {
            Self::Round(round)
        } else {
            Self::Free
        }
    }

    /// The nearest spot of the true surface to one of the mesh.
    pub fn foot(&self, near: Spot) -> Spot {
        match *self {
            Self::Plane { origin, normal } => Spot {
                point: near.point - normal * normal.dot(near.point - origin),
                normal,
            },
            Self::Round(round) => round.foot(near.point),
            Self::Free => near,
        }
    }

    pub fn is_plane(&self) -> bool {
        matches!(self, Self::Plane { .. })
    }
}

impl Round {
    pub fn foot(&self, point: DVec3) -> Spot {
        let (outwards, seen) = self.seen(point);
        let (height, normal) = match self.meridian {
            Meridian::Line { radius, normal } => (normal.dot(seen - DVec2::X * radius), normal),
            Meridian::Circle { major, minor } => {
                let spoke = seen - DVec2::X * major;
                (spoke.length() - minor, spoke.normalize_or(DVec2::X))
            }
        };
        let normal = outwards * normal.x + self.axis * normal.y;
        Spot {
            point: point - normal * height,
            normal: normal * self.sense,
        }
    }

    /// The direction from the axis to a point, and the point in that meridian plane.
    pub fn seen(&self, point: DVec3) -> (DVec3, DVec2) {
        let height = self.axis.dot(point - self.origin);
        let (outwards, radius) = (point - self.origin - self.axis * height).normalize_and_length();
        (outwards, DVec2::new(radius, height))
    }

    /// The point of a like surface that has the same normal as this one has at `point`.
    pub fn counterpart(&self, point: DVec3, other: &Self) -> DVec3 {
        let normal = self.foot(point).normal * self.sense;
        let core = match other.meridian {
            Meridian::Line { .. } => other.axis * other.axis.dot(point - other.origin),
            Meridian::Circle { major, .. } => self.seen(point).0 * major,
        };
        other.origin + core + normal * other.radius()
    }

    /// The surface through the middles between counterparts. None unless the two are alike and parallel.
    pub fn halfway_to(&self, other: &Self) -> Option<Self> {
        let is_parallel = self.axis.cross(other.axis).length() < PARALLEL;
        let meridian = match (self.meridian, other.meridian) {
            (Meridian::Line { radius, normal }, _)
                if self.is_cylinder() && other.is_cylinder() && is_parallel =>
            {
                Meridian::Line {
                    radius: radius.midpoint(other.radius()),
                    normal,
                }
            }
            (Meridian::Circle { major, minor }, Meridian::Circle { major: its, .. })
                if is_parallel || major + its == 0.0 =>
            {
                Meridian::Circle {
                    major: major.midpoint(its),
                    minor: minor.midpoint(other.radius()),
                }
            }
            _ => return None,
        };
        Some(Self {
            origin: self.origin.midpoint(other.origin),
            meridian,
            ..*self
        })
    }

    /// Of its tightest curvature.
    pub fn radius(&self) -> f64 {
        match self.meridian {
            Meridian::Line { radius, .. } => radius,
            Meridian::Circle { minor, .. } => minor,
        }
    }

    pub fn is_cylinder(&self) -> bool {
        matches!(self.meridian, Meridian::Line { normal, .. } if normal.y == 0.0)
    }

    pub fn is_sphere(&self) -> bool {
        matches!(self.meridian, Meridian::Circle { major: 0.0, .. })
    }

    pub fn shares_axis_with(&self, other: &Self, tolerance: f64) -> bool {
        self.axis.cross(other.axis).length() < PARALLEL && self.seen(other.origin).1.x <= tolerance
    }
}
