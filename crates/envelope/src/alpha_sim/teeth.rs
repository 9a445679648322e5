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

pub fn is_toothed(ring: &[DVec2]) -> bool {
    if ring.len() < 2 * FEWEST_TEETH {
        return false;
    }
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
    tips.len() >= FEWEST_TEETH
        && flat::edges(&tips).all(is_even)
        && points.iter().all(|point| point.length() >= RADII.2)
        && !is_convex(ring)
}

/// An octagon has even tips too.
fn is_convex(ring: &[DVec2]) -> bool {
    flat::area(ring) > 0.99 * flat::area(&geometry::hull_2d(ring.to_vec()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn star(points: u32, root: f64) -> Vec<DVec2> {
        (0..2 * points)
            .map(|step| {
                DVec2::from_angle(TAU * f64::from(step) / f64::from(2 * points))
                    * if step % 2 == 0 { 1.0 } else { root }
            })
            .collect()
    }

    #[test]
    fn many_shallow_teeth_make_a_gear_and_spokes_or_lugs_do_not() {
        assert!(is_toothed(&star(12, 0.75)));
        assert!(!is_toothed(&star(12, 0.3)));
        assert!(!is_toothed(&star(4, 0.75)));
        assert!(!is_toothed(&star(8, (TAU / 16.0).cos())));
    }
}
