//! Closed plane figures of lines, arcs and splines.

use glam::DVec2;
use serde::{Deserialize, Serialize};

/// One connected region: a counter-clockwise outer loop, then its clockwise holes.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Sketch {
    pub loops: Vec<Loop>,
}

/// Each segment runs to the start of the next; a single arc is a whole circle.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Loop(pub Vec<Segment>);

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Segment {
    pub start: DVec2,
    pub curve: Curve,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub enum Curve {
    Line,
    /// Counter-clockwise if `radius` is positive, clockwise if it is negative.
    Arc {
        centre: DVec2,
        radius: f64,
    },
    /// The poles between the segment's two ends (see [`crate::spline`]).
    Spline(Vec<DVec2>),
}

impl Sketch {
    pub fn polygon(corners: impl IntoIterator<Item = DVec2>) -> Self {
        Self {
            loops: vec![Loop::polygon(corners)],
        }
    }

    pub fn rectangle(min: DVec2, max: DVec2) -> Self {
        Self::polygon([min, DVec2::new(max.x, min.y), max, DVec2::new(min.x, max.y)])
    }

    pub fn disc(centre: DVec2, radius: f64) -> Self {
        Self {
            loops: vec![Loop::circle(centre, radius)],
        }
    }
}

impl Loop {
    pub fn polygon(corners: impl IntoIterator<Item = DVec2>) -> Self {
        Self(
            corners
                .into_iter()
                .map(|start| Segment {
                    start,
                    curve: Curve::Line,
                })
                .collect(),
        )
    }

    /// A negative radius makes a hole.
    pub fn circle(centre: DVec2, radius: f64) -> Self {
        Self(vec![Segment {
            start: centre + DVec2::X * radius.abs(),
            curve: Curve::Arc { centre, radius },
        }])
    }

    /// If it is a whole circle.
    pub fn radius(&self) -> Option<f64> {
        match self.0[..] {
            [
                Segment {
                    curve: Curve::Arc { radius, .. },
                    ..
                },
            ] => Some(radius.abs()),
            _ => None,
        }
    }

    /// The same figure, the other way round.
    pub fn reversed(&self) -> Self {
        let backwards = |(segment, end): (&Segment, DVec2)| Segment {
            start: end,
            curve: match segment.curve.clone() {
                Curve::Line => Curve::Line,
                Curve::Arc { centre, radius } => Curve::Arc {
                    centre,
                    radius: -radius,
                },
                Curve::Spline(poles) => Curve::Spline(poles.into_iter().rev().collect()),
            },
        };
        let mut segments: Vec<Segment> = self.spans().map(backwards).collect();
        segments.reverse();
        Self(segments)
    }

    /// Each segment with its end point.
    pub fn spans(&self) -> impl Iterator<Item = (&Segment, DVec2)> {
        self.0
            .iter()
            .zip(self.0.iter().cycle().skip(1).map(|next| next.start))
    }
}
