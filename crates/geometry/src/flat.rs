//! Polygons, arcs and sketches in the plane.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::spline;
use crate::model::{Curve, Loop, Segment};

/// A point as seen along x, y or z.
#[inline]
pub fn across(point: DVec3, axis: usize) -> DVec2 {
    DVec2::new(point[(axis + 1) % 3], point[(axis + 2) % 3])
}

/// Each corner of a ring with the next.
pub fn edges<P: Copy>(ring: &[P]) -> impl Iterator<Item = (P, P)> + Clone {
    ring.iter()
        .copied()
        .zip(ring.iter().copied().cycle().skip(1))
}

/// A ring's corners, and enough points between them that none is farther than `spacing` from the next.
pub fn divided(ring: &[DVec2], spacing: f64) -> impl Iterator<Item = DVec2> {
    edges(ring).flat_map(move |(a, b)| {
        let steps = (a.distance(b) / spacing).ceil().max(1.0);
        (0..steps as usize).map(move |step| a + (b - a) * (step as f64 / steps))
    })
}

/// Positive for a counter-clockwise ring.
pub fn area(ring: &[DVec2]) -> f64 {
    area_within(edges(ring))
}

/// The same, from the ring's edges.
pub fn area_within(edges: impl Iterator<Item = (DVec2, DVec2)>) -> f64 {
    let mut first = None;
    let twice = edges.map(|(a, b)| {
        let origin = *first.get_or_insert(a);
        (a - origin).perp_dot(b - origin)
    });
    twice.sum::<f64>() / 2.0
}

/// The least and the greatest of some values.
pub fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let empty = [f64::INFINITY, f64::NEG_INFINITY];
    values.fold(empty, |[low, high], at| [low.min(at), high.max(at)])
}

/// The lowest and the highest corner of the box around some points.
pub fn extent(points: impl IntoIterator<Item = DVec2>) -> (DVec2, DVec2) {
    let empty = (DVec2::INFINITY, DVec2::NEG_INFINITY);
    points.into_iter().fold(empty, |(low, high), point| {
        (low.min(point), high.max(point))
    })
}

/// The same, in axes whose x is the unit vector `along`.
pub fn extent_along(points: &[DVec2], along: DVec2) -> (DVec2, DVec2) {
    let turned = |point: &DVec2| DVec2::new(along.dot(*point), along.perp_dot(*point));
    extent(points.iter().map(turned))
}

/// By the even-odd rule.
pub fn encloses(ring: &[DVec2], point: DVec2) -> bool {
    winding(edges(ring), point) % 2 != 0
}

/// How many times some edges run round a point, counter-clockwise.
pub fn winding(edges: impl Iterator<Item = (DVec2, DVec2)>, point: DVec2) -> i32 {
    let passes_right = |&(a, b): &(DVec2, DVec2)| {
        (a.y > point.y) != (b.y > point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
    };
    let sense = |(a, b): (DVec2, DVec2)| if b.y > a.y { 1 } else { -1 };
    edges.filter(passes_right).map(sense).sum()
}

/// The s and t at which `p + s u = q + t v`. They are not finite for parallel lines.
#[inline]
pub fn lines_meet(p: DVec2, u: DVec2, q: DVec2, v: DVec2) -> [f64; 2] {
    [v, u].map(|other| (q - p).perp_dot(other) / u.perp_dot(v))
}

pub fn nearest_on_segment(a: DVec2, b: DVec2, point: DVec2) -> DVec2 {
    let share = (point - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE);
    a.lerp(b, share.clamp(0.0, 1.0))
}

/// Whether each segment has its ends on both sides of the other, by more than `margin`.
pub fn cross([a, b]: [DVec2; 2], [c, d]: [DVec2; 2], margin: f64) -> bool {
    let straddles = |from: DVec2, to: DVec2, p: DVec2, q: DVec2| {
        let (p, q) = (
            (to - from).perp_dot(p - from),
            (to - from).perp_dot(q - from),
        );
        p * q < 0.0 && p.abs().min(q.abs()) > margin * from.distance(to)
    };
    straddles(a, b, c, d) && straddles(c, d, a, b)
}

/// The direction of one side of the smallest rectangle around a convex ring, from its `tries` longest edges.
pub fn tightest_rectangle(ring: &[DVec2], tries: usize) -> DVec2 {
    let mut sides: Vec<DVec2> = edges(ring).map(|(a, b)| b - a).collect();
    sides.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
    let sized = sides
        .iter()
        .take(tries)
        .filter_map(|side| side.try_normalize())
        .map(|along| {
            let (low, high) = extent_along(ring, along);
            (along, (high - low).element_product())
        });
    sized
        .reduce(|best, other| {
            if other.1 < best.1 * (1.0 - 1e-9) {
                other
            } else {
                best
            }
        })
        .map_or(DVec2::X, |best| best.0)
}

/// The angle from `start` to `end` about `centre`, in the sense of `radius`; a whole turn if they are one point.
pub fn sweep(centre: DVec2, radius: f64, start: DVec2, end: DVec2) -> f64 {
    let (from, to) = (start - centre, end - centre);
    let angle = (from.perp_dot(to).atan2(from.dot(to)) * radius.signum()).rem_euclid(TAU);
    radius.signum() * if start == end { TAU } else { angle }
}

/// Points from the segment's start up to, but without, its end. Arcs stay within `deviation`.
pub fn flatten_segment(segment: &Segment, end: DVec2, deviation: f64) -> Vec<DVec2> {
    const PER_SPAN: usize = 12;
    match &segment.curve {
        Curve::Line => vec![segment.start],
        Curve::Arc { centre, radius } => {
            let angle = sweep(*centre, *radius, segment.start, end);
            let step = (8.0 * deviation / radius.abs()).sqrt().clamp(0.01, 0.4);
            let count = (angle.abs() / step).ceil().max(2.0) as usize;
            let at = |index: usize| {
                DVec2::from_angle(angle * index as f64 / count as f64)
                    .rotate(segment.start - centre)
            };
            std::iter::once(segment.start)
                .chain((1..count).map(|index| centre + at(index)))
                .collect()
        }
        Curve::Spline(inner) => {
            let poles = [&[segment.start], &inner[..], &[end]].concat();
            let count = PER_SPAN * inner.len().max(1);
            (0..count)
                .map(|index| spline::point(&poles, index as f64 / count as f64))
                .collect()
        }
    }
}

pub fn flatten(figure: &Loop, deviation: f64) -> Vec<DVec2> {
    figure
        .spans()
        .flat_map(|(segment, end)| flatten_segment(segment, end, deviation))
        .collect()
}

/// Exact for lines and arcs; negative for a hole.
pub fn loop_area(figure: &Loop) -> f64 {
    let bulge = |(segment, end): (&Segment, DVec2)| match segment.curve {
        Curve::Line => 0.0,
        Curve::Arc { centre, radius } => {
            let angle = sweep(centre, radius, segment.start, end);
            radius * radius * (angle - angle.sin()) / 2.0
        }
        Curve::Spline(_) => area(&[flatten_segment(segment, end, 0.0), vec![end]].concat()),
    };
    area(
        &figure
            .0
            .iter()
            .map(|segment| segment.start)
            .collect::<Vec<_>>(),
    ) + figure.spans().map(bulge).sum::<f64>()
}

/// The indices of the corners that Douglas and Peucker's method keeps of a chain, both ends included.
pub fn douglas_peucker(chain: &[DVec2], tolerance: f64) -> Vec<usize> {
    let (mut kept, mut ahead) = (vec![0], vec![chain.len() - 1]);
    while let (Some(&from), Some(&to)) = (kept.last(), ahead.last()) {
        let off = |index: usize| {
            nearest_on_segment(chain[from], chain[to], chain[index]).distance_squared(chain[index])
        };
        // Of corners that are equally far, an end of the run is a true corner and its middle is not.
        let along = |index: usize| chain[index].distance_squared(chain[from]);
        let farthest = (from + 1..to)
            .map(|index| (index, off(index), off(index) + 1e-9 * along(index)))
            .max_by(|a, b| a.2.total_cmp(&b.2));
        match farthest {
            Some((index, off, _)) if off > tolerance * tolerance => ahead.push(index),
            _ => kept.extend(ahead.pop()),
        }
    }
    kept
}

/// The angle by which a path through three points turns left.
pub fn turn(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    (b - a).perp_dot(c - b).atan2((b - a).dot(c - b))
}

/// Whether any two edges of some rings cross.
pub fn rings_cross(rings: &[Vec<DVec2>]) -> bool {
    let mut all: Vec<[DVec2; 2]> = rings
        .iter()
        .flat_map(|ring| edges(ring))
        .map(|(a, b)| if a.x <= b.x { [a, b] } else { [b, a] })
        .collect();
    all.sort_unstable_by(|a, b| a[0].x.total_cmp(&b[0].x));
    all.iter().enumerate().any(|(index, &edge)| {
        let mut beside = all[index + 1..]
            .iter()
            .take_while(|other| other[0].x <= edge[1].x);
        beside.any(|&other| cross(edge, other, 0.0))
    })
}

/// Answers many "is this point inside?" about some rings, by the even-odd rule.
pub struct Region {
    low: DVec2,
    high: DVec2,
    /// The edges that reach into each of some horizontal bands.
    bands: Vec<Vec<(DVec2, DVec2)>>,
}

impl Region {
    pub fn new(rings: &[Vec<DVec2>]) -> Self {
        let (low, high) = extent(rings.iter().flatten().copied());
        let count = (rings.iter().map(Vec::len).sum::<usize>() / 4).clamp(1, 64);
        let mut region = Self {
            low,
            high,
            bands: vec![Vec::new(); count],
        };
        for (a, b) in rings
            .iter()
            .flat_map(|ring| edges(ring))
            .filter(|(a, b)| a.y != b.y)
        {
            for band in region.band(a.y.min(b.y))..=region.band(a.y.max(b.y)) {
                region.bands[band].push((a, b));
            }
        }
        region
    }

    pub fn contains(&self, point: DVec2) -> bool {
        (point.cmpge(self.low) & point.cmple(self.high)).all()
            && winding(self.bands[self.band(point.y)].iter().copied(), point) % 2 != 0
    }

    fn band(&self, y: f64) -> usize {
        (((y - self.low.y) / (self.high.y - self.low.y) * self.bands.len() as f64) as usize)
            .min(self.bands.len() - 1)
    }
}
