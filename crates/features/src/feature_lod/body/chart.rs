//! A face laid flat in its surface's parameters, where its loops can be checked.

use std::rc::Rc;

use glam::DVec2;

use super::Body;
use crate::topology::Coedge;
use geometry::flat;

/// An edge as (u, v), with v mirrored where need be, so that a face is left of its coedges.
/// On a closed surface u runs on without a jump.
pub struct Trace {
    pub points: Vec<DVec2>,
    low: DVec2,
    high: DVec2,
}

/// The loops of a face, as they are or as an edit would leave them.
pub struct Chart<'a> {
    body: &'a Body,
    face: usize,
    period: Option<f64>,
    pub loops: Vec<Outline>,
}

pub struct Outline {
    pub coedges: Vec<Coedge>,
    traces: Vec<Rc<Trace>>,
    /// How often it goes round a closed surface, towards higher u.
    pub turns: i32,
    area: f64,
}

impl Body {
    pub(super) fn trace(&self, face: usize, edge: usize) -> Rc<Trace> {
        let draw = || {
            let surface = self.surface(face);
            let mut points: Vec<DVec2> = Vec::with_capacity(self.edges[edge].points.len());
            for &point in self.edges[edge].points.iter() {
                let mut at = surface.locate(point) * DVec2::new(1.0, surface.sense);
                at.x += points
                    .last()
                    .map_or(0.0, |last| whole_turns(last.x - at.x, surface.period()));
                points.push(at);
            }
            let (low, high) = flat::extent(points.iter().copied());
            Rc::new(Trace { points, low, high })
        };
        self.traces
            .borrow_mut()
            .entry((face, edge))
            .or_insert_with(draw)
            .clone()
    }

    /// Of a loop on a face's surface.
    pub fn outline(&self, face: usize, coedges: Vec<Coedge>) -> Outline {
        let period = self.surface(face).period();
        let traces: Vec<Rc<Trace>> = coedges
            .iter()
            .map(|coedge| self.trace(face, coedge.edge))
            .collect();
        let mut ring: Vec<DVec2> = Vec::new();
        for (coedge, trace) in coedges.iter().zip(&traces) {
            let point = |step: usize| {
                trace.points[if coedge.forward {
                    step
                } else {
                    trace.points.len() - 1 - step
                }]
            };
            let gap = ring.last().map_or(0.0, |last| last.x - point(0).x);
            let shift = DVec2::X * whole_turns(gap, period);
            ring.extend((0..trace.points.len()).map(|step| point(step) + shift));
        }
        let travel = (ring.first().zip(ring.last())).map_or(0.0, |(first, last)| last.x - first.x);
        Outline {
            coedges,
            traces,
            turns: period.map_or(0, |period| (travel / period).round() as i32),
            area: flat::area(&ring),
        }
    }
}

impl Outline {
    /// Whether it is a hole in its face.
    pub fn is_inner(&self) -> bool {
        self.turns == 0 && self.area < 0.0
    }

    /// Whether the face lies below it: true of an outer loop, and of the top rim of a band.
    fn is_lid(&self) -> bool {
        self.turns < 0 || (self.turns == 0 && self.area > 0.0)
    }
}

impl<'a> Chart<'a> {
    /// None if the coedges do not close into loops.
    pub fn new(body: &'a Body, face: usize, coedges: &[Coedge]) -> Option<Self> {
        let loops = body
            .loops(coedges)?
            .into_iter()
            .map(|each| body.outline(face, each))
            .collect();
        Some(Self {
            body,
            face,
            period: body.surface(face).period(),
            loops,
        })
    }

    /// Zero, unless the face covers a pole.
    pub fn net_turns(&self) -> i32 {
        self.loops.iter().map(|each| each.turns).sum()
    }

    pub fn contains(&self, point: glam::DVec3) -> bool {
        let surface = self.body.surface(self.face);
        self.depth(surface.locate(point) * DVec2::new(1.0, surface.sense), None) == 1
    }

    /// Whether the loops bound one connected piece of the surface, given that none of them cross.
    pub fn is_well_nested(&self) -> bool {
        let lids = self.loops.iter().filter(|each| each.is_lid()).count() as i32;
        let lies_right = |(index, outline): (usize, &Outline)| {
            let points = &outline.traces[0].points;
            // Off the samples, which tend to line up with those of other loops.
            let point = points[points.len() / 2].lerp(points[points.len() / 2 + 1], 0.382);
            outline.turns.abs() <= 1
                && self.depth(point, Some(index)) == i32::from(!outline.is_lid())
        };
        lids + self.net_turns().max(0) == 1 && self.loops.iter().enumerate().all(lies_right)
    }

    /// Whether an edge for which `is_new` holds crosses any other.
    pub fn crosses_itself(&self, is_new: impl Fn(usize) -> bool) -> bool {
        let all = || {
            self.loops
                .iter()
                .flat_map(|each| each.coedges.iter().zip(&each.traces))
        };
        all()
            .filter(|(coedge, _)| is_new(coedge.edge))
            .any(|(coedge, new)| {
                all().any(|(other_coedge, other)| {
                    other_coedge != coedge
                        && other.low.y <= new.high.y
                        && new.low.y <= other.high.y
                        && self
                            .shifts(other, new.low.x, new.high.x)
                            .any(|shift| new.crosses(other, shift))
                })
            })
    }

    /// How many layers of the face cover a point, by the loops that pass above it.
    fn depth(&self, point: DVec2, without: Option<usize>) -> i32 {
        let mut depth = self.net_turns().max(0);
        for (_, outline) in self
            .loops
            .iter()
            .enumerate()
            .filter(|(index, _)| Some(*index) != without)
        {
            for (coedge, trace) in outline
                .coedges
                .iter()
                .zip(&outline.traces)
                .filter(|(_, trace)| trace.high.y > point.y)
            {
                let passes: i32 = self
                    .shifts(trace, point.x, point.x)
                    .map(|shift| trace.passes_above(point - DVec2::X * shift))
                    .sum();
                depth += if coedge.forward { passes } else { -passes };
            }
        }
        depth
    }

    /// The moves by whole turns that bring a trace into a range of u.
    fn shifts(&self, trace: &Trace, low: f64, high: f64) -> impl Iterator<Item = f64> + use<> {
        let (least, most) = (low - trace.high.x, high - trace.low.x);
        let turns = match self.period {
            Some(period) => (least / period).ceil() as i32..(most / period).floor() as i32 + 1,
            None => 0..i32::from(least <= 0.0 && most >= 0.0),
        };
        let period = self.period.unwrap_or(0.0);
        turns.map(move |turn| f64::from(turn) * period)
    }
}

impl Trace {
    /// Counts 1 for each pass towards lower u, and -1 for each the other way.
    fn passes_above(&self, point: DVec2) -> i32 {
        let pass = |pair: &[DVec2]| {
            let (a, b) = (pair[0], pair[1]);
            let is_above = (a.x > point.x) != (b.x > point.x)
                && a.y + (b.y - a.y) * (point.x - a.x) / (b.x - a.x) > point.y;
            i32::from(is_above) * if b.x < a.x { 1 } else { -1 }
        };
        self.points.windows(2).map(pass).sum()
    }

    /// Anywhere but at its ends, where edges do meet.
    fn crosses(&self, other: &Self, shift: f64) -> bool {
        const END: f64 = 1e-5;
        let margin = END * self.low.distance(self.high);
        let shift = DVec2::X * shift;
        other
            .points
            .windows(2)
            .map(|pair| [pair[0] + shift, pair[1] + shift])
            .any(|[a, b]| {
                let is_near = (a.max(b).cmpge(self.low) & a.min(b).cmple(self.high)).all();
                let is_end = |point: DVec2| {
                    point.distance(self.points[0]) <= margin
                        || point.distance(self.points[self.points.len() - 1]) <= margin
                };
                is_near
                    && self.points.windows(2).any(|own| {
                        meeting([own[0], own[1]], [a, b]).is_some_and(|point| !is_end(point))
                    })
            })
    }
}

/// Where two segments that are not parallel meet, ends included.
fn meeting([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> Option<DVec2> {
    const SLACK: f64 = 1e-9;
    let turn = (b - a).perp_dot(d - c);
    let shares = flat::lines_meet(a, b - a, c, d - c);
    let meets = shares
        .iter()
        .all(|share| (-SLACK..=1.0 + SLACK).contains(share));
    (meets && turn.abs() > SLACK * a.distance(b) * c.distance(d)).then(|| a.lerp(b, shares[0]))
}

fn whole_turns(distance: f64, period: Option<f64>) -> f64 {
    period.map_or(0.0, |period| (distance / period).round() * period)
}
