//! Draws a face's loops in its surface's parameters, with the face on their left.

use glam::{DVec2, DVec3};

use super::edge::{Chord, PARABOLA};
use super::surface::{ParametricSurface, Pole};

/// Steps along a pole, for a whole turn.
const POLE_STEPS: f64 = 16.0;
/// Edges that meet at a pole within this share of a turn come and go along one line.
const SAME_LINE: f64 = 1e-3;
/// How often a chord may be halved to follow a course that is crooked in the parameters.
const MOST_HALVINGS: usize = 7;

#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub point: DVec3,
    pub uv: DVec2,
    /// From the middle of the line to the next corner, to the middle of the true edge.
    pub sag: DVec2,
    pub fullness: f64,
}

/// A loop. It ends at its first corner moved by `winding`, which is zero or a period.
pub struct Ring {
    pub corners: Vec<Corner>,
    pub winding: DVec2,
}

pub struct Chart<'a> {
    pub surface: &'a ParametricSurface,
    /// How far an edge may stray from a straight line in the parameters.
    pub most_stray: f64,
    /// A point this near to a pole is the pole.
    pub near: f64,
    /// No point of an edge may lie farther off the surface.
    pub astray: f64,
}

impl Corner {
    pub fn plain(point: DVec3, uv: DVec2) -> Self {
        Self {
            point,
            uv,
            sag: DVec2::ZERO,
            fullness: PARABOLA,
        }
    }
}

impl Pole {
    /// The way along it that has the surface on its left.
    pub fn sense(&self) -> f64 {
        if self.is_high == (self.along == 1) {
            1.0
        } else {
            -1.0
        }
    }

    /// Corners from `uv` along the pole, without the one that is `travel` away.
    pub fn corners(
        &self,
        point: DVec3,
        uv: DVec2,
        travel: f64,
        period: f64,
    ) -> impl Iterator<Item = Corner> + use<> {
        let share = if period > 0.0 {
            travel.abs() / period
        } else {
            0.25
        };
        let count = if travel == 0.0 {
            0.0
        } else {
            (POLE_STEPS * share).ceil()
        };
        let step = DVec2::AXES[self.along] * travel / count;
        (0..count as u32).map(move |index| Corner::plain(point, uv + step * f64::from(index)))
    }
}

impl Chart<'_> {
    pub fn ring(&self, chords: &[Chord]) -> Option<Ring> {
        let ring = self.trace(chords, true)?;
        let meets_pole = || {
            chords
                .iter()
                .any(|chord| self.pole_at(chord.start).is_some())
        };
        if ring.winding != DVec2::ZERO && meets_pole() {
            return self
                .trace(chords, false)
                .filter(|other| other.winding == DVec2::ZERO);
        }
        Some(ring)
    }

    /// A loop that leaves a pole the way that it came has gone round it if it is a seam, and not if it is a cusp.
    fn trace(&self, chords: &[Chord], has_seams: bool) -> Option<Ring> {
        let first = chords
            .iter()
            .position(|chord| self.pole_at(chord.start).is_none())?;
        let start = self.locate(chords[first].start, None)?;
        let (mut corners, mut uv) = (Vec::with_capacity(chords.len()), start);
        for index in first..first + chords.len() {
            let (chord, end) = (
                chords[index % chords.len()],
                chords[(index + 1) % chords.len()].start,
            );
            let mut middle = self.locate(chord.middle, Some(uv))?;
            if let Some(pole) = self.pole_at(chord.start) {
                let (along, period) = (pole.along, self.surface.periods[pole.along]);
                let mut travel = middle[along] - uv[along];
                if period > 0.0 {
                    let shift = if has_seams { SAME_LINE } else { -SAME_LINE } * period;
                    travel =
                        pole.sense() * ((pole.sense() * travel - shift).rem_euclid(period) + shift);
                }
                corners.extend(pole.corners(chord.start, uv, travel, period));
                uv[along] += travel;
                middle[along] = uv[along];
            }
            let next = match self.pole_at(end) {
                Some(pole) => {
                    let mut on_pole = middle;
                    on_pole[1 - pole.along] = pole.level;
                    on_pole
                }
                None => self.locate(end, Some(middle))?,
            };
            self.follow(chord, end, [uv, middle, next], MOST_HALVINGS, &mut corners)?;
            uv = next;
        }
        let (periods, moved) = (self.surface.periods, uv - start);
        let winding = DVec2::select(
            periods.cmpgt(DVec2::ZERO),
            (moved / periods).round() * periods,
            DVec2::ZERO,
        );
        // On a surface that touches itself, a loop may come back on the wrong sheet.
        let between = self.surface.at(start + (moved - winding) / 2.0)[0];
        (between.distance(chords[first].start) <= 2.0 * self.astray)
            .then_some(Ring { corners, winding })
    }

    /// Adds the chord, in pieces if the straight line in the parameters strays from it in space.
    fn follow(
        &self,
        chord: Chord,
        end: DVec3,
        [from, middle, to]: [DVec2; 3],
        halvings: usize,
        corners: &mut Vec<Corner>,
    ) -> Option<()> {
        let strays = || {
            let [drawn, true_middle] = [from.midpoint(to), middle].map(|uv| self.surface.at(uv)[0]);
            let along = (end - chord.start).normalize_or_zero();
            (drawn - true_middle).reject_from_normalized(along).length() > self.most_stray
        };
        if self.surface.is_plane() || halvings == 0 || !strays() {
            corners.push(Corner {
                point: chord.start,
                uv: from,
                sag: middle - from.midpoint(to),
                fullness: chord.fullness,
            });
            return Some(());
        }
        // The new corner stays on the chord, which the next face still has whole.
        let half = chord.start.midpoint(end);
        for (start, end, from, to) in [(chord.start, half, from, middle), (half, end, middle, to)] {
            let quarter = self.unwrapped(
                self.surface
                    .locate(start.midpoint(end), Some(from.midpoint(to))),
                from.midpoint(to),
            );
            let piece = Chord {
                start,
                middle: start.midpoint(end),
                fullness: PARABOLA,
                error: chord.error,
            };
            self.follow(piece, end, [from, quarter, to], halvings - 1, corners)?;
        }
        Some(())
    }

    fn pole_at(&self, point: DVec3) -> Option<&Pole> {
        self.surface
            .poles
            .iter()
            .find(|pole| pole.point.distance(point) <= self.near)
    }

    /// Within half a period of `before`.
    fn locate(&self, point: DVec3, before: Option<DVec2>) -> Option<DVec2> {
        let uv = self.surface.locate(point, before);
        let is_on = self.surface.at(uv)[0].distance(point) <= self.astray;
        is_on.then(|| self.unwrapped(uv, before.unwrap_or(uv)))
    }

    fn unwrapped(&self, uv: DVec2, near: DVec2) -> DVec2 {
        let periods = self.surface.periods;
        uv + DVec2::select(
            periods.cmpgt(DVec2::ZERO),
            ((near - uv) / periods).round() * periods,
            DVec2::ZERO,
        )
    }
}
