//! Where round faces are looked for: behind arcs in the borders of flats, and along straight folds.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::axis::{Axis, circle_through};
use super::{LARGEST_STEP, LEAST_SWEEP, UNEVEN};
use crate::face_recovery::flats::{Flat, Flats};
use crate::face_recovery::net::Net;
use geometry::loops_of;

/// Three points are on some circle; it takes a fourth to show one.
const FEWEST_POINTS: usize = 4;

#[derive(Clone)]
pub struct Seed {
    pub axis: Axis,
    pub radius: f64,
    /// The widest angle that a facet of this face may cover.
    pub step: f64,
    pub triangles: Vec<u32>,
}

pub fn behind_arcs(net: &Net, flats: &Flats, flat: &Flat) -> Vec<Seed> {
    if flat.triangles.len() < FEWEST_POINTS - 1 {
        return Vec::new();
    }
    let across: FxHashMap<[u32; 2], Option<u32>> = flats.border(net, flat).collect();
    let mut seeds = Vec::new();
    for mut ring in loops_of(across.keys().copied()) {
        // An arc is then not cut in two by the ring's start.
        let length = |at: usize| {
            net.point(ring[at])
                .distance(net.point(ring[(at + 1) % ring.len()]))
        };
        let longest = (0..ring.len()).max_by(|&a, &b| length(a).total_cmp(&length(b)));
        ring.rotate_left(longest.unwrap_or(0));
        ring.push(ring[0]);
        let points: Vec<DVec3> = ring.iter().map(|&corner| net.point(corner)).collect();
        let mut start = 0;
        while start + FEWEST_POINTS <= points.len() {
            let Some((mut seed, count)) = longest_arc(&points[start..], flat.normal, net.tolerance)
            else {
                start += 1;
                continue;
            };
            let sides = ring[start..start + count].windows(2);
            seed.triangles = sides.filter_map(|side| *across.get(side)?).collect();
            if seed.axis.sweep(&points[start..start + count]) >= LEAST_SWEEP {
                seeds.push(seed);
            }
            start += count - 1;
        }
    }
    seeds
}

/// From the first point on, with the number of points in it.
fn longest_arc(points: &[DVec3], normal: DVec3, tolerance: f64) -> Option<(Seed, usize)> {
    let arc = |count: usize| {
        let points = points.get(..count)?;
        let (axis, radius) = circle_through(points, normal)?;
        let is_on = |&point: &DVec3| (axis.spoke(point).length() - radius).abs() <= tolerance;
        let mut steps: Vec<f64> = (points.windows(2))
            .map(|pair| axis.spoke(pair[0]).angle_between(axis.spoke(pair[1])))
            .collect();
        steps.sort_by(f64::total_cmp);
        let step = LARGEST_STEP.min(UNEVEN * steps[steps.len() / 2]);
        (points.iter().all(is_on) && steps[steps.len() - 1] <= step).then_some(Seed {
            axis,
            radius,
            step,
            triangles: Vec::new(),
        })
    };
    let (mut best, mut stride) = ((arc(FEWEST_POINTS)?, FEWEST_POINTS), 1);
    while stride > 0 {
        match arc(best.1 + stride) {
            Some(longer) => (best, stride) = ((longer, best.1 + stride), 2 * stride),
            None => stride /= 2,
        }
    }
    Some(best)
}

/// The cylinder on which two triangles would lie if the side between them ran along it.
pub fn along_fold(net: &Net, flats: &Flats, side: [u32; 2], pair: [u32; 2]) -> Option<Seed> {
    let [one, other] = pair.map(|triangle| flats.of(triangle));
    if std::ptr::eq(one, other) || one.normal.dot(other.normal) < LARGEST_STEP.cos() {
        return None;
    }
    let along = net.point(side[1]) - net.point(side[0]);
    let direction = flats.snapped(along.try_normalize()?, net.tolerance / along.length());
    let corners = pair.map(|triangle| net.points_of(triangle));
    let (axis, radius) = circle_through(corners.as_flattened(), direction)?;
    let [a, b] = corners.map(|corners| axis.span(corners, net.tolerance));
    let step = LARGEST_STEP.min(UNEVEN * a.min(b));
    (a.max(b) <= step).then(|| Seed {
        axis,
        radius,
        step,
        triangles: pair.to_vec(),
    })
}
