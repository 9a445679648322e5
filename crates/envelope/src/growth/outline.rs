//! Distances to the sides of a sketch, and moving some of them out.

use geometry::model::{Curve, Loop, Segment, Sketch};
use geometry::{Circle, flat, spline};
use glam::DVec2;

use super::Growth;

const CHORDS_PER_SPAN: usize = 32;
/// Sides that meet at a smaller sine than this move together, or their corner would slide far.
const SHALLOW: f64 = 0.2;
/// Lengths below this are rounding, in millimetres.
const ROUNDING: f64 = 1e-9;

pub struct Outline<'a> {
    /// By loop.
    sides: Vec<Vec<Side<'a>>>,
    rings: Vec<Vec<DVec2>>,
    is_profile: bool,
}

/// It has the material on its left.
struct Side<'a> {
    curve: &'a Curve,
    /// From its start to its end.
    points: Vec<DVec2>,
}

impl<'a> Outline<'a> {
    /// The sides of a profile that lie on its axis are none of the solid's.
    pub fn of(sketch: &'a Sketch, is_profile: bool) -> Self {
        let side = |(segment, end): (&'a Segment, DVec2)| {
            let mut points = match &segment.curve {
                Curve::Spline(inner) => {
                    let poles = [&[segment.start], &inner[..], &[end]].concat();
                    let count = CHORDS_PER_SPAN * inner.len().max(1);
                    Vec::from_iter(
                        (0..count).map(|at| spline::point(&poles, at as f64 / count as f64)),
                    )
                }
                _ => flat::flatten_segment(segment, end, 0.0),
            };
            points.push(end);
            Side {
                curve: &segment.curve,
                points,
            }
        };
        let sides: Vec<Vec<Side>> = sketch
            .loops
            .iter()
            .map(|each| each.spans().map(side).collect())
            .collect();
        let ring = |sides: &Vec<Side>| sides.iter().flat_map(|side| side.points.clone()).collect();
        Self {
            rings: sides.iter().map(ring).collect(),
            sides,
            is_profile,
        }
    }

    fn distance_to(&self, side: &Side, point: DVec2) -> (f64, Option<bool>) {
        match self.is_profile && side.points.iter().all(|each| each.y <= ROUNDING) {
            true => (f64::INFINITY, None),
            false => side.distance(point),
        }
    }

    /// Negative inside.
    pub fn distance(&self, point: DVec2) -> f64 {
        let all = self
            .sides
            .iter()
            .flatten()
            .map(|side| self.distance_to(side, point));
        let (distance, is_outside) = all
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((f64::INFINITY, None));
        let by_rings = || {
            self.rings
                .iter()
                .filter(|ring| flat::encloses(ring, point))
                .count()
                % 2
                == 0
        };
        if is_outside.unwrap_or_else(by_rings) {
            distance
        } else {
            -distance
        }
    }

    pub fn grown(&self, discs: impl Iterator<Item = (DVec2, f64)>, growth: Growth) -> Sketch {
        let mut pushes: Vec<Vec<f64>> = self
            .sides
            .iter()
            .map(|sides| vec![0.0; sides.len()])
            .collect();
        for (centre, radius) in discs {
            let least = self.distance(centre);
            for (side, push) in self.sides.iter().flatten().zip(pushes.iter_mut().flatten()) {
                let own = self.distance_to(side, centre).0;
                let signed = if least > 0.0 && own <= least + ROUNDING {
                    own
                } else if least > 0.0 {
                    f64::MIN
                } else {
                    -own
                };
                *push = growth.push(signed + radius).max(*push);
            }
        }
        let loops = self.sides.iter().zip(&pushes);
        Sketch {
            loops: loops
                .map(|(sides, pushes)| self.pushed(sides, pushes))
                .collect(),
        }
    }

    fn pushed(&self, sides: &[Side], pushes: &[f64]) -> Loop {
        let count = sides.len();
        let shift = |at: usize| {
            let before = (at + count - 1) % count;
            let normals = [
                sides[before].normal_at_end(true),
                sides[at].normal_at_end(false),
            ];
            let mut shift = corner_shift(normals, [pushes[before], pushes[at]]);
            if self.is_profile && sides[at].points[0].y <= ROUNDING {
                shift.y = 0.0;
            }
            shift
        };
        let shifts: Vec<DVec2> = (0..count).map(shift).collect();
        Loop(Vec::from_iter((0..count).map(|at| {
            sides[at].pushed([shifts[at], shifts[(at + 1) % count]], pushes[at])
        })))
    }
}

impl Side<'_> {
    fn ends(&self) -> [DVec2; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    /// With whether the point is outside, unless it is nearest to a corner.
    fn distance(&self, point: DVec2) -> (f64, Option<bool>) {
        let [start, end] = self.ends();
        if let Curve::Arc { centre, radius } = *self.curve {
            let angle = |to: DVec2| flat::sweep(centre, radius, start, to).abs();
            let beyond = (point.distance(centre) - radius.abs()) * radius.signum();
            return match angle(point) <= angle(end) {
                true => (beyond.abs(), Some(beyond > 0.0)),
                false => (point.distance(start).min(point.distance(end)), None),
            };
        }
        let chords = self.points.array_windows().map(|&[a, b]| {
            let foot = flat::nearest_on_segment(a, b, point);
            let is_beside = foot.distance(a).min(foot.distance(b)) > ROUNDING;
            (
                foot.distance(point),
                is_beside.then(|| (b - a).perp_dot(point - a) < 0.0),
            )
        });
        chords
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((f64::INFINITY, None))
    }

    /// It points out of the material.
    fn normal_at_end(&self, is_last: bool) -> DVec2 {
        let at = if is_last { self.points.len() - 2 } else { 0 };
        match *self.curve {
            Curve::Arc { centre, radius } => (self.ends()[usize::from(is_last)] - centre) / radius,
            _ => (self.points[at] - self.points[at + 1])
                .perp()
                .normalize_or_zero(),
        }
    }

    fn pushed(&self, shifts: [DVec2; 2], push: f64) -> Segment {
        let [start, end] = [0, 1].map(|at| self.ends()[at] + shifts[at]);
        let at_ends = [false, true].map(|is_last| {
            self.normal_at_end(is_last)
                .dot(shifts[usize::from(is_last)])
        });
        let curve = match self.curve {
            _ if push == 0.0 && shifts == [DVec2::ZERO; 2] => self.curve.clone(),
            Curve::Line => Curve::Line,
            &Curve::Arc { centre, radius } if start == end => Curve::Arc {
                centre,
                radius: radius + push,
            },
            &Curve::Arc { centre, radius } => {
                let middle = self.points[self.points.len() / 2];
                let middle =
                    middle + (middle - centre) / radius * push.max(at_ends[0].midpoint(at_ends[1]));
                Circle::through(start, middle, end).map_or(Curve::Line, |circle| Curve::Arc {
                    centre: circle.centre,
                    radius: circle.radius.copysign(radius),
                })
            }
            Curve::Spline(inner) => {
                let poles = [&[self.ends()[0]], &inner[..], &[self.ends()[1]]].concat();
                Curve::Spline(
                    poles
                        .array_windows()
                        .map(|&around| pushed_pole(around, push))
                        .collect(),
                )
            }
        };
        Segment { start, curve }
    }
}

/// Moves a corner so far along each of its sides' normals.
fn corner_shift([a, b]: [DVec2; 2], pushes: [f64; 2]) -> DVec2 {
    match a.perp_dot(b) {
        sine if sine.abs() > SHALLOW => (a.perp() * pushes[1] - b.perp() * pushes[0]) / sine,
        _ if a.dot(b) > 0.0 => (a + b) / (1.0 + a.dot(b)) * pushes[0].max(pushes[1]),
        // The point of a needle.
        sine => (a.perp() * pushes[1] - b.perp() * pushes[0]) / SHALLOW.copysign(sine),
    }
}

fn pushed_pole([before, pole, after]: [DVec2; 3], push: f64) -> DVec2 {
    let normals = [before - pole, pole - after].map(|side| side.perp().normalize_or_zero());
    pole + corner_shift(normals, [push; 2])
}

/// Poles that run either way round, and end with the one that they start with.
pub fn widened_ring(poles: &[DVec2], push: f64) -> Vec<DVec2> {
    let (count, push) = (poles.len() - 1, push * flat::area(poles).signum());
    let moved = |at: usize| {
        pushed_pole(
            [count - 1, 0, 1].map(|step| poles[(at + step) % count]),
            push,
        )
    };
    (0..=count).map(moved).collect()
}
