//! A body's edges as chords. Both faces of an edge use the very same points, so the mesh has no cracks.

use std::f64::consts::TAU;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::curve::Curve;
use super::divide::{chords, divide};
use crate::step::Entity;
use geometry::distance_to_chord;

/// Of the deflection, edges may use this share.
const OF_DEFLECTION: f64 = 0.5;
/// The area between a parabola and its chord, over that of the triangle through its middle (Archimedes).
pub const PARABOLA: f64 = 4.0 / 3.0;
/// Ends closer than this share of a curve's size are one point.
const SAME_END: f64 = 1e-6;
/// A vertex may lie this share of its edge's length, and so many deflections more, off the curve.
const MOST_ASTRAY: (f64, f64) = (0.02, 4.0);

/// How often a chord is halved to bound its error, and the share of the tolerance that is then left as slack.
const BOUNDING: (usize, f64) = (10, 0.2);

/// How near to their true shapes chords and triangles are to come, in millimetres.
#[derive(Clone, Copy)]
pub struct Fineness {
    pub deflection: f64,
    /// That of planes, cylinders and cones.
    pub developable: f64,
    pub edges: f64,
    /// Of an edge from a straight line in a face's parameters.
    pub stray: f64,
    /// Whether the proof will halve the triangles that are too far off.
    pub is_for_proof: bool,
}

impl From<f64> for Fineness {
    fn from(deflection: f64) -> Self {
        Self {
            deflection,
            developable: deflection,
            edges: OF_DEFLECTION * deflection,
            stray: 4.0 * deflection,
            is_for_proof: false,
        }
    }
}

impl Fineness {
    /// The proof can halve a triangle, but cannot bring it nearer to an edge.
    pub fn for_proof(deflection: f64, edges: f64) -> Self {
        let deflection = deflection.max(edges);
        Self {
            deflection,
            developable: edges / 0.8,
            edges,
            stray: edges,
            is_for_proof: true,
        }
    }

    pub fn times(self, share: f64) -> Self {
        Self {
            deflection: self.deflection * share,
            developable: self.developable * share,
            edges: self.edges * share,
            stray: self.stray * share,
            ..self
        }
    }
}

#[derive(Clone, Copy)]
pub struct Chord {
    pub start: DVec3,
    /// On the true curve, half way to the next chord's start.
    pub middle: DVec3,
    /// As [`PARABOLA`], for this curve.
    pub fullness: f64,
    /// No point of the curve is farther from the chord.
    pub error: f64,
}

struct Edge {
    chords: Vec<Chord>,
    end: DVec3,
}

pub struct Edges {
    /// None for those that cannot be divided.
    edges: Vec<Option<Edge>>,
    /// By entity: its place in `edges`, and how much more often faces use it one way than the other.
    known: FxHashMap<u64, (usize, i32)>,
    millimetres: f64,
}

impl Edges {
    pub fn of<'a>(
        faces: impl Iterator<Item = Entity<'a>>,
        millimetres: f64,
        fineness: impl Into<Fineness>,
    ) -> Self {
        let fineness = fineness.into();
        let (mut entities, mut known) = (Vec::new(), FxHashMap::default());
        for bound in faces.flat_map(|face| face.field(1).entities()) {
            for (edge, is_forward) in uses(bound).into_iter().flatten() {
                let (_, balance) = known.entry(edge.number).or_insert_with(|| {
                    entities.push(edge);
                    (entities.len() - 1, 0)
                });
                *balance += if is_forward { 1 } else { -1 };
            }
        }
        let divided = |entity: &Entity| Edge::new(*entity, millimetres, fineness);
        Self {
            edges: entities.par_iter().with_min_len(64).map(divided).collect(),
            known,
            millimetres,
        }
    }

    /// Whether the faces enclose a volume, all looking the same way.
    pub fn close_up(&self) -> bool {
        self.known.values().all(|(_, balance)| *balance == 0)
    }

    pub fn are_all_divided(&self) -> bool {
        self.edges.iter().all(Option::is_some)
    }

    pub fn count(&self) -> usize {
        self.edges.len()
    }

    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        self.edges.iter().flatten().flat_map(|edge| {
            let along = edge
                .chords
                .iter()
                .flat_map(|chord| [chord.start, chord.middle]);
            along.chain([edge.end])
        })
    }

    /// On one edge, from its start to its end.
    pub fn points_along(&self, edge: Entity) -> Option<Vec<DVec3>> {
        let edge = self.edges[self.known.get(&edge.number)?.0].as_ref()?;
        let along = edge
            .chords
            .iter()
            .flat_map(|chord| [chord.start, chord.middle]);
        Some(along.chain([edge.end]).collect())
    }

    pub fn first_point(&self) -> Option<DVec3> {
        self.points().next()
    }

    /// A face's bound, with the face on its left. Empty for one that is a single vertex.
    pub fn ring(&self, bound: Entity) -> Option<Vec<Chord>> {
        let lines = bound.follow(1)?;
        if lines.kind() == "VERTEX_LOOP" {
            return Some(Vec::new());
        }
        if lines.kind() == "POLY_LOOP" {
            let corners = lines
                .field(1)
                .items()
                .map(|point| Some(point.entity()?.coordinates()? * self.millimetres));
            let corners: Vec<DVec3> = corners.collect::<Option<_>>()?;
            let ends = corners.iter().cycle().skip(1);
            let ring: Vec<Chord> = corners
                .iter()
                .zip(ends)
                .map(|(&start, &end)| Chord::straight(start, end))
                .collect();
            return Some(if bound.field(2).is("F") {
                reversed(&ring, *corners.first()?)
            } else {
                ring
            });
        }
        let (mut ring, mut reached) = (Vec::<Chord>::new(), None);
        for (entity, is_forward) in uses(bound)? {
            let edge = self.edges[self.known.get(&entity.number)?.0].as_ref()?;
            let (first, start) = (ring.len(), edge.chords.first()?.start);
            ring.extend(if is_forward {
                edge.chords.clone()
            } else {
                reversed(&edge.chords, edge.end)
            });
            let before = reached.replace(if is_forward { edge.end } else { start });
            before
                .is_none_or(|before| before == ring[first].start)
                .then_some(())?;
        }
        (reached == Some(ring.first()?.start)).then_some(ring)
    }
}

/// The same chords from `end` back.
pub fn reversed(chords: &[Chord], mut end: DVec3) -> Vec<Chord> {
    let turned = |chord: &Chord| Chord {
        start: std::mem::replace(&mut end, chord.start),
        ..*chord
    };
    chords.iter().rev().map(turned).collect()
}

/// A bound's edges in the order in which it runs through them, each with whether it runs their way.
pub fn uses(bound: Entity<'_>) -> Option<Vec<(Entity<'_>, bool)>> {
    let (lines, is_forward) = (
        bound
            .follow(1)
            .filter(|lines| lines.kind() == "EDGE_LOOP")?,
        !bound.field(2).is("F"),
    );
    let mut found = Vec::new();
    for oriented in lines.field(1).items() {
        let mut fields = oriented.entity()?.fields().items().skip(3);
        found.push((
            fields.next()?.entity()?,
            fields.next()?.is("F") != is_forward,
        ));
    }
    if !is_forward {
        found.reverse();
    }
    Some(found)
}

impl Chord {
    fn straight(start: DVec3, end: DVec3) -> Self {
        Self {
            start,
            middle: start.midpoint(end),
            fullness: PARABOLA,
            error: 0.0,
        }
    }
}

impl Edge {
    fn new(entity: Entity, millimetres: f64, fineness: Fineness) -> Option<Self> {
        let mut fields = entity.fields().items().skip(1);
        let mut vertex = || Some(fields.next()?.entity()?.follow(1)?.coordinates()? * millimetres);
        let (start, end) = (vertex()?, vertex()?);
        let geometry = fields.next()?.entity()?;
        let line = || Self {
            chords: vec![Chord::straight(start, end)],
            end,
        };
        if geometry.kind() == "LINE" {
            return Some(line());
        }
        let (curve, is_forward) = Curve::new(geometry, millimetres)?;
        let (is_forward, tolerance) = (fields.next()?.is("F") != is_forward, fineness.edges);
        let (mut chords, last) = match &curve {
            Curve::Line { .. } => return Some(line()),
            Curve::Ellipse { radii, .. } => arc(
                &curve,
                [start, end],
                is_forward,
                radii.max_element(),
                tolerance,
            ),
            Curve::Hyperbola { .. } => {
                let range = [start, end].map(|end| curve.locate(end));
                between(
                    &curve,
                    |t| curve.at(t)[0],
                    range,
                    std::iter::empty(),
                    tolerance,
                )
            }
            Curve::Nurbs(_) => spline(&curve, [start, end], is_forward, tolerance)?,
        };
        let length: f64 = chords
            .iter()
            .map(|chord| 2.0 * chord.start.distance(chord.middle))
            .sum();
        let first = std::mem::replace(&mut chords.first_mut()?.start, start);
        let astray = first.distance(start).max(last.distance(end));
        (astray <= MOST_ASTRAY.0 * length + MOST_ASTRAY.1 * fineness.deflection)
            .then_some(Self { chords, end })
    }
}

/// The chords, and where the last one ends.
fn arc(
    curve: &Curve,
    ends: [DVec3; 2],
    is_forward: bool,
    radius: f64,
    tolerance: f64,
) -> (Vec<Chord>, DVec3) {
    let ([from, to], sense) = (
        ends.map(|end| curve.locate(end)),
        if is_forward { 1.0 } else { -1.0 },
    );
    let sweep = Some((sense * (to - from)).rem_euclid(TAU))
        .filter(|_| ends[0].distance(ends[1]) > SAME_END * radius.min(1.0));
    let count = chords(radius, sweep.unwrap_or(TAU), tolerance);
    let step = sweep.unwrap_or(TAU) / count as f64;
    // The closed form loses its digits on a short arc, which is as good as a parabola.
    let fullness =
        Some((step - step.sin()) / (2.0 * (step / 2.0).sin() - step.sin())).filter(|_| step > 1e-2);
    let at = |steps: f64| curve.at(from + sense * step * steps)[0];
    let chord = |index: usize| Chord {
        start: at(index as f64),
        middle: at(index as f64 + 0.5),
        fullness: fullness.unwrap_or(PARABOLA),
        error: radius * (1.0 - (step / 2.0).cos()),
    };
    ((0..count).map(chord).collect(), at(count as f64))
}

fn spline(
    curve: &Curve,
    ends: [DVec3; 2],
    is_forward: bool,
    tolerance: f64,
) -> Option<(Vec<Chord>, DVec3)> {
    let stations = curve.stations()?;
    let (low, high) = (*stations.first()?, *stations.last()?);
    let [first, middle, last] = [low, low.midpoint(high), high].map(|t| curve.at(t)[0]);
    let near = SAME_END * (first.distance(middle) + middle.distance(last));
    let is_closed = first.distance(last) <= near || ends[0] == ends[1];
    let locate = |end: DVec3| match [first, last].map(|own| own.distance(end) <= near) {
        [true, _] => low,
        [_, true] => high,
        _ => curve.locate(end),
    };
    let [from, mut to] = ends.map(locate);
    if is_closed && (to == from || (to > from) != is_forward) {
        to += if is_forward { high - low } else { low - high };
    }
    let at = |t: f64| {
        curve.at(if (low..=high).contains(&t) {
            t
        } else {
            low + (t - low).rem_euclid(high - low)
        })[0]
    };

    let turns = [-1.0, 0.0, 1.0]
        .into_iter()
        .flat_map(|turn| stations.iter().map(move |t| t + turn * (high - low)));
    Some(between(curve, at, [from, to], turns, tolerance))
}

fn between(
    curve: &Curve,
    at: impl Fn(f64) -> DVec3,
    [from, to]: [f64; 2],
    stations: impl Iterator<Item = f64>,
    tolerance: f64,
) -> (Vec<Chord>, DVec3) {
    let (least, most) = (from.min(to), from.max(to));
    let mut inner: Vec<f64> = [least]
        .into_iter()
        .chain(stations.filter(|t| least < *t && *t < most))
        .chain([most])
        .collect();
    inner.dedup();
    let mut cuts = divide(&inner, |t| [at(t)], tolerance);
    if to < from {
        cuts.reverse();
    }
    let chord = |pair: &[f64]| Chord {
        start: at(pair[0]),
        middle: at(pair[0].midpoint(pair[1])),
        fullness: PARABOLA,
        error: chord_error(
            curve,
            &at,
            [pair[0].min(pair[1]), pair[0].max(pair[1])],
            tolerance,
        ),
    };
    (cuts.windows(2).map(chord).collect(), at(to))
}

/// A bound: the distance at points of the curve, and what its bend allows between them.
fn chord_error(curve: &Curve, at: impl Fn(f64) -> DVec3, range: [f64; 2], tolerance: f64) -> f64 {
    let whole = curve.bend(range).stray(range[1] - range[0]);
    if whole <= tolerance {
        return whole;
    }
    let (chord, mut worst) = (range.map(&at), 0.0);
    let mut pending = vec![(range, [0.0; 2], whole, BOUNDING.0)];
    while let Some(([from, to], [first, last], stray, halvings)) = pending.pop() {
        let error = f64::max(first, last) + stray;
        if error <= tolerance || stray <= BOUNDING.1 * tolerance || halvings == 0 {
            worst = error.max(worst);
            continue;
        }
        let middle = from.midpoint(to);
        let off = distance_to_chord(at(middle), chord);
        for (half, offs) in [([from, middle], [first, off]), ([middle, to], [off, last])] {
            pending.push((
                half,
                offs,
                curve.bend(half).stray(half[1] - half[0]),
                halvings - 1,
            ));
        }
    }
    worst
}
