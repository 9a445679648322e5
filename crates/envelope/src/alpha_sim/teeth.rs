//! Recognises the outline of a gear, a spline or a knurl. It turns, so the gaps between its teeth
//! are no place for a cable, however wide they are.

use std::f64::consts::TAU;

use glam::DVec2;

use geometry::{Circle, flat};

const FEWEST_TEETH: usize = 8;
/// As shares of the tip radius: beyond the first is a tip, within the second a gap, and the third is the least root.
const RADII: (f64, f64, f64) = (0.985, 0.95, 0.55);
/// The widest pitch may be this many times the mean.
const UNEVEN: f64 = 1.5;

/// The circle around a ring, if the ring is toothed.
pub fn tip_circle(ring: &[DVec2]) -> Option<Circle> {
    (ring.len() >= 2 * FEWEST_TEETH).then_some(())?;
    let Circle { centre, radius } = Circle::enclosing(ring);
    let points: Vec<DVec2> = flat::edges(ring)
        .flat_map(|(a, b)| [a, a.midpoint(b)])
        .map(|point| (point - centre) / radius)
        .collect();
    let telling: Vec<DVec2> = points
        .iter()
        .copied()
        .filter(|point| !(RADII.1..RADII.0).contains(&point.length()))
        .collect();
    let rises = flat::edges(&telling)
        .filter(|(gap, tip)| gap.length() < RADII.1 && tip.length() >= RADII.0);
    let tips: Vec<f64> = rises.map(|(_, tip)| tip.to_angle()).collect();
    let is_even =
        |(from, to): (f64, f64)| (to - from).rem_euclid(TAU) <= UNEVEN * TAU / tips.len() as f64;
    let has_teeth = tips.len() >= FEWEST_TEETH
        && flat::edges(&tips).all(is_even)
        && points.iter().all(|point| point.length() >= RADII.2)
        && !is_convex(ring);
    has_teeth.then_some(Circle { centre, radius })
}

/// An octagon has even tips too.
fn is_convex(ring: &[DVec2]) -> bool {
    flat::area(ring) > 0.99 * flat::area(&geometry::hull_2d(ring.to_vec()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use testing::star;

    #[test]
    fn many_shallow_teeth_make_a_gear_and_spokes_or_lugs_do_not() {
        assert!(tip_circle(&star(12, 1.0, 0.75)).is_some());
        assert!(tip_circle(&star(12, 1.0, 0.3)).is_none());
        assert!(tip_circle(&star(4, 1.0, 0.75)).is_none());
        assert!(tip_circle(&star(8, 1.0, (TAU / 16.0).cos())).is_none());
    }
}
