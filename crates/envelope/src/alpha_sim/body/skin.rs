//! A closed B-spline skin that is fitted to sections, then pushed away from the material until it holds them.

use glam::{DVec2, DVec3};

use super::sections::Outline;
use crate::alpha_sim::fit::signed_distance;
use crate::alpha_sim::options::Scales;
use geometry::{flat, spline};

/// Poles round the skin, and points on each span between two.
pub const AROUND: usize = 16;
const PER_SPAN: usize = 5;
const PUSHES: usize = 40;
/// A skin stays this share of the feature size off the part. Any closer, and proving that it holds
/// the part would take far longer.
const ROOM: f64 = 0.04;

pub type Row = [DVec2; AROUND];

/// Rows of poles along the loft. Each row is a periodic quadratic B-spline, counter-clockwise.
pub struct Skin {
    rows: Vec<Row>,
    /// 1 if the material lies within it, and -1 for a bore.
    sense: f64,
}

/// The poles that bear on a place round the skin, which runs from 0 to `AROUND`.
fn periodic_basis(place: f64) -> [(usize, f64); 3] {
    let (span, along) = (place as usize, place.fract());
    let (before, after) = ((1.0 - along).powi(2) / 2.0, along.powi(2) / 2.0);
    [
        ((span + AROUND - 1) % AROUND, before),
        (span % AROUND, 1.0 - before - after),
        ((span + 1) % AROUND, after),
    ]
}

impl Skin {
    /// Least squares to outlines at even heights, by progressive iteration.
    pub fn through(outlines: &[Outline], rows: usize, sense: f64) -> Self {
        let targets: Vec<Row> = outlines
            .iter()
            .map(|outline| poles_for(&outline.guides))
            .collect();
        let last = targets.len() - 1;
        let mut skin = Self {
            rows: (0..rows)
                .map(|row| targets[row * last / (rows - 1)])
                .collect(),
            sense,
        };
        for _ in 0..25 {
            let mut pulls = vec![([DVec2::ZERO; AROUND], 0.0); rows];
            for (slice, target) in targets.iter().enumerate() {
                let now = skin.row_at(slice as f64 / last as f64);
                for (row, weight) in spline::basis(rows, slice as f64 / last as f64) {
                    (0..AROUND)
                        .for_each(|pole| pulls[row].0[pole] += (target[pole] - now[pole]) * weight);
                    pulls[row].1 += weight;
                }
            }
            for (row, (pull, weight)) in skin.rows.iter_mut().zip(pulls) {
                (0..AROUND).for_each(|pole| row[pole] += pull[pole] / weight);
            }
        }
        skin
    }

    fn row_at(&self, share: f64) -> Row {
        let basis = spline::basis(self.rows.len(), share);
        std::array::from_fn(|pole| {
            basis
                .iter()
                .map(|&(row, weight)| self.rows[row][pole] * weight)
                .sum()
        })
    }

    /// The curve at a share of the way along, as a ring.
    pub fn section(&self, share: f64) -> Vec<DVec2> {
        let row = self.row_at(share);
        let at = |step: usize| {
            periodic_basis(step as f64 / PER_SPAN as f64)
                .iter()
                .map(|&(pole, weight)| row[pole] * weight)
                .sum()
        };
        (0..AROUND * PER_SPAN).map(at).collect()
    }

    pub fn enclose_sections(&mut self, sections: &[Outline], scales: &Scales) -> bool {
        let last = (sections.len() - 1) as f64;
        let lifted = sections.iter().enumerate().step_by(2).flat_map(
            |(slice, Outline { ring: section, .. })| {
                let middles = flat::edges(section)
                    .filter(|(a, b)| a.distance(*b) > scales.spacing)
                    .map(|(a, b)| a.midpoint(b));
                section
                    .iter()
                    .step_by(1 + section.len() / 24)
                    .copied()
                    .chain(middles)
                    .map(move |point| point.extend(slice as f64 / last))
            },
        );
        // Only a draft, so it need not settle exactly.
        self.enclose(&lifted.collect::<Vec<_>>(), scales, 4.0 * scales.deflection)
    }

    /// Each point has its share of the way along as z. False if the skin will not settle, or folds.
    pub fn enclose(&mut self, points: &[DVec3], scales: &Scales, tolerance: f64) -> bool {
        // A slanted skin is nearer to a point than its section is, hence more than the clearance.
        let room = ROOM
            * scales
                .feature_size
                .min(0.1 * scales.diagonal)
                .min(scales.standoff);
        let depth = room.max(1.5 * scales.deflection) + 1.5 * scales.clearance;
        let mut suspects = points.to_vec();
        let mut is_full_check = true;
        for _ in 0..PUSHES {
            let mut pushes = vec![[DVec2::ZERO; AROUND]; self.rows.len()];
            let (mut section, mut outside) = ((f64::NAN, Vec::new()), Vec::new());
            for &point in &suspects {
                if section.0 != point.z {
                    section = (point.z, self.section(point.z));
                    section.1.push(section.1[0]);
                }
                let (height, along, normal) = signed_distance(&section.1, point.truncate());
                let (height, normal) = (height * self.sense, normal * self.sense);
                if height + depth > tolerance {
                    outside.push(point);
                    self.spread(
                        normal * (height + depth),
                        point.z,
                        along * AROUND as f64,
                        &mut pushes,
                    );
                }
            }
            if outside.is_empty() && is_full_check {
                return (0..=8)
                    .all(|step| !flat::rings_cross(&[self.section(f64::from(step) / 8.0)]));
            }
            for (row, push) in self.rows.iter_mut().zip(faired(pushes)) {
                (0..AROUND).for_each(|pole| row[pole] += push[pole]);
            }
            is_full_check = outside.is_empty();
            suspects = if is_full_check {
                points.to_vec()
            } else {
                outside
            };
        }
        false
    }

    /// Shares a push among the poles that bear on a place. Each keeps the largest that it is asked for.
    fn spread(&self, push: DVec2, share: f64, place: f64, pushes: &mut [Row]) {
        for (row, along) in spline::basis(self.rows.len(), share) {
            for (pole, around) in periodic_basis(place) {
                let push = push * (2.2 * along * around).min(1.1);
                if push.length_squared() > pushes[row][pole].length_squared() {
                    pushes[row][pole] = push;
                }
            }
        }
    }

    /// The rows as a recipe wants them. The skin was fitted over `range`, and is drawn out to `ends`.
    pub fn poles(&self, range: [f64; 2], ends: [f64; 2]) -> Vec<Vec<DVec3>> {
        let last = self.rows.len() - 1;
        // At the Greville abscissae, so that height is linear in the parameter.
        let height = |row: usize| match row {
            0 => ends[0],
            _ if row == last => ends[1],
            _ => range[0] + (range[1] - range[0]) * (row as f64 - 0.5) / (last - 1) as f64,
        };
        let clamped = |(row, poles): (usize, &Row)| {
            let seam = poles[AROUND - 1].midpoint(poles[0]);
            [seam]
                .iter()
                .chain(poles)
                .chain(&[seam])
                .map(|pole| pole.extend(height(row)))
                .collect()
        };
        self.rows.iter().enumerate().map(clamped).collect()
    }
}

/// A pole that moved alone would make a ripple, so those before and after it follow most of the way.
fn faired(mut pushes: Vec<Row>) -> Vec<Row> {
    const FOLLOWING: f64 = 0.6;
    let steps = (1..pushes.len()).map(|row| (row - 1, row));
    for (from, to) in steps
        .clone()
        .chain(steps.rev().map(|(before, row)| (row, before)))
    {
        let followed = pushes[from].map(|push| push * FOLLOWING);
        for (push, followed) in pushes[to].iter_mut().zip(followed) {
            if followed.length_squared() > push.length_squared() {
                *push = followed;
            }
        }
    }
    pushes
}

/// The curve passes each pole at ⅛, ¾, ⅛ of it and its neighbours; this undoes that to first order.
fn poles_for(rim: &Row) -> Row {
    std::array::from_fn(|pole| {
        rim[pole] * 1.25 - (rim[(pole + 1) % AROUND] + rim[(pole + AROUND - 1) % AROUND]) / 8.0
    })
}
