//! How two triangles lie to one another.

use geometry::{distance_to_chord, flat};
use glam::DVec3;
use parry3d_f64::query::{self, PointQuery};
use parry3d_f64::shape::{Segment, Triangle};

/// Lengths below this are rounding, in millimetres, on a model of up to a kilometre.
const ROUNDING: f64 = 1e-9;

pub type Corners = [DVec3; 3];

/// Zero without area.
pub fn normal([a, b, c]: Corners) -> DVec3 {
    (b - a).cross(c - a).normalize_or_zero()
}

pub fn centre([a, b, c]: Corners) -> DVec3 {
    (a + b + c) / 3.0
}

/// Whether some plane parts them by more than `margin`. With no margin, and areas, that is exact.
#[inline]
pub fn are_apart(a: &Corners, b: &Corners, normals: [DVec3; 2], margin: f64) -> bool {
    // `array::map` is not always inlined, and this is the proof's innermost loop.
    let from_first = |[p, q, r]: &Corners| [p - a[0], q - a[0], r - a[0]];
    let (p, q) = (from_first(a), from_first(b));
    let parts = |axis: DVec3| {
        let heights = |[a, b, c]: &Corners| DVec3::new(a.dot(axis), b.dot(axis), c.dot(axis));
        let (p, q) = (heights(&p), heights(&q));
        let gap = (p.min_element() - q.max_element()).max(q.min_element() - p.max_element());
        gap > 0.0 && gap * gap > margin * margin * axis.length_squared()
    };
    if normals.into_iter().any(parts) {
        return true;
    }
    let sides = |[a, b, c]: Corners| [b - a, c - b, a - c];
    let (own, others) = (sides(p), sides(q));
    own.iter().any(|side| parts(side.cross(normals[0])))
        || others.iter().any(|side| parts(side.cross(normals[1])))
        || (own.iter()).any(|side| others.iter().any(|other| parts(side.cross(*other))))
}

/// A quick test, which may miss that the point is farther than `limit`.
#[inline]
pub fn is_surely_beyond([a, b, c]: Corners, point: DVec3, limit: f64) -> bool {
    let across = (b - a).cross(c - a);
    let is_past = |on: DVec3, outwards: DVec3| {
        let height = outwards.dot(point - on);
        height > 0.0 && height * height > limit * limit * outwards.length_squared()
    };
    let is_beside = |(from, to): (DVec3, DVec3)| is_past(from, (to - from).cross(across));
    [(a, b), (b, c), (c, a)].into_iter().any(is_beside) || is_past(a, across) || is_past(a, -across)
}

pub fn distance_to(corners: Corners, point: DVec3) -> f64 {
    let to_sides = flat::edges(&corners).map(|(a, b)| distance_to_chord(point, [a, b]));
    let to_sides = to_sides.fold(f64::INFINITY, f64::min);
    if normal(corners) == DVec3::ZERO {
        return to_sides;
    }
    let foot = Triangle::from(corners).project_local_point(point, false);
    foot.point.distance(point).min(to_sides)
}

/// The least distance between their sides and corners, with the point of the first that has it.
/// It is that of the triangles unless they cross.
pub fn nearest(a: Corners, b: Corners) -> (f64, DVec3) {
    let own = a.map(|corner| (distance_to(b, corner), corner));
    let others = b.map(|corner| {
        let foot = Triangle::from(a).project_local_point(corner, false).point;
        (
            distance_to(a, corner),
            if foot.is_finite() { foot } else { a[0] },
        )
    });
    let sides = flat::edges(&a).flat_map(|(p, q)| {
        flat::edges(&b).map(move |(r, s)| {
            let (on_first, _) = query::details::closest_points_segment_segment_with_locations_nD(
                (&p, &q),
                (&r, &s),
            );
            let point = Segment::new(p, q).point_at(&on_first);
            (distance_to_chord(point, [r, s]), point)
        })
    });
    (own.into_iter().chain(others).chain(sides))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or((0.0, a[0]))
}

/// A triangle in pieces that none of `knives` passes through. None if there are more than `most`.
pub fn cut(whole: Corners, knives: &[Corners], most: usize) -> Option<Vec<Corners>> {
    let own_normal = normal(whole);
    let knives: Vec<_> = knives.iter().map(|each| (each, normal(*each))).collect();
    let (mut pieces, mut pending) = (Vec::new(), vec![(whole.to_vec(), 0)]);
    while let Some((polygon, from)) = pending.pop() {
        let passes_through = |&at: &usize| {
            let (knife, across) = knives[at];
            let heights = || polygon.iter().map(|corner| across.dot(corner - knife[0]));
            heights().any(|height| height > ROUNDING)
                && heights().any(|height| height < -ROUNDING)
                && !fan(&polygon).all(|part| are_apart(&part, knife, [own_normal, across], 0.0))
        };
        match (from..knives.len()).find(passes_through) {
            Some(at) => pending.extend([1.0, -1.0].map(|side| {
                let (knife, across) = knives[at];
                let half = geometry::clipped(&polygon, |point| side * across.dot(point - knife[0]));
                (half, at + 1)
            })),
            None => pieces.extend(fan(&polygon)),
        }
        (pieces.len() <= most).then_some(())?;
    }
    Some(pieces)
}

pub fn fan(polygon: &[DVec3]) -> impl Iterator<Item = Corners> {
    (2..polygon.len()).map(|at| [polygon[0], polygon[at - 1], polygon[at]])
}

/// Cut through its longest side.
pub fn halves(corners: Corners) -> [Corners; 2] {
    let lengths = [0, 1, 2].map(|at| corners[at].distance(corners[(at + 1) % 3]));
    let side = DVec3::from(lengths).max_position();
    let [a, b, c] = [0, 1, 2].map(|step| corners[(side + step) % 3]);
    [[a, a.midpoint(b), c], [a.midpoint(b), b, c]]
}
