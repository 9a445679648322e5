//! The curves that edges lie on.

use std::f64::consts::TAU;

use glam::DVec3;

/// The most that a curve turns from one of its points to the next, in radians.
pub const STEP_ANGLE: f64 = 0.13;
const LEAST_SEGMENTS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub enum Curve {
    Line,
    /// From one angle up to another.
    Arc {
        conic: Conic,
        from: f64,
        to: f64,
    },
    Free {
        poles: usize,
    },
}

/// A circle or an ellipse: `centre + x cos t + y sin t`, where `x` is no shorter than `y`.
#[derive(Clone, Copy, Debug)]
pub struct Conic {
    pub centre: DVec3,
    pub x: DVec3,
    pub y: DVec3,
}

impl Curve {
    pub fn line_points(from: DVec3, to: DVec3) -> Vec<DVec3> {
        (0..=LEAST_SEGMENTS)
            .map(|step| from.lerp(to, step as f64 / LEAST_SEGMENTS as f64))
            .collect()
    }

    /// The line or circle that some points lie on; exporters write both as splines.
    pub fn analytic(points: &[DVec3], tolerance: f64) -> Option<Self> {
        let (first, last) = (*points.first()?, *points.last()?);
        let along = (last - first).try_normalize();
        if along.is_some_and(|along| {
            points
                .iter()
                .all(|&point| along.cross(point - first).length() <= tolerance)
        }) {
            return Some(Self::Line);
        }
        let (a, b) = (points[points.len() / 3], points[2 * points.len() / 3]);
        let axis = (a - first).cross(b - first).try_normalize()?;
        let conic = Conic::circle(circle_centre(first, a, b), axis, first)?;
        let to = if first.distance(last) <= tolerance {
            TAU
        } else {
            conic.angle_of(last).rem_euclid(TAU)
        };
        points
            .iter()
            .all(|&point| conic.distance(point) <= tolerance)
            .then_some(Self::Arc {
                conic,
                from: 0.0,
                to,
            })
    }

    /// The numbers that it takes to define the curve: U(c) of the shape-complexity paper.
    pub fn data_units(&self) -> f64 {
        match self {
            Self::Line => 6.0,
            Self::Arc { conic, .. } if conic.is_circle() => 10.0,
            Self::Arc { .. } => 11.0,
            Self::Free { poles } => 4.0 * (*poles).max(4) as f64,
        }
    }
}

impl Conic {
    /// Counter-clockwise about the axis through `origin`, starting at `through`.
    pub fn circle(origin: DVec3, axis: DVec3, through: DVec3) -> Option<Self> {
        let centre = origin + axis * axis.dot(through - origin);
        let x = through - centre;
        x.try_normalize().map(|_| Self {
            centre,
            x,
            y: axis.cross(x),
        })
    }

    pub fn is_circle(&self) -> bool {
        const ROUNDING: f64 = 1e-9;
        self.x.length() - self.y.length() <= ROUNDING * self.x.length()
    }

    pub fn axis(&self) -> DVec3 {
        self.x.cross(self.y).normalize_or_zero()
    }

    pub fn reversed(self) -> Self {
        Self { y: -self.y, ..self }
    }

    pub fn at(&self, angle: f64) -> DVec3 {
        let (sin, cos) = angle.sin_cos();
        self.centre + self.x * cos + self.y * sin
    }

    pub fn derivative(&self, angle: f64) -> DVec3 {
        let (sin, cos) = angle.sin_cos();
        self.y * cos - self.x * sin
    }

    pub fn angle_of(&self, point: DVec3) -> f64 {
        let offset = point - self.centre;
        (offset.dot(self.y) / self.y.length_squared())
            .atan2(offset.dot(self.x) / self.x.length_squared())
    }

    /// Exact for a circle, and for an ellipse where it is zero.
    pub fn distance(&self, point: DVec3) -> f64 {
        self.at(self.angle_of(point)).distance(point)
    }

    pub fn points(&self, from: f64, to: f64) -> Vec<DVec3> {
        let segments =
            (2 * ((to - from).min(TAU) / STEP_ANGLE / 2.0).ceil() as usize).max(LEAST_SEGMENTS);
        (0..=segments)
            .map(|step| self.at(from + (to - from) * step as f64 / segments as f64))
            .collect()
    }
}

pub fn circle_centre(a: DVec3, b: DVec3, c: DVec3) -> DVec3 {
    let (u, v) = (b - a, c - a);
    let normal = u.cross(v);
    a + (v * u.length_squared() - u * v.length_squared()).cross(normal)
        / (2.0 * normal.length_squared())
}
