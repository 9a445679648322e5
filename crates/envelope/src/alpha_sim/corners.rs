//! Puts back the inner corners that an α-shape cuts off, which adds a face and hides nothing.
//!
//! Wherever the α-disc spans from one sample to a distant one, that bridge is replaced by the first
//! of these that is clear of the silhouette: the part's own corner; the corner where the two walls
//! would meet; steps along the axes.

use glam::DVec2;

use super::options::Scales;
use super::silhouette::Silhouette;
use geometry::flat;

/// A convex corner that turns by more than this, in radians, is the lip of a gap.
const LIP: f64 = 0.6;
/// Walls that turn by more than this between the bridge's ends face each other across a gap.
const FACING: f64 = 2.65;
/// The depth of a corner behind its bridge is at most this many times the bridge's length.
const DEEPEST: f64 = 1.0;
/// Steps must free this share of the triangle behind the bridge.
const WORTH_STEPS: f64 = 0.35;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Sample {
    pub ring: usize,
    pub index: usize,
}

/// A silhouette's rings, with no edge longer than the spacing.
pub struct Boundary {
    pub rings: Vec<Vec<DVec2>>,
}

impl Boundary {
    pub fn sampled(silhouette: &Silhouette, spacing: f64) -> Self {
        Self {
            rings: silhouette
                .rings
                .iter()
                .map(|ring| flat::divided(ring, spacing).collect())
                .collect(),
        }
    }

    pub fn with_corners_restored(
        &self,
        traced: &[Vec<Sample>],
        silhouette: &Silhouette,
        scales: &Scales,
    ) -> Vec<Vec<DVec2>> {
        let mut is_traced: Vec<Vec<bool>> = self
            .rings
            .iter()
            .map(|ring| vec![false; ring.len()])
            .collect();
        for sample in traced.iter().flatten() {
            is_traced[sample.ring][sample.index] = true;
        }
        let is_bridge = |&(from, to): &(Sample, Sample)| self.at(from, 1) != self.at(to, 0);
        // A corner must also keep clear of the other bridges and corners: the far side of a thin strip.
        let bridges = traced
            .iter()
            .flat_map(|ring| flat::edges(ring))
            .filter(is_bridge)
            .map(|(from, to)| (self.at(from, 0), self.at(to, 0)));
        let mut obstacles: Vec<(DVec2, DVec2)> = silhouette
            .rings
            .iter()
            .flat_map(|ring| flat::edges(ring))
            .chain(bridges)
            .collect();
        let mut restored = vec![Vec::new(); traced.len()];
        for (ring, points) in traced.iter().zip(&mut restored) {
            for (from, to) in flat::edges(ring) {
                points.push(self.at(from, 0));
                if !is_bridge(&(from, to)) {
                    continue;
                }
                if let Some(own) = self.own_corner(from, to, &is_traced[from.ring]) {
                    points.extend(own);
                } else if let Some(built) = self.built_corner(from, to, &obstacles, scales.touch())
                {
                    let path = [&[self.at(from, 0)], &built[..], &[self.at(to, 0)]].concat();
                    obstacles.extend(path.windows(2).map(|edge| (edge[0], edge[1])));
                    points.extend(built);
                }
            }
        }
        restored
    }

    fn at(&self, sample: Sample, step: isize) -> DVec2 {
        let ring = &self.rings[sample.ring];
        ring[(sample.index as isize + step).rem_euclid(ring.len() as isize) as usize]
    }

    /// The silhouette itself between the bridge's ends, if that is a corner and not a gap.
    fn own_corner(&self, from: Sample, to: Sample, is_traced: &[bool]) -> Option<Vec<DVec2>> {
        let count = is_traced.len();
        let steps = ((to.index + count - from.index) % count) as isize;
        if from.ring != to.ring
            || (1..steps as usize).any(|step| is_traced[(from.index + step) % count])
        {
            return None;
        }
        let turn = |step: isize| {
            flat::turn(
                self.at(from, step - 1),
                self.at(from, step),
                self.at(from, step + 1),
            )
        };
        let (a, b) = (self.at(from, 0), self.at(to, 0));
        let inner: Vec<DVec2> = (1..steps).map(|step| self.at(from, step)).collect();
        let is_shallow = |point: &DVec2| {
            flat::nearest_on_segment(a, b, *point).distance(*point) <= DEEPEST * a.distance(b)
        };
        let is_corner = turn(0).min(turn(steps)) < LIP
            && inner.iter().all(is_shallow)
            && (1..steps).all(|step| turn(step) < LIP)
            && (1..steps).map(|step| turn(step).min(0.0)).sum::<f64>() > -FACING;
        let pocket = [&[a], &inner[..], &[b]].concat();
        let holds_island = || {
            (0..self.rings.len())
                .any(|ring| ring != from.ring && flat::encloses(&pocket, self.rings[ring][0]))
        };
        (is_corner && !holds_island()).then_some(inner)
    }

    fn built_corner(
        &self,
        from: Sample,
        to: Sample,
        obstacles: &[(DVec2, DVec2)],
        touch: f64,
    ) -> Option<Vec<DVec2>> {
        let (a, b) = (self.at(from, 0), self.at(to, 0));
        let is_behind = |corner: &DVec2| (b - a).perp_dot(corner - a) > touch * a.distance(b);
        let square = [DVec2::new(a.x, b.y), DVec2::new(b.x, a.y)]
            .into_iter()
            .find(is_behind);

        let (arriving, leaving) = (a - self.at(from, -1), self.at(to, 1) - b);
        let meeting = a + arriving * (b - a).perp_dot(leaving) / arriving.perp_dot(leaving);
        let is_between =
            |corner: &DVec2| corner.distance(a).max(corner.distance(b)) <= 1.001 * a.distance(b);
        let meeting = Some(meeting).filter(|corner| is_behind(corner) && is_between(corner));

        let clear = meeting
            .into_iter()
            .chain(square)
            .find(|&corner| pieces_within(obstacles, [a, b, corner], touch).is_empty());
        match clear {
            Some(corner) => Some(vec![corner]),
            None => steps(
                a,
                b,
                square?,
                &pieces_within(obstacles, [a, b, square?], touch),
                touch,
            ),
        }
    }
}

/// The edges, clipped to a counter-clockwise triangle, that reach more than `touch` into it.
fn pieces_within(edges: &[(DVec2, DVec2)], triangle: [DVec2; 3], touch: f64) -> Vec<[DVec2; 2]> {
    let (low, high) = flat::extent(triangle);
    let sides: Vec<(DVec2, DVec2)> = flat::edges(&triangle)
        .map(|(a, b)| (a, (b - a).perp().normalize_or_zero()))
        .collect();
    let clipped = |(mut a, mut b): (DVec2, DVec2), margin: f64| {
        for &(on, inwards) in &sides {
            match (inwards.dot(a - on) - margin, inwards.dot(b - on) - margin) {
                (at_a, at_b) if at_a < 0.0 && at_b < 0.0 => return None,
                (at_a, at_b) if at_a < 0.0 => a = a.lerp(b, at_a / (at_a - at_b)),
                (at_a, at_b) if at_b < 0.0 => b = a.lerp(b, at_a / (at_a - at_b)),
                _ => {}
            }
        }
        Some([a, b])
    };
    let near = edges
        .iter()
        .copied()
        .filter(|(a, b)| (a.max(*b).cmpge(low) & a.min(*b).cmple(high)).all());
    near.filter(|&edge| clipped(edge, touch / 2.0).is_some())
        .filter_map(|edge| clipped(edge, 0.0))
        .collect()
}

/// A staircase from `a` to `b` over whatever stands in the square corner behind them.
fn steps(
    a: DVec2,
    b: DVec2,
    corner: DVec2,
    obstacles: &[[DVec2; 2]],
    touch: f64,
) -> Option<Vec<DVec2>> {
    // In these coordinates the corner is the origin, `a` is (0, 1) and `b` is (1, 0).
    let (across, up) = (b - corner, a - corner);
    let local = |point: DVec2| {
        DVec2::new(
            across.dot(point - corner) / across.length_squared(),
            up.dot(point - corner) / up.length_squared(),
        )
    };
    let mut tops: Vec<DVec2> = obstacles
        .iter()
        .map(|[from, to]| local(*from).max(local(*to)))
        .collect();
    tops.sort_by(|p, q| q.y.total_cmp(&p.y));
    let (mut path, mut reached, mut covered) = (Vec::new(), 0.0, 0.0);
    for top in tops {
        if top.element_sum() > 1.0 + touch / a.distance(b) {
            return None;
        }
        if top.x > reached {
            path.extend([DVec2::new(reached, top.y), top]);
            covered += (top.x - reached) * top.y;
            reached = top.x;
        }
    }
    path.push(DVec2::new(reached, 0.0));
    (2.0 * covered < 1.0 - WORTH_STEPS).then(|| {
        path.iter()
            .map(|point| corner + across * point.x + up * point.y)
            .collect()
    })
}
