//! Areas and volumes from the edges alone, by Green's theorem.
//!
//! An edit changes few edges, so what it does to the volume is known without measuring the solid.

use std::ops::{Add, Mul};

use glam::{DVec2, DVec3};

use super::{Body, FaceSurface};
use crate::topology::Coedge;

/// Gauss-Legendre nodes and weights on [-1, 1].
const GAUSS: [(f64, f64); 4] = [
    (-0.861_136_311_594_053, 0.347_854_845_137_454),
    (-0.339_981_043_584_856, 0.652_145_154_862_546),
    (0.339_981_043_584_856, 0.652_145_154_862_546),
    (0.861_136_311_594_053, 0.347_854_845_137_454),
];

/// Integrals over a piece of a surface.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moments {
    pub area: f64,
    /// Of the outward normal.
    pub facing: DVec3,
    /// The signed volume between the piece and the surface's anchor.
    pub cone: f64,
}

impl Moments {
    /// With the cone's apex moved from `anchor` to `apex`.
    pub fn seen_from(self, anchor: DVec3, apex: DVec3) -> Self {
        Self {
            cone: self.cone + self.facing.dot(anchor - apex) / 3.0,
            ..self
        }
    }
}

impl Add for Moments {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            area: self.area + other.area,
            facing: self.facing + other.facing,
            cone: self.cone + other.cone,
        }
    }
}

impl Mul<f64> for Moments {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self {
            area: self.area * factor,
            facing: self.facing * factor,
            cone: self.cone * factor,
        }
    }
}

impl Body {
    /// The integral of the normal over any surface that some loops bound. `origin` is near them.
    pub(super) fn facing(&self, origin: DVec3, coedges: &[Coedge]) -> DVec3 {
        let share = |&coedge: &Coedge| {
            let points = &self.edge(coedge).points;
            let swept = line_integral(points.len(), |a, b| {
                (points[a] - origin).cross(points[b] - origin) / 2.0
            });
            if coedge.forward { swept } else { -swept }
        };
        coedges.iter().map(share).sum()
    }

    /// Of what some closed loops enclose on a face's surface, poles aside.
    pub fn enclosed(&self, face: usize, coedges: impl IntoIterator<Item = Coedge>) -> Moments {
        let surface = self.surface(face);
        let share = |coedge: Coedge| {
            let points = &self.edge(coedge).points;
            let facing = self.facing(
                surface.anchor,
                &[Coedge {
                    forward: true,
                    ..coedge
                }],
            );
            let DVec2 { x: area, y: cone } = if surface.is_plane() {
                DVec2::new(facing.dot(surface.axis()) * surface.sense, 0.0)
            } else {
                let trace = self.trace(face, coedge.edge);
                let strips: Vec<DVec2> =
                    trace.points.iter().map(|&at| strip(surface, at)).collect();
                line_integral(points.len(), |a, b| {
                    strips[a].midpoint(strips[b]) * (trace.points[a].x - trace.points[b].x)
                })
            };
            Moments { area, facing, cone } * if coedge.forward { 1.0 } else { -1.0 }
        };
        coedges
            .into_iter()
            .map(share)
            .fold(Moments::default(), Add::add)
    }
}

/// The sum over all chords, improved by Richardson's extrapolation from that over every second point.
fn line_integral<T>(points: usize, chord: impl Fn(usize, usize) -> T) -> T
where
    T: Default + Add<Output = T> + Mul<f64, Output = T>,
{
    let pair = |at: usize| {
        (chord(at, at + 1) + chord(at + 1, at + 2)) * (4.0 / 3.0) + chord(at, at + 2) * (-1.0 / 3.0)
    };
    (0..points - 1)
        .step_by(2)
        .map(pair)
        .fold(T::default(), Add::add)
}

/// Area and cone volume, per unit of u, from the middle of the face up to a point of its chart.
fn strip(surface: &FaceSurface, at: DVec2) -> DVec2 {
    let half = (at.y * surface.sense - surface.middle_v) / 2.0;
    let sample = |&(node, weight): &(f64, f64)| {
        let [point, du, dv] = surface.at(DVec2::new(at.x, surface.middle_v + half * (1.0 + node)));
        let normal = du.cross(dv);
        DVec2::new(
            normal.length() * surface.sense,
            normal.dot(point - surface.anchor) / 3.0,
        ) * weight
            * half
    };
    GAUSS.iter().map(sample).sum()
}
