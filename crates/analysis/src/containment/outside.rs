//! A piece outside the lifted walls is still held, if it is within the tolerance of the true faces.

use geometry::{clipped, flat};
use glam::DVec3;

use super::budget::Budget;
use super::container::Container;
use super::examine::{Miss, Piece};
use super::triangles::{self, Corners};

const MOST_PARTS: usize = 2000;

/// Empty if it is held.
pub fn misses_of(
    container: &Container,
    budget: Budget,
    Piece { corners, error, .. }: Piece,
) -> Vec<Miss> {
    let mut pending = vec![corners];
    let held_by = |point: DVec3| {
        let (distance, wall) = container.nearest(point, budget)?;
        let slack = budget.tolerance - budget.depth - error - wall.error;
        (distance <= slack).then_some((distance, wall, slack))
    };
    for parts in 0..MOST_PARTS {
        let Some(&part) = pending.last() else {
            return Vec::new();
        };
        // Cutting would close in on a corner that sticks out, but slowly.
        if parts == 1 && corners.into_iter().any(|each| held_by(each).is_none()) {
            break;
        }
        let Some((distance, wall, slack)) = held_by(triangles::centre(part)) else {
            break;
        };
        pending.pop();
        // The distance to a triangle is convex, so what holds at the corners holds between them.
        let is_held = |points: &[DVec3]| {
            points
                .iter()
                .all(|&point| triangles::distance_to(wall.corners, point) <= slack)
        };
        if is_held(&part) {
            continue;
        }
        let (over, beside) = split_by_prism(part, wall.corners, (slack - distance) / 4.0);
        if over.len() >= 3 && is_held(&over) {
            pending.extend(beside);
        } else {
            pending.extend(triangles::halves(part));
        }
    }
    let centres = pending
        .pop()
        .into_iter()
        .chain([corners])
        .map(triangles::centre);
    centres
        .chain(corners)
        .map(|point| Miss { point, error })
        .collect()
}

/// What lies over a wall, or within `margin` of that, and the rest.
fn split_by_prism(part: Corners, wall: Corners, margin: f64) -> (Vec<DVec3>, Vec<Corners>) {
    let (mut over, mut beside, normal) = (part.to_vec(), Vec::new(), triangles::normal(wall));
    // Without a cut across it, a sharp corner's margin would reach far beyond it.
    let sides = flat::edges(&wall).map(|(from, to)| (from, (to - from).cross(normal)));
    let corners = (0..3).map(|at| {
        let [next, last] =
            [1, 2].map(|step| (wall[at] - wall[(at + step) % 3]).normalize_or_zero());
        (wall[at], next + last)
    });
    for (on, outwards) in sides.chain(corners) {
        let height = |point: DVec3| outwards.normalize_or_zero().dot(point - on) - margin;
        if over.iter().any(|&point| height(point) > 0.0) {
            beside.extend(triangles::fan(&clipped(&over, |point| -height(point))));
            over = clipped(&over, height);
        }
    }
    (over, beside)
}
