//! A STEP surface as the mesher needs it: with its periods, its poles and a grid of parameters.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DMat3, DVec2, DVec3};

use super::curve::TELLING;
use super::divide::chords;
use super::free_form::FreeForm;
use super::nurbs::evenly;
use crate::step::{Entity, axes};
use geometry::model::{Meridian, Surface, Units};
use geometry::{Bend, TrueSurface, flat};

pub struct ParametricSurface {
    /// As a mesh remembers it.
    pub form: Surface,
    axes: DMat3,
    /// Evaluates it, if the file gives no analytic surface.
    free: Option<Box<FreeForm>>,
    /// Of u and of v; zero where the surface does not close.
    pub periods: DVec2,
    pub poles: Vec<Pole>,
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

impl ParametricSurface {
    /// `boundary` holds points of the face. Those within `near` of each other are one.
    pub fn new(entity: Entity, units: Units, boundary: &[DVec3], near: f64) -> Option<Self> {
        let length = |position: usize| Some(entity.field(position).number()? * units.length);
        let radius = |position: usize| length(position).filter(|radius| *radius > 0.0);
        let line = |radius, slope| Some(Meridian::Line { radius, slope });
        let circle = |major, minor| Some(Meridian::Circle { major, minor });
        let meridian = match entity.kind() {
            "PLANE" => None,
            "CYLINDRICAL_SURFACE" => line(radius(2)?, 0.0),
            "CONICAL_SURFACE" => line(length(2)?, (entity.field(3).number()? * units.angle).tan()),
            "SPHERICAL_SURFACE" => circle(0.0, radius(2)?),
            "DEGENERATE_TOROIDAL_SURFACE" if entity.field(4).is("F") => return None,
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => circle(radius(2)?, radius(3)?),
            _ => {
                let free = FreeForm::new(entity, units.length, boundary, near)?;
                return Some(Self {
                    form: free.described(),
                    axes: DMat3::IDENTITY,
                    periods: free.periods,
                    poles: free.poles(near),
                    free: Some(Box::new(free)),
                });
            }
        };
        let (periods, levels) = match meridian {
            Some(Meridian::Line { slope: 0.0, .. }) => (DVec2::X, Vec::new()),
            Some(Meridian::Line { radius, slope }) => {
                (DVec2::X, vec![(-radius / slope, slope < 0.0)])
            }
            Some(Meridian::Circle { major, minor }) if major <= minor => {
                let top = FRAC_PI_2 + (major / minor).asin();
                (DVec2::X, vec![(-top, false), (top, true)])
            }
            Some(Meridian::Circle { .. }) => (DVec2::ONE, Vec::new()),
            None => (DVec2::ZERO, Vec::new()),
        };
        let frame = axes(entity.follow(1)?, units.length)?;
        let (origin, normal) = (frame.translation, frame.matrix3.z_axis);
        let round = |meridian| Surface::round(origin, normal, meridian);
        let mut surface = Self {
            form: meridian.map_or(Surface::Plane { origin, normal }, round),
            axes: frame.matrix3,
            free: None,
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
        self.form.is_plane()
    }

    /// Whether it is straight in one direction, so that a triangle is as near to it as its edges are.
    pub fn is_developable(&self) -> bool {
        self.free.is_none() && !matches!(self.form, Surface::Sphere { .. } | Surface::Torus { .. })
    }

    /// The point, and its derivatives by u and by v.
    pub fn at(&self, uv: DVec2) -> [DVec3; 3] {
        match &self.free {
            Some(free) => free.at(uv),
            None => self.form.at(uv, &self.axes).unwrap_or([DVec3::NAN; 3]),
        }
    }

    /// The parameters of the nearest point. `hint` has those of one that is not far off.
    pub fn locate(&self, point: DVec3, hint: Option<DVec2>) -> DVec2 {
        match &self.free {
            Some(free) => free.locate(point, hint),
            None => self.form.locate(point, &self.axes).unwrap_or(DVec2::NAN),
        }
    }

    /// Two corners of the parameters between which lies any face that has these points on its edges.
    pub fn range_around(&self, boundary: &[DVec3]) -> (DVec2, DVec2) {
        /// For where an edge runs between the points, as a share of their extent.
        const ROOM: f64 = 0.05;
        let (low, high) = flat::extent(boundary.iter().map(|&point| self.locate(point, None)));
        let (mut low, mut high) = (low - ROOM * (high - low), high + ROOM * (high - low));
        let own = self.free.as_ref().map(|free| free.range());
        // A face may reach round the surface, or over a pole, far from any edge.
        for axis in (0..2).filter(|&axis| self.periods[axis] > 0.0) {
            low[axis] = own.map_or(0.0, |(start, _)| start[axis]);
            high[axis] = low[axis] + self.periods[axis];
        }
        for pole in &self.poles {
            let across = 1 - pole.along;
            (low[across], high[across]) =
                (low[across].min(pole.level), high[across].max(pole.level));
        }
        own.map_or((low, high), |(start, end)| (low.max(start), high.min(end)))
    }

    /// For u and for v, values from `low` to `high` whose grid stays within `tolerance` each way.
    pub fn grid(&self, low: DVec2, high: DVec2, tolerance: f64) -> [Vec<f64>; 2] {
        if let Some(free) = &self.free {
            return free.grid(low, high, tolerance);
        }
        let size = high - low;
        let counts = match self.form.meridian() {
            None => [1, 1],
            Some(Meridian::Line { radius, slope }) => {
                let [first, last] = [low.y, high.y].map(|v| (radius + slope * v).abs());
                [chords(first.max(last), size.x, tolerance), 1]
            }
            Some(Meridian::Circle { major, minor }) => [
                chords(major + minor, size.x, tolerance),
                chords(minor, size.y, tolerance),
            ],
        };
        [0, 1].map(|axis| {
            let value = |step: usize| low[axis] + size[axis] * (step as f64 / counts[axis] as f64);
            (0..=counts[axis]).map(value).collect()
        })
    }
}

impl TrueSurface for ParametricSurface {
    fn point(&self, uv: DVec2) -> DVec3 {
        self.at(uv)[0]
    }

    fn bend(&self, low: DVec2, high: DVec2) -> Bend {
        if let Some(free) = &self.free {
            return free.bend(low, high);
        }
        let second = match self.form.meridian() {
            None => DVec3::ZERO,
            // Each point of a triangle has a point of the cone straight outwards, so only u counts.
            Some(Meridian::Line { radius, slope }) => {
                DVec3::X
                    * (radius + slope * low.y)
                        .abs()
                        .max((radius + slope * high.y).abs())
            }
            Some(Meridian::Circle { major, minor }) => {
                let (spoke, reach) = (
                    DVec2::from_angle(low.y.midpoint(high.y)),
                    (high.y - low.y) / 2.0,
                );
                let widest = ((major + minor * spoke.x).abs() + minor * reach).min(major + minor);
                DVec3::new(widest, minor * (high.x - low.x).min(1.0), minor)
            }
        };
        Bend {
            second,
            ..Bend::default()
        }
    }

    fn telling_grid(&self, low: DVec2, high: DVec2) -> [Vec<f64>; 2] {
        match &self.free {
            Some(free) => free.telling_grid(low, high),
            None => [0, 1].map(|axis| evenly([low[axis], high[axis]], TELLING).collect()),
        }
    }
}
