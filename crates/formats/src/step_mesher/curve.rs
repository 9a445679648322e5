//! The curves that edges lie on, whole and untrimmed.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::bend::{CurveBend, crease_share, unwrapped};
use super::nurbs::{NurbsCurve, evenly};
use crate::step::{Entity, axes};

/// A curve may be wrapped in so many others, such as a trimmed one in one on a surface.
const MOST_WRAPPINGS: usize = 4;
/// So many points settle a conic.
pub const TELLING: usize = 5;
const NEWTON_STEPS: usize = 16;

pub enum Curve {
    Line { origin: DVec3, along: DVec3 },
    Ellipse { frame: DAffine3, radii: DVec2 },
    Hyperbola { frame: DAffine3, radii: DVec2 },
    Nurbs(NurbsCurve),
}

impl Curve {
    /// With whether the entity runs the way of the curve's own parameter.
    pub fn new(mut entity: Entity, millimetres: f64) -> Option<(Self, bool)> {
        let mut is_forward = true;
        for _ in 0..MOST_WRAPPINGS {
            match entity.kind() {
                "TRIMMED_CURVE" => is_forward ^= entity.field(4).is("F"),
                "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" => {}
                _ => break,
            }
            entity = entity.follow(1)?;
        }
        let curve = match entity.kind() {
            "LINE" => Self::Line {
                origin: entity.follow(1)?.coordinates()? * millimetres,
                along: entity
                    .follow(2)?
                    .follow(1)?
                    .coordinates()?
                    .try_normalize()?,
            },
            kind @ ("CIRCLE" | "ELLIPSE" | "HYPERBOLA") => {
                let (first, frame) = (
                    entity.field(2).number()?,
                    axes(entity.follow(1)?, millimetres)?,
                );
                let radii =
                    DVec2::new(first, entity.field(3).number().unwrap_or(first)) * millimetres;
                (radii.min_element() > 0.0).then_some(())?;
                match kind {
                    "HYPERBOLA" => Self::Hyperbola { frame, radii },
                    _ => Self::Ellipse { frame, radii },
                }
            }
            "POLYLINE" => Self::Nurbs(NurbsCurve::polyline(entity, millimetres)?),
            _ => Self::Nurbs(NurbsCurve::new(entity, millimetres)?),
        };
        Some((curve, is_forward))
    }

    /// The point, and its derivative.
    pub fn at(&self, t: f64) -> [DVec3; 2] {
        match self {
            Self::Line { origin, along } => [origin + along * t, *along],
            Self::Ellipse { frame, radii } => {
                let spoke = DVec2::from_angle(t);
                [
                    frame.transform_point3((spoke * radii).extend(0.0)),
                    frame.transform_vector3((spoke.perp() * radii).extend(0.0)),
                ]
            }
            Self::Hyperbola { frame, radii } => [
                frame.transform_point3((DVec2::new(t.cosh(), t.sinh()) * radii).extend(0.0)),
                frame.transform_vector3((DVec2::new(t.sinh(), t.cosh()) * radii).extend(0.0)),
            ],
            Self::Nurbs(nurbs) => nurbs.at(t),
        }
    }

    /// A range that leaves a spline's own is taken to go round it.
    pub fn bend(&self, range: [f64; 2]) -> CurveBend {
        let even = |size: f64| CurveBend {
            speed: size,
            second: size,
            creases: 0.0,
        };
        match self {
            Self::Line { .. } => CurveBend {
                speed: 1.0,
                ..even(0.0)
            },
            Self::Ellipse { radii, .. } => even(radii.max_element()),
            Self::Hyperbola { radii, .. } => {
                even(radii.length() * range[0].abs().max(range[1].abs()).cosh())
            }
            Self::Nurbs(nurbs) => {
                let own = nurbs.knots.range();
                let ranges = unwrapped(range, own, own[1] - own[0]);
                let jump = || nurbs.at(own[0])[1].distance(nurbs.at(own[1])[1]);
                let creases = if ranges.len() > 1 {
                    jump() * crease_share(&ranges)
                } else {
                    0.0
                };
                let bends = ranges.iter().map(|&range| nurbs.bend(range));
                bends.fold(
                    CurveBend {
                        creases,
                        ..even(0.0)
                    },
                    |a, b| CurveBend {
                        speed: a.speed.max(b.speed),
                        second: a.second.max(b.second),
                        creases: a.creases + b.creases,
                    },
                )
            }
        }
    }

    /// See [`geometry::TrueSurface::telling_grid`].
    pub fn telling(&self, range: [f64; 2]) -> Vec<f64> {
        match self {
            Self::Nurbs(nurbs) => nurbs.knots.telling(range),
            _ => evenly(range, TELLING).collect(),
        }
    }

    /// See [`super::nurbs::Knots::stations`]. None for a curve without ends.
    pub fn stations(&self) -> Option<Vec<f64>> {
        match self {
            Self::Line { .. } | Self::Hyperbola { .. } => None,
            Self::Ellipse { .. } => {
                Some((0..=16).map(|step| TAU * f64::from(step) / 16.0).collect())
            }
            Self::Nurbs(nurbs) => Some(nurbs.knots.stations()),
        }
    }

    /// The parameter of the nearest point.
    pub fn locate(&self, point: DVec3) -> f64 {
        match self {
            Self::Line { origin, along } => along.dot(point - origin),
            Self::Ellipse { frame, radii } => {
                let seen = frame.matrix3.transpose() * (point - frame.translation);
                (seen.truncate() / radii).to_angle()
            }
            Self::Hyperbola { frame, radii } => {
                (frame.matrix3.y_axis.dot(point - frame.translation) / radii.y).asinh()
            }
            Self::Nurbs(nurbs) => {
                let ([low, high], mut starts) = (nurbs.knots.range(), nurbs.knots.stations());
                let distance = |t: &f64| nurbs.at(*t)[0].distance_squared(point).to_bits();
                let settle = |mut t: f64| {
                    for _ in 0..NEWTON_STEPS {
                        let [on, along] = nurbs.at(t);
                        let step = along.dot(point - on) / along.length_squared();
                        t = if step.is_finite() {
                            (t + step).clamp(low, high)
                        } else {
                            t
                        };
                    }
                    t
                };
                // On a helix the nearest station may be on the next turn.
                starts.sort_by_cached_key(distance);
                starts
                    .into_iter()
                    .take(4)
                    .map(settle)
                    .min_by_key(distance)
                    .unwrap_or(low)
            }
        }
    }
}
