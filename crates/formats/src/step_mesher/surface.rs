//! The surfaces that faces lie on, with the parameters of ISO 10303-42.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DAffine3, DVec2, DVec3};

use super::divide::chords;
use super::free_form::FreeForm;
use crate::step::{Entity, axes};
use geometry::model::{self, Units};

pub struct Surface {
    form: Form,
    frame: DAffine3,
    /// Of u and of v; zero where the surface does not close.
    pub periods: DVec2,
    pub poles: Vec<Pole>,
}

enum Form {
    Plane,
    /// Its radius at the height v is `radius + slope v`. A cylinder has no slope.
    Cone {
        radius: f64,
        slope: f64,
    },
    /// A sphere has no major radius.
    Torus {
        major: f64,
        minor: f64,
    },
    Free(Box<FreeForm>),
}

/// A side of the parameters' range that is a single point in space.
#[derive(Clone, Copy)]
pub struct Pole {
    pub point: DVec3,
    /// The parameter that runs along it, and the value of the other.
    pub along: usize,
    pub level: f64,
    /// Whether that is the other's highest value.
    pub is_high: bool,
}

impl Surface {
    /// `boundary` holds points of the face. Those within `near` of each other are one.
    pub fn new(entity: Entity, units: Units, boundary: &[DVec3], near: f64) -> Option<Self> {
        let length = |position: usize| Some(entity.field(position).number()? * units.length);
        let form = match entity.kind() {
            "PLANE" => Form::Plane,
            "CYLINDRICAL_SURFACE" => Form::Cone {
                radius: length(2).filter(|radius| *radius > 0.0)?,
                slope: 0.0,
            },
            "CONICAL_SURFACE" => Form::Cone {
                radius: length(2)?,
                slope: (entity.field(3).number()? * units.angle).tan(),
            },
            "SPHERICAL_SURFACE" => Form::Torus {
                major: 0.0,
                minor: length(2).filter(|radius| *radius > 0.0)?,
            },
            "DEGENERATE_TOROIDAL_SURFACE" if entity.field(4).is("F") => return None,
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => Form::Torus {
                major: length(2).filter(|radius| *radius > 0.0)?,
                minor: length(3).filter(|radius| *radius > 0.0)?,
            },
            _ => {
                let free = FreeForm::new(entity, units.length, boundary, near)?;
                return Some(Self {
                    frame: DAffine3::IDENTITY,
                    periods: free.periods,
                    poles: free.poles(near),
                    form: Form::Free(Box::new(free)),
                });
            }
        };
        let (periods, levels) = match form {
            Form::Cone { radius, slope } if slope != 0.0 => {
                (DVec2::X, vec![(-radius / slope, slope < 0.0)])
            }
            Form::Cone { .. } => (DVec2::X, Vec::new()),
            Form::Torus { major, minor } if major <= minor => {
                let top = FRAC_PI_2 + (major / minor).asin();
                (DVec2::X, vec![(-top, false), (top, true)])
            }
            Form::Torus { .. } => (DVec2::ONE, Vec::new()),
            _ => (DVec2::ZERO, Vec::new()),
        };
        let mut surface = Self {
            form,
            frame: axes(entity.follow(1)?, units.length)?,
            periods: periods * TAU,
            poles: Vec::new(),
        };
        let pole = |(level, is_high): (f64, bool)| Pole {
            point: surface.at(DVec2::Y * level)[0],
            along: 0,
            level,
            is_high,
        };
        surface.poles = levels.into_iter().map(pole).collect();
        Some(surface)
    }

    pub fn is_plane(&self) -> bool {
        matches!(self.form, Form::Plane)
    }

    /// Whether it is straight in one direction, so that a triangle is as near to it as its edges are.
    pub fn is_developable(&self) -> bool {
        matches!(self.form, Form::Plane | Form::Cone { .. })
    }

    /// The point, and its derivatives by u and by v.
    pub fn at(&self, uv: DVec2) -> [DVec3; 3] {
        let (axes, origin) = (self.frame.matrix3, self.frame.translation);
        // Each as (radius, height).
        let (meridian, slope) = match self.form {
            Form::Plane => {
                return [
                    origin + axes.x_axis * uv.x + axes.y_axis * uv.y,
                    axes.x_axis,
                    axes.y_axis,
                ];
            }
            Form::Free(ref free) => return free.at(uv),
            Form::Cone { radius, slope } => (
                DVec2::new(radius + slope * uv.y, uv.y),
                DVec2::new(slope, 1.0),
            ),
            Form::Torus { major, minor } => {
                let spoke = DVec2::from_angle(uv.y) * minor;
                (spoke + DVec2::X * major, spoke.perp())
            }
        };
        let turn = DVec2::from_angle(uv.x);
        let lifted = |flat: DVec2| axes * (turn * flat.x).extend(flat.y);
        [
            origin + lifted(meridian),
            axes * (turn.perp() * meridian.x).extend(0.0),
            lifted(slope),
        ]
    }

    /// The parameters of the nearest point. `hint` has those of one that is not far off.
    pub fn locate(&self, point: DVec3, hint: Option<DVec2>) -> DVec2 {
        let own = self.frame.matrix3.transpose() * (point - self.frame.translation);
        let flat = own.truncate();
        let v = match self.form {
            Form::Plane => return flat,
            Form::Free(ref free) => return free.locate(point, hint),
            Form::Cone { radius, slope } => {
                (own.z + slope * (flat.length() - radius)) / (1.0 + slope * slope)
            }
            Form::Torus { major, .. } => own.z.atan2(flat.length() - major),
        };
        DVec2::new(flat.to_angle(), v)
    }

    /// For u and for v, values from `low` to `high` whose grid stays within `tolerance` each way.
    pub fn grid(&self, low: DVec2, high: DVec2, tolerance: f64) -> [Vec<f64>; 2] {
        let size = high - low;
        let counts = match self.form {
            Form::Plane => [1, 1],
            Form::Free(ref free) => return free.grid(low, high, tolerance),
            Form::Cone { radius, slope } => {
                let widest = (radius + slope * low.y)
                    .abs()
                    .max((radius + slope * high.y).abs());
                [chords(widest, size.x, tolerance), 1]
            }
            Form::Torus { major, minor } => [
                chords(major + minor, size.x, tolerance),
                chords(minor, size.y, tolerance),
            ],
        };
        [0, 1].map(|axis| {
            let value = |step: usize| low[axis] + size[axis] * (step as f64 / counts[axis] as f64);
            (0..=counts[axis]).map(value).collect()
        })
    }

    /// As a mesh remembers it.
    pub fn described(&self) -> model::Surface {
        let (origin, axis) = (self.frame.translation, self.frame.matrix3.z_axis);
        match self.form {
            Form::Plane => model::Surface::Plane {
                origin,
                normal: axis,
            },
            Form::Cone { radius, slope: 0.0 } => model::Surface::Cylinder {
                origin,
                axis,
                radius,
            },
            Form::Torus { major: 0.0, minor } => model::Surface::Sphere {
                centre: origin,
                radius: minor,
            },
            Form::Free(ref free) => free.described(),
            _ => model::Surface::Revolved { origin, axis },
        }
    }
}
