//! Where to divide curves, so that their chords stay near them.

use std::f64::consts::FRAC_PI_4;

use glam::DVec3;

/// The most that a curve may turn within one chord, in radians.
pub const ANGLE: f64 = 1.02 * FRAC_PI_4;
/// Such an arc stands off its chord by this share of the chord's length.
const RISE: f64 = 0.1;
const MOST_HALVINGS: usize = 10;
const MOST_CHORDS: f64 = 65_536.0;
/// A wiggle of less than this share of the tolerance, or of the curve's size, gets no point however sharply it turns.
const NOISE: (f64, f64) = (0.05, 0.002);

/// The equal chords that an arc needs.
pub fn chords(radius: f64, sweep: f64, tolerance: f64) -> usize {
    let step = (2.0 * (1.0 - tolerance / radius).max(0.0).acos()).min(ANGLE);
    (sweep.abs() / step).ceil().clamp(1.0, MOST_CHORDS) as usize
}

/// Few parameters that serve several curves at once. `stations` run from the first to the last,
/// and are so close that no curve does anything surprising between them.
pub fn divide<const N: usize>(
    stations: &[f64],
    at: impl Fn(f64) -> [DVec3; N],
    tolerance: f64,
) -> Vec<f64> {
    let mut dense: Vec<(f64, [DVec3; N])> = Vec::with_capacity(2 * stations.len());
    let mut pending: Vec<_> = stations.iter().rev().map(|&t| (t, at(t), 0)).collect();
    while let Some((t, points, halvings)) = pending.pop() {
        if let Some(&(before, from)) = dense.last() {
            let (half, middle) = (before.midpoint(t), at(before.midpoint(t)));
            if halvings < MOST_HALVINGS && rise(&from, &middle, &points).0 > tolerance / 2.0 {
                pending.extend([(t, points, halvings + 1), (half, middle, halvings + 1)]);
                continue;
            }
            dense.push((half, middle));
        }
        dense.push((t, points));
    }
    let size = |(_, points): &(f64, [DVec3; N])| points[0].distance(dense[0].1[0]);
    let noise = (NOISE.0 * tolerance).min(NOISE.1 * dense.iter().map(size).fold(0.0, f64::max));

    // Douglas and Peucker's simplification, but by halves, which spaces the points evenly.
    let (mut kept, mut ends) = (vec![0], vec![dense.len().saturating_sub(1)]);
    while let (Some(&from), Some(&to)) = (kept.last(), ends.last()) {
        let is_off = |between: &(f64, [DVec3; N])| {
            let (height, steepness) = rise(&dense[from].1, &between.1, &dense[to].1);
            height > tolerance || (steepness > RISE && height > noise)
        };
        if to > from + 1 && dense[from + 1..to].iter().any(is_off) {
            ends.push(from.midpoint(to));
        } else {
            kept.extend(ends.pop());
        }
    }
    kept.into_iter()
        .filter_map(|at| Some(dense.get(at)?.0))
        .collect()
}

/// The most that a middle point stands off its chord: as a length, and as a share of the chord's.
fn rise<const N: usize>(from: &[DVec3; N], middle: &[DVec3; N], to: &[DVec3; N]) -> (f64, f64) {
    (0..N).fold((0.0, 0.0), |(height, steepness), curve| {
        let (chord, offset) = (to[curve] - from[curve], middle[curve] - from[curve]);
        let along = chord.dot(offset) / chord.length_squared().max(f64::MIN_POSITIVE);
        let own = offset.distance(chord * along.clamp(0.0, 1.0));
        (own.max(height), (own / chord.length()).max(steepness))
    })
}
