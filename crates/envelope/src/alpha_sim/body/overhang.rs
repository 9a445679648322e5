//! The places where a body lies farther from the part than is allowed.
//!
//! A blade has next to no volume, but stops a cable as a block does. So the body's surface is
//! sampled, and not the space.

use glam::DVec3;

use super::CellData;
use super::sampled::{Sampled, Walk};
use crate::alpha_sim::free_space::BULGE;
use geometry::Plane;

/// Samples miss the very peak, so they are held to this share of the stand-off.
const MARGIN: f64 = 0.9;
/// And to this share of that again, for each time that a peak was missed there.
const AT_PEAK: f64 = 0.82;
/// Steps along the stand-off where a body is checked, and along the cell where it is only estimated.
const STEPS: (f64, f64) = (4.0, 24.0);
/// In faces: what curing any overhang may cost, and what is added for each square of the stand-off.
const TO_CURE: (f64, f64) = (4.0, 1.0);
/// In faces: what an overhang that is left costs. No shape that the search can reach has as many.
const LEFT: f64 = 2000.0;

#[derive(Clone, Copy)]
pub struct Spot {
    pub at: DVec3,
    /// Its distance, as a share of what is allowed.
    pub share: f64,
    /// In faces.
    weight: f64,
}

#[derive(Clone, Default)]
pub struct Overhang {
    pub spots: Vec<Spot>,
}

impl Overhang {
    pub fn of(body: &Sampled, data: &CellData) -> Self {
        let mut found = Self::default();
        if let Some(walk) = walk(data) {
            body.walk_members(walk, &mut |at| {
                found.spots.extend(spot(at, body, walk, data))
            });
            body.planes
                .iter()
                .for_each(|&plane| found.add_plane(plane, body, data));
        }
        found
    }

    /// For the face that one of its planes makes.
    pub fn add_plane(&mut self, plane: Plane, body: &Sampled, data: &CellData) {
        let bounds = data.cell.bounds;
        if let Some(walk) = walk(data) {
            let points = walk.on_plane(
                plane,
                bounds.grown(BULGE * bounds.diagonal() + data.scales.clearance),
            );
            self.spots
                .extend(points.filter_map(|at| spot(at, body, walk, data)));
        }
    }

    pub fn only(&self, is_left: impl Fn(DVec3) -> bool) -> Self {
        Self {
            spots: self
                .spots
                .iter()
                .filter(|spot| is_left(spot.at))
                .copied()
                .collect(),
        }
    }

    pub fn worst(&self) -> Option<Spot> {
        self.spots
            .iter()
            .copied()
            .max_by(|a, b| a.share.total_cmp(&b.share))
    }

    /// About what it would take to cure.
    pub fn faces(&self) -> f64 {
        let weight: f64 = self.spots.iter().map(|spot| spot.weight).sum();
        if self.spots.is_empty() {
            0.0
        } else {
            TO_CURE.0 + weight
        }
    }
}

/// In faces, for a body or a plan whose worst spot is at this share of what is allowed.
pub fn penalty(worst: f64) -> f64 {
    if worst > 0.0 {
        LEFT * (1.0 + (worst - 1.0).max(0.0).sqrt())
    } else {
        0.0
    }
}

/// None if nothing in the cell can be far.
fn walk(data: &CellData) -> Option<Walk> {
    let (scales, diagonal) = (data.scales, data.cell.bounds.diagonal());
    let fine = (scales.standoff / STEPS.0).max(data.around.voxel() / 2.0);
    (diagonal + scales.clearance > scales.standoff).then(|| Walk {
        step: if data.is_strict {
            fine
        } else {
            fine.max(diagonal / STEPS.1)
        },
        inset: (5.0 * scales.deflection).min(scales.standoff / 50.0),
    })
}

fn spot(at: DVec3, body: &Sampled, walk: Walk, data: &CellData) -> Option<Spot> {
    let scales = data.scales;
    let share = (data.around.gap(at).length() - scales.clearance) / scales.standoff;
    let peaks = data.rules.peaks.iter().flatten();
    let is_at_peak = |peak: &&DVec3| peak.distance(data.around.in_part(at)) < scales.standoff;
    let is_far = match peaks.filter(is_at_peak).count() {
        0 => share > MARGIN && data.around.worth(at) > 0.0,
        misses => share > MARGIN * AT_PEAK.powi(misses as i32),
    };
    (is_far && body.holds(at)).then(|| Spot {
        at,
        share,
        weight: TO_CURE.1 * (walk.step / scales.standoff).powi(2) * (share - 0.7).clamp(0.1, 2.0),
    })
}
