//! Replaces runs of fitted lines and arcs with splines, where those follow the outline more cheaply.

use glam::DVec2;

use super::ring::Ring;
use super::{FittedLoop, Terms, cost};
use geometry::model::{Curve, Loop, Segment};
use geometry::{flat, spline};

/// A run ends where it turns by more than this, in radians.
const KINK: f64 = 0.7;
const POLE_COUNTS: [usize; 4] = [4, 6, 9, 13];
/// Points on the outline that a spline is fitted to, at even distances.
const TARGETS: usize = 48;
const PUSHES: usize = 30;

/// None if no spline pays.
pub fn smoothed(drawn: &FittedLoop, ring: &Ring, terms: &Terms) -> Option<FittedLoop> {
    let (segments, count) = (&drawn.figure.0, drawn.figure.0.len());
    let is_fitted = |index: usize| drawn.costs[index % count] > cost::PLAIN;
    if !terms.splines || (0..count).filter(|&index| is_fitted(index)).count() < 3 {
        return None;
    }
    let flat_spans: Vec<Vec<DVec2>> = drawn
        .figure
        .spans()
        .map(|(segment, end)| flat::flatten_segment(segment, end, 0.0))
        .collect();
    let continues = |index: usize| {
        let (before, here) = (
            &flat_spans[(index + count - 1) % count],
            &flat_spans[index % count],
        );
        let after = here
            .get(1)
            .copied()
            .unwrap_or(segments[(index + 1) % count].start);
        is_fitted(index + count - 1)
            && is_fitted(index)
            && flat::turn(before[before.len() - 1], here[0], after).abs() < KINK
    };
    // A ring that is smooth all round becomes two splines.
    let first = (0..count).find(|&index| !continues(index));
    let order: Vec<usize> = (0..count)
        .map(|step| (first.unwrap_or(0) + step) % count)
        .collect();
    let runs = order.chunk_by(|_, &next| continues(next) && (first.is_some() || next != count / 2));

    let mut result = FittedLoop {
        figure: Loop(Vec::new()),
        costs: Vec::new(),
    };
    for run in runs {
        let (start, end) = (
            segments[run[0]].start,
            segments[(run[run.len() - 1] + 1) % count].start,
        );
        let costs = run.iter().map(|&index| drawn.costs[index]);
        let path: Vec<DVec2> = run
            .iter()
            .flat_map(|&index| flat_spans[index].iter().copied())
            .chain([end])
            .collect();
        let to_beat = flat::area(&path) + terms.price * costs.clone().sum::<f64>();
        let replacement = (run.len() >= 3 && run.len() < count)
            .then(|| best_spline(start, end, ring, terms))
            .flatten();
        match replacement.filter(|(total, ..)| *total < to_beat) {
            Some((_, cost, poles)) => {
                result.figure.0.push(Segment {
                    start,
                    curve: Curve::Spline(poles[1..poles.len() - 1].to_vec()),
                });
                result.costs.push(cost);
            }
            None => {
                result
                    .figure
                    .0
                    .extend(run.iter().map(|&index| segments[index].clone()));
                result.costs.extend(costs);
            }
        }
    }
    (result.costs.len() < count).then_some(result)
}

/// The area and price together, the cost in faces, and the poles.
fn best_spline(
    start: DVec2,
    end: DVec2,
    ring: &Ring,
    terms: &Terms,
) -> Option<(f64, f64, Vec<DVec2>)> {
    let first = ring.nearest(0, ring.lap() - 1, start);
    let last = ring.nearest(first + 1, first + ring.lap() - 1, end);
    let chain: Vec<DVec2> = [start]
        .into_iter()
        .chain((first + 1..last).map(|station| ring.at(station)))
        .chain([end])
        .collect();
    let targets = evenly_along(&chain);
    // The nearest stations may lie on the neighbouring curves, and are then no business of this one.
    let is_beside = |point: &DVec2| {
        (point - start).dot(targets[1] - start) > 0.0
            && (point - end).dot(targets[TARGETS - 1] - end) > 0.0
    };
    let ends = [ring.at(first), ring.at(last)]
        .into_iter()
        .filter(is_beside);
    let obstacles: Vec<DVec2> = chain[1..chain.len() - 1]
        .iter()
        .chain(&targets[2..TARGETS - 1])
        .copied()
        .chain(ends)
        .collect();
    let fitted = POLE_COUNTS.into_iter().filter_map(|count| {
        let poles = pushed_clear(approximating(&targets, count), &obstacles, terms)?;
        let (curve, cost) = (
            flattened(&poles),
            cost::SPLINE + cost::SPLINE_POLE * count as f64,
        );
        let (low, high) = flat::extent(curve.iter().copied());
        let is_within = ((low + terms.marks.touch()).cmpge(terms.limits.0)
            & (high - terms.marks.touch()).cmple(terms.limits.1))
        .all();
        is_within.then(|| (flat::area(&curve) + terms.price * cost, cost, poles))
    });
    fitted.min_by(|a, b| a.0.total_cmp(&b.0))
}

/// `TARGETS` + 1 points, closer together where the chain bends, since poles go where the points are.
fn evenly_along(chain: &[DVec2]) -> Vec<DVec2> {
    let length: f64 = chain.windows(2).map(|edge| edge[0].distance(edge[1])).sum();
    let heading = |index: usize| {
        let reach = (chain.len() / 16).max(2);
        chain[(index + reach).min(chain.len() - 1)] - chain[index.saturating_sub(reach)]
    };
    let mut marks = vec![0.0];
    for index in 1..chain.len() {
        let bend = heading(index - 1)
            .perp_dot(heading(index))
            .atan2(heading(index - 1).dot(heading(index)))
            .abs();
        marks.push(
            marks[index - 1]
                + chain[index - 1].distance(chain[index]) / length
                + 0.25 * bend
                + 1e-12,
        );
    }
    let at = |step: usize| {
        let mark = marks[chain.len() - 1] * step as f64 / TARGETS as f64;
        let edge = marks
            .partition_point(|&other| other < mark)
            .clamp(1, chain.len() - 1);
        chain[edge - 1].lerp(
            chain[edge],
            (mark - marks[edge - 1]) / (marks[edge] - marks[edge - 1]),
        )
    };
    [chain[0]]
        .into_iter()
        .chain((1..TARGETS).map(at))
        .chain([chain[chain.len() - 1]])
        .collect()
}

/// Least squares with fixed ends, by progressive iteration.
fn approximating(targets: &[DVec2], count: usize) -> Vec<DVec2> {
    let mut poles: Vec<DVec2> = (0..count)
        .map(|pole| targets[pole * TARGETS / (count - 1)])
        .collect();
    for _ in 0..20 {
        let mut pulls = vec![(DVec2::ZERO, 0.0); count];
        for (index, &target) in targets.iter().enumerate() {
            let parameter = index as f64 / TARGETS as f64;
            let error = target - spline::point(&poles, parameter);
            for (pole, weight) in spline::basis(count, parameter) {
                pulls[pole] = (pulls[pole].0 + error * weight, pulls[pole].1 + weight);
            }
        }
        (1..count - 1).for_each(|pole| poles[pole] += pulls[pole].0 / pulls[pole].1);
    }
    poles
}

fn flattened(poles: &[DVec2]) -> Vec<DVec2> {
    let steps = 16 * (poles.len() - 2);
    (0..=steps)
        .map(|step| spline::point(poles, step as f64 / steps as f64))
        .collect()
}

/// Moves the inner poles outwards until every obstacle is a deflection inside, or as far as the fixed ends allow.
fn pushed_clear(mut poles: Vec<DVec2>, obstacles: &[DVec2], terms: &Terms) -> Option<Vec<DVec2>> {
    let last = poles.len() - 1;
    for _ in 0..PUSHES {
        let curve = flattened(&poles);
        let mut pushes = vec![DVec2::ZERO; poles.len()];
        let mut worst: f64 = 0.0;
        for &obstacle in obstacles {
            let (height, along, normal) = signed_distance(&curve, obstacle);
            let movable = spline::basis(poles.len(), along)
                .into_iter()
                .filter(|&(pole, _)| pole != 0 && pole != last);
            let say: f64 = movable.clone().map(|(_, weight)| weight).sum();
            let shortfall = height + terms.marks.deflection * say;
            worst = worst.max(shortfall);
            for (pole, weight) in movable.filter(|_| shortfall > 0.0) {
                let push = normal * shortfall * (1.5 * weight / say).min(1.0) / say.max(0.2);
                pushes[pole] = if push.length_squared() > pushes[pole].length_squared() {
                    push
                } else {
                    pushes[pole]
                };
            }
        }
        if worst <= terms.marks.touch() {
            return Some(poles);
        }
        poles
            .iter_mut()
            .zip(pushes)
            .for_each(|(pole, push)| *pole += push);
    }
    None
}

/// How far a point lies to the right of a path, at what share of its edges, and the path's normal there.
pub fn signed_distance(path: &[DVec2], point: DVec2) -> (f64, f64, DVec2) {
    let (mut edge, mut foot, mut least) = (0, point, f64::INFINITY);
    for (index, ends) in path.windows(2).enumerate() {
        // Most edges are ruled out by their box, which needs no division.
        if point
            .clamp(ends[0].min(ends[1]), ends[0].max(ends[1]))
            .distance_squared(point)
            < least
        {
            let nearest = flat::nearest_on_segment(ends[0], ends[1], point);
            if nearest.distance_squared(point) < least {
                (edge, foot, least) = (index, nearest, nearest.distance_squared(point));
            }
        }
    }
    let normal_of = |edge: usize| -(path[edge + 1] - path[edge]).perp().normalize_or_zero();
    let share =
        foot.distance(path[edge]) / path[edge].distance(path[edge + 1]).max(f64::MIN_POSITIVE);
    // At a corner, the side is told by both edges together.
    let beside = if share <= 0.0 {
        edge.saturating_sub(1)
    } else if share >= 1.0 - 1e-12 {
        (edge + 1).min(path.len() - 2)
    } else {
        edge
    };
    let normal = (normal_of(edge) + normal_of(beside)).normalize_or_zero();
    (
        foot.distance(point) * normal.dot(point - foot).signum(),
        (edge as f64 + share) / (path.len() - 1) as f64,
        normal,
    )
}
