//! A closed B-spline skin that is fitted to sections, then pushed outwards until it holds them.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use crate::alpha_sim::fit::signed_distance;
use crate::alpha_sim::options::Scales;
use geometry::{flat, spline};

/// Poles round the skin, and points on each span between two.
const AROUND: usize = 16;
const PER_SPAN: usize = 5;
const PUSHES: usize = 40;

/// Rows of poles along the loft. Each row is a periodic quadratic B-spline, counter-clockwise.
pub struct Skin {
    rows: Vec<[DVec2; AROUND]>,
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
    /// Least squares to convex sections at even heights, by progressive iteration.
    pub fn through(sections: &[Vec<DVec2>], rows: usize) -> Self {
        let targets: Vec<[DVec2; AROUND]> =
            sections.iter().map(|section| poles_for(section)).collect();
        let last = targets.len() - 1;
        let mut skin = Self {
            rows: (0..rows)
                .map(|row| targets[row * last / (rows - 1)])
                .collect(),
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

    fn row_at(&self, share: f64) -> [DVec2; AROUND] {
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

    pub fn enclose_sections(&mut self, sections: &[Vec<DVec2>], scales: &Scales) -> bool {
        let last = (sections.len() - 1) as f64;
        let lifted = sections
            .iter()
            .enumerate()
            .step_by(2)
            .flat_map(|(slice, section)| {
                let middles = flat::edges(section)
                    .filter(|(a, b)| a.distance(*b) > scales.spacing)
                    .map(|(a, b)| a.midpoint(b));
                section
                    .iter()
                    .step_by(1 + section.len() / 24)
                    .copied()
                    .chain(middles)
                    .map(move |point| point.extend(slice as f64 / last))
            });
        // Only a draft, so it need not settle exactly.
        self.enclose(&lifted.collect::<Vec<_>>(), scales, 4.0 * scales.deflection)
    }

    /// Each point has its share of the way along as z. False if the skin will not settle, or folds.
    pub fn enclose(&mut self, points: &[DVec3], scales: &Scales, tolerance: f64) -> bool {
        // A slanted skin is nearer to a point than its section is, hence more than the clearance.
        let depth = 1.5 * scales.deflection + 1.5 * scales.clearance;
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
            for (row, push) in self.rows.iter_mut().zip(pushes) {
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
    fn spread(&self, push: DVec2, share: f64, place: f64, pushes: &mut [[DVec2; AROUND]]) {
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
        let clamped = |(row, poles): (usize, &[DVec2; AROUND])| {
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

/// Poles for one convex section. They lie on even rays of the section as squeezed into a square, so
/// that the same pole follows the same feature along a taper, and a thin wing has them at its edges.
fn poles_for(section: &[DVec2]) -> [DVec2; AROUND] {
    let (low, high) = flat::extent(section.iter().copied());
    let on_rim = |(a, b): (DVec2, DVec2)| (a.midpoint(b) * a.distance(b), a.distance(b));
    let (moment, length) = flat::edges(section)
        .map(on_rim)
        .fold((DVec2::ZERO, 0.0), |sum, edge| {
            (sum.0 + edge.0, sum.1 + edge.1)
        });
    let centre = moment / length;
    // A long section lies along its own chord, which need not be an axis.
    let wide = usize::from((high - low).y > (high - low).x);
    let farthest = |sense: f64| {
        section
            .iter()
            .copied()
            .max_by(|a, b| (sense * a[wide]).total_cmp(&(sense * b[wide])))
            .unwrap_or(centre)
    };
    let is_slender = flat::area(section) < 0.25 * (high - low).max_element().powi(2);
    let along = if is_slender {
        (farthest(1.0) - farthest(-1.0)).normalize()
    } else {
        DVec2::AXES[wide]
    };
    let x = if wide == 0 { along } else { -along.perp() };
    let (least, most) = flat::extent_along(section, x);

    let rim: [DVec2; AROUND] = std::array::from_fn(|pole| {
        let ray = x.rotate(DVec2::from_angle(TAU * pole as f64 / AROUND as f64) * (most - least));
        let leaving = flat::edges(section).filter(|(a, b)| ray.perp_dot(b - a) > 0.0);
        centre
            + ray
                * leaving
                    .map(|(a, b)| flat::lines_meet(centre, ray, a, b - a)[0])
                    .fold(f64::INFINITY, f64::min)
    });
    // The curve passes each pole at ⅛, ¾, ⅛ of it and its neighbours; this undoes that to first order.
    std::array::from_fn(|pole| {
        rim[pole] * 1.25 - (rim[(pole + 1) % AROUND] + rim[(pole + AROUND - 1) % AROUND]) / 8.0
    })
}
