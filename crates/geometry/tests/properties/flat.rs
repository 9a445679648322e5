use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, dvec2};
use proptest::prelude::*;

use super::{plane_points, seeded};
use alphasim_geometry::flat::{self, Region};
use alphasim_geometry::model::{Curve, Loop, Segment};

fn square(low: f64, high: f64) -> Vec<DVec2> {
    [(low, low), (high, low), (high, high), (low, high)]
        .map(DVec2::from)
        .to_vec()
}

/// From (1, 0) along a curve to (-1, 0), and straight back.
fn dome(curve: Curve) -> Loop {
    Loop(vec![
        Segment {
            start: DVec2::X,
            curve,
        },
        Segment {
            start: DVec2::NEG_X,
            curve: Curve::Line,
        },
    ])
}

#[test]
fn the_area_of_a_loop_counts_its_bulges_and_has_its_sense() {
    let half_disc = |radius| {
        flat::loop_area(&dome(Curve::Arc {
            centre: DVec2::ZERO,
            radius,
        }))
    };
    assert!(
        (half_disc(1.0) - FRAC_PI_2).abs() < 1e-12 && (half_disc(-1.0) + FRAC_PI_2).abs() < 1e-12
    );
    assert!((flat::loop_area(&Loop::circle(DVec2::ONE, -2.0)) + 4.0 * PI).abs() < 1e-12);
    // Archimedes: a parabola has two thirds of the triangle of its tangents.
    assert!((flat::loop_area(&dome(Curve::Spline(vec![dvec2(0.0, 3.0)]))) - 2.0).abs() < 0.02);
}

#[test]
fn an_arc_sweeps_in_the_sense_of_its_radius() {
    let sweep = |radius, end| flat::sweep(DVec2::ZERO, radius, DVec2::X, end);
    assert_eq!(
        [
            sweep(1.0, DVec2::Y),
            sweep(-1.0, DVec2::Y),
            sweep(1.0, DVec2::X)
        ],
        [FRAC_PI_2, -3.0 * FRAC_PI_2, TAU]
    );
}

#[test]
fn rings_cross_only_where_their_edges_do() {
    assert!(flat::rings_cross(&[square(0.0, 2.0), square(1.0, 3.0)]));
    assert!(!flat::rings_cross(&[square(0.0, 3.0), square(1.0, 2.0)]));
    assert!(!flat::rings_cross(&[square(0.0, 1.0), square(1.0, 2.0)]));
}

#[test]
fn lines_meet_so_far_along_each() {
    // Both pass through (3, 1).
    let shares = flat::lines_meet(
        dvec2(-1.0, 1.0),
        2.0 * DVec2::X,
        dvec2(4.0, 2.0),
        4.0 * DVec2::ONE,
    );
    assert_eq!(shares, [2.0, -0.25]);
}

#[test]
fn a_region_leaves_out_its_holes() {
    let region = Region::new(&[square(0.0, 3.0), square(1.0, 2.0)]);
    assert_eq!(
        [-0.5, 0.5, 1.5, 2.5, 3.5].map(|x| region.contains(dvec2(x, 1.5))),
        [false, true, false, true, false]
    );
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn a_flattened_circle_stays_within_its_deviation(radius in 0.1..500.0, deviation in 0.01..1.0) {
        let ring = flat::flatten(&Loop::circle(DVec2::ZERO, radius), deviation);
        for (a, b) in flat::edges(&ring) {
            prop_assert!((a.length() - radius).abs() < 1e-9 && radius - a.midpoint(b).length() <= deviation);
        }
    }

    #[test]
    fn a_thinned_chain_stays_within_its_tolerance(chain in plane_points(2..40), tolerance in 0.1..40.0) {
        let kept = flat::douglas_peucker(&chain, tolerance);
        prop_assert_eq!((kept[0], kept[kept.len() - 1]), (0, chain.len() - 1));
        for pair in kept.windows(2) {
            for &point in &chain[pair[0]..pair[1]] {
                let nearest = flat::nearest_on_segment(chain[pair[0]], chain[pair[1]], point);
                prop_assert!(nearest.distance(point) <= tolerance + 1e-4);
            }
        }
    }

    #[test]
    fn a_point_is_enclosed_where_the_ring_winds_round_it_oddly(ring in plane_points(3..40), probes in plane_points(20..21)) {
        let region = Region::new(std::slice::from_ref(&ring));
        for probe in probes {
            let angle: f64 = flat::edges(&ring).map(|(a, b)| (a - probe).angle_to(b - probe)).sum();
            prop_assert_eq!(flat::winding(flat::edges(&ring), probe), (angle / TAU).round() as i32);
            let is_odd = (angle / TAU).round() as i64 % 2 != 0;
            prop_assert_eq!((region.contains(probe), flat::encloses(&ring, probe)), (is_odd, is_odd));
        }
    }
}
