//! The lines and circles that a sketch may follow. Material lies to their left.

use std::f64::consts::TAU;

use glam::DVec2;

use geometry::model::Curve;

/// Circles whose centres are within this many tolerances never meet.
const CONCENTRIC: f64 = 200.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Track {
    /// `normal` points out of the material.
    Line { normal: DVec2, offset: f64 },
    /// Convex and counter-clockwise if `radius` is positive; concave and clockwise if it is negative.
    Circle { centre: DVec2, radius: f64 },
}

/// A track, at the place where it passes one station of the ring.
#[derive(Clone, Copy, Debug)]
pub struct Guide {
    pub track: Track,
    pub anchor: usize,
    /// In faces.
    pub cost: f64,
    /// Whether it is one of the part's own circles, whose mesh may seem to stick out of it.
    pub is_own: bool,
}

impl Track {
    /// How far a point is outside the material.
    pub fn height(&self, point: DVec2) -> f64 {
        match *self {
            Self::Line { normal, offset } => normal.dot(point) - offset,
            Self::Circle { centre, radius } => radius.signum() * point.distance(centre) - radius,
        }
    }

    pub fn normal_at(&self, point: DVec2) -> DVec2 {
        match *self {
            Self::Line { normal, .. } => normal,
            Self::Circle { centre, radius } => {
                radius.signum() * (point - centre).normalize_or(DVec2::X)
            }
        }
    }

    pub fn foot(&self, point: DVec2) -> DVec2 {
        point - self.normal_at(point) * self.height(point)
    }

    /// The distance along the track between the feet of two points. On a circle, a quarter turn
    /// counts as backwards and the rest as forwards.
    pub fn run(&self, from: DVec2, to: DVec2) -> f64 {
        match *self {
            Self::Line { normal, .. } => normal.perp_dot(to - from),
            Self::Circle { centre, radius } => {
                let (from, to) = (from - centre, to - centre);
                let angle = from.perp_dot(to).atan2(from.dot(to)) * radius.signum();
                radius.abs()
                    * if angle < -TAU / 4.0 {
                        angle + TAU
                    } else {
                        angle
                    }
            }
        }
    }

    /// The area that a run of `length` between two points of the track sweeps, seen from the origin.
    pub fn swept(&self, from: DVec2, to: DVec2, length: f64) -> f64 {
        let bulge = match *self {
            Self::Line { .. } => 0.0,
            Self::Circle { radius, .. } => {
                radius * radius * (length / radius - (length / radius).sin())
            }
        };
        (from.perp_dot(to) + bulge) / 2.0
    }

    pub fn is_same(&self, other: &Self, tolerance: f64) -> bool {
        match (*self, *other) {
            (
                Self::Line { normal, offset },
                Self::Line {
                    normal: other,
                    offset: at,
                },
            ) => normal.distance_squared(other) < 1e-18 && (offset - at).abs() < tolerance,
            (
                Self::Circle { centre, radius },
                Self::Circle {
                    centre: other,
                    radius: size,
                },
            ) => centre.distance(other) + (radius - size).abs() < tolerance,
            _ => false,
        }
    }

    /// Where two tracks meet. Those within `tolerance` of touching meet in one point, on the line if there is one.
    pub fn meetings(&self, other: &Self, tolerance: f64) -> [Option<DVec2>; 2] {
        let pair = |middle: DVec2, along: DVec2, depth: f64, half_squared: f64| match depth {
            _ if depth.abs() <= tolerance => [Some(middle), None],
            _ if depth < 0.0 => [None, None],
            _ => [1.0, -1.0].map(|side| Some(middle + along * side * half_squared.max(0.0).sqrt())),
        };
        match (*self, *other) {
            (
                Self::Line { normal, offset },
                Self::Line {
                    normal: other,
                    offset: at,
                },
            ) => {
                let sine = normal.perp_dot(other);
                [
                    (sine.abs() > 1e-4)
                        .then(|| (normal.perp() * at - other.perp() * offset) / sine),
                    None,
                ]
            }
            (line @ Self::Line { normal, .. }, Self::Circle { centre, radius })
            | (Self::Circle { centre, radius }, line @ Self::Line { normal, .. }) => {
                let apart = line.height(centre).abs();
                pair(
                    line.foot(centre),
                    normal.perp(),
                    radius.abs() - apart,
                    radius * radius - apart * apart,
                )
            }
            (
                Self::Circle { centre, radius },
                Self::Circle {
                    centre: other,
                    radius: size,
                },
            ) => {
                let (apart, radius, size) = (centre.distance(other), radius.abs(), size.abs());
                // Nearly concentric circles meet too shallowly to say where.
                if apart <= CONCENTRIC * tolerance {
                    return [None, None];
                }
                let towards = (other - centre) / apart;
                let depth = (radius + size - apart).min(apart - (radius - size).abs());
                let along = (apart * apart + radius * radius - size * size) / (2.0 * apart);
                let along = if depth <= tolerance {
                    radius.copysign(along)
                } else {
                    along
                };
                pair(
                    centre + towards * along,
                    towards.perp(),
                    depth,
                    radius * radius - along * along,
                )
            }
        }
    }

    pub fn curve(&self) -> Curve {
        match *self {
            Self::Line { .. } => Curve::Line,
            Self::Circle { centre, radius } => Curve::Arc { centre, radius },
        }
    }
}
