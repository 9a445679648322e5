//! `alpha_sim.keep_holes`.

use std::f64::consts::PI;

use glam::dvec3;
use proptest::prelude::*;

use super::support::*;
use geometry::model::Recipe;

fn drill(x: f64, y: f64, from: f64, diameter: f64) -> Recipe {
    Recipe::cylinder(dvec3(x, y, from), dvec3(x, y, 9.0), diameter / 2.0)
}

/// 100 × 40 × 5, with two mounting holes of 4.2, a blind one of 4.2 that is 3 deep, and two rivet holes of 4.8.
fn plate() -> Piece {
    let through = [(10.0, 4.2), (90.0, 4.2), (30.0, 4.8), (70.0, 4.8)]
        .map(|(x, diameter)| drill(x, 20.0, -1.0, diameter));
    let solid = [
        cuboid([0.0; 3], [100.0, 40.0, 5.0]),
        drill(50.0, 20.0, 2.0, 4.2),
    ];
    part("plate", &Recipe::Subtract([&solid[..], &through].concat()))
}

proptest! {
    #![proptest_config(testing::seeded(3))]

    #[test]
    fn mounting_holes_stay_as_cylinders_while_larger_rivet_holes_go(motion in testing::motions()) {
        let params = json!({"alpha_sim": {"feature_size": 8, "keep_holes": [{"diameter": 4.2}]}});
        let result = simplify(&group("all", [plate().placed(motion)]), params);
        assert_near(result.volume("all/plate"), 20_000.0 - PI * 2.1 * 2.1 * 13.0, 1e-6);
        prop_assert_eq!(result.parts(), [("all/plate", 10)]);
        prop_assert_eq!((result.warnings(), result.report.metrics.contains_original), (vec![], Some(true)));
    }
}

#[test]
fn a_point_picks_one_hole_which_keeps_its_size_under_a_clearance() {
    let holes = json!([{"diameter": 4.5, "tolerance": 0.31, "near": [68, 22, 5]}]);
    let result = simplify(
        &plate(),
        json!({"method": "box", "alpha_sim": {"clearance": 1, "keep_holes": holes}}),
    );
    assert_near(
        result.volume("plate"),
        (102.0 * 42.0 - PI * 2.4 * 2.4) * 7.0,
        1e-6,
    );
    assert_eq!(
        result.holds("plate", [[70.0, 20.0, 2.0], [30.0, 20.0, 2.0]]),
        [false, true]
    );
}

#[test]
fn a_hole_that_cannot_stay_and_a_size_that_is_not_there_are_warnings() {
    let bolted = group(
        "joint",
        [plate(), part("bolt", &drill(10.0, 20.0, -1.0, 4.0))],
    );
    let holes = json!([{"diameter": 4.2}, {"diameter": 6}]);
    let result = simplify(
        &bolted,
        json!({"method": "box", "group": "whole", "alpha_sim": {"keep_holes": holes, "max_standoff": 50}}),
    );
    assert_eq!(
        result.warnings(),
        [("hole_not_kept", "joint"), ("pattern_unmatched", "")]
    );
    assert_eq!(
        result.holds("joint", [[10.0, 20.0, 2.0], [90.0, 20.0, 8.5]]),
        [true, false]
    );
}
