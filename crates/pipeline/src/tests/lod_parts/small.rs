//! Feature LOD's limits for small fillets and chamfers.

use std::f64::consts::PI;

use glam::{DAffine3, DVec2, dvec2};
use serde_json::Value;

use crate::tests::support::*;
use geometry::model::{Curve, Loop, Recipe, Sketch};

const HEIGHT: f64 = 10.0;
/// The section of a fillet of radius 1 on a square edge.
const ROUND: f64 = 1.0 - PI / 4.0;

/// 100 × 60. Two corners have fillets of radius 2 and 5, and two have chamfers of 2 and 8 mm².
fn plate() -> Piece {
    let corners = [
        [2.0, 0.0],
        [95.0, 0.0],
        [100.0, 5.0],
        [100.0, 58.0],
        [98.0, 60.0],
        [4.0, 60.0],
        [0.0, 56.0],
        [0.0, 2.0],
    ];
    let mut outline = Loop::polygon(corners.map(DVec2::from));
    for (side, centre, radius) in [(7, dvec2(2.0, 2.0), 2.0), (1, dvec2(95.0, 5.0), 5.0)] {
        outline.0[side].curve = Curve::Arc { centre, radius };
    }
    let recipe = Recipe::Extrude {
        frame: DAffine3::IDENTITY,
        sketch: Sketch {
            loops: vec![outline],
        },
        from: 0.0,
        to: HEIGHT,
    };
    part("plate", &recipe)
}

/// At LOD 1, the corners that are left take this area from the outline.
#[track_caller]
fn assert_leaves(small: Value, area: f64) {
    let params = json!({"method": "feature_lod", "feature_lod": {"lod": 1, "small": small}});
    let volume = simplify(&plate(), params).volume("plate");
    assert_near(6000.0 - volume / HEIGHT, area, 1e-6);
}

#[test]
fn fillets_below_a_radius_go_and_chamfers_stay() {
    assert_leaves(json!({"fillet_radius": 1.9}), 29.0 * ROUND + 10.0);
    assert_leaves(json!({"fillet_radius": 2.1}), 25.0 * ROUND + 10.0);
    assert_leaves(json!({"fillet_radius": "0.25 in"}), 10.0);
}

#[test]
fn chamfers_below_a_section_go_and_fillets_stay() {
    assert_leaves(json!({"chamfer_area": 1.9}), 29.0 * ROUND + 10.0);
    assert_leaves(json!({"chamfer_area": 2.1}), 29.0 * ROUND + 8.0);
    assert_leaves(json!({"chamfer_area": 8.1}), 29.0 * ROUND);
}
