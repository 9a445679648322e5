//! Parts that move: what shows in any pose stays, and a swept envelope covers the way.

use glam::{DAffine3, DVec3, dvec3};
use serde_json::Value;

use super::support::*;
use geometry::Solid;
use geometry::model::Recipe;
use testing::{Sampled, witnesses};

/// As in the paper's figure 14: a plate on a piston and two guide rods, drawn in.
fn pneumatic_cylinder() -> Piece {
    let shaft = |y: f64, radius: f64, to: f64| {
        Recipe::cylinder(dvec3(10.0, y, 15.0), dvec3(to, y, 15.0), radius)
    };
    let bores = [
        shaft(12.0, 4.5, 90.0),
        shaft(35.0, 8.5, 90.0),
        shaft(58.0, 4.5, 90.0),
    ];
    let body = Recipe::Subtract(
        [cuboid([0.0; 3], [80.0, 70.0, 30.0])]
            .into_iter()
            .chain(bores)
            .collect(),
    );
    let head = Recipe::Unite(vec![
        cuboid([80.0, 0.0, 0.0], [88.0, 70.0, 30.0]),
        shaft(35.0, 8.0, 84.0),
    ]);
    let rod = part("rod", &shaft(12.0, 4.0, 80.0));
    let slide = group(
        "slide",
        [part("piston", &head), rod.clone(), rod.at(0.0, 46.0, 0.0)],
    );
    group("cylinder", [part("body", &body), slide])
}

#[test]
fn the_cylinder_keeps_its_rods_only_with_the_second_pose() {
    let input = Input::of(&pneumatic_cylinder());
    let at_rest = input.simplify(json!({"method": "keep", "hidden": {}}));
    assert_eq!(
        at_rest.parts(),
        [("cylinder/body", 6), ("cylinder/slide/piston", 6)]
    );

    let poses = json!([[{"match": "slide", "translate": [40, 0, 0]}]]);
    let both = input.simplify(json!({"method": "keep", "hidden": {}, "poses": poses}));
    let faces: Vec<u64> = both.parts().into_iter().map(|(_, faces)| faces).collect();
    assert_eq!(faces, [12, 8, 3, 3]);
    // The result stands as the file has it.
    both.assert_spans(
        "cylinder/slide/piston",
        [10.0, 0.0, 0.0],
        [88.0, 70.0, 30.0],
    );
}

#[test]
fn a_lid_that_swings_open_shows_the_contents() {
    let hinge = json!({"origin": [0, 0, 44], "axis": [0, -1, 0], "degrees": 100});
    let poses = json!([[{"match": "lid", "rotate": hinge}, {"match": "flap", "rotate": hinge}]]);
    let result = simplify(
        &closed_unit(),
        json!({"method": "keep", "hidden": {}, "poses": poses}),
    );
    assert_eq!(result.paths().len(), 3);
    assert_eq!(result.warnings(), [("pattern_unmatched", "")]);
}

/// An L of 60 × 40 × 10 that stands somewhere in the model, beside a block that never moves.
fn swept(poses: Value) -> Outcome {
    let arm = part("arm", &prism(&ELL, 10.0)).at(20.0, 0.0, 0.0);
    let model = group(
        "machine",
        [arm, block("base", [10.0; 3]).at(0.0, 0.0, -50.0)],
    );
    let result = simplify(
        &model,
        json!({"alpha_sim": {"sweep": true}, "poses": poses}),
    );
    assert_eq!(result.warnings(), []);
    assert_near(result.volume("machine/base"), 1000.0, 1e-6);
    result
}

/// `way` gives the motion at each share of it.
#[track_caller]
fn assert_covers(result: &Outcome, way: impl Fn(f64) -> DAffine3) {
    let arm = Outcome::of(part("arm", &prism(&ELL, 10.0)).assembly()).mesh("arm");
    let (points, envelope) = (witnesses(&arm, &arm), result.mesh("machine/arm"));
    let home = DAffine3::from_translation(dvec3(20.0, 0.0, 0.0));
    let envelope = Solid::new(&envelope);
    for step in 0..=47 {
        let motion = way(f64::from(step) / 47.0) * home;
        let moved: Vec<DVec3> = points
            .iter()
            .map(|&at| motion.transform_point3(at))
            .collect();
        assert_eq!(
            envelope.worst_escape(&moved, 0.0, 0.06),
            None,
            "at step {step}"
        );
    }
}

#[test]
fn a_sliding_part_is_covered_all_the_way_and_keeps_its_notch() {
    let result = swept(json!([[{"match": "arm", "translate": [0, 0, 90]}]]));
    assert_covers(&result, |share| {
        DAffine3::from_translation(DVec3::Z * 90.0 * share)
    });
    assert_near(result.volume("machine/arm"), 1600.0 * 100.0, 0.03);
    assert_near(result.report.metrics.volume_before, 17_000.0, 1e-9);
}

#[test]
fn a_turning_part_is_covered_along_its_arc_and_past_half_a_turn() {
    let turn =
        |degrees: f64| json!([{"match": "arm", "rotate": {"axis": [0, 0, 1], "degrees": degrees}}]);
    let result = swept(json!([turn(30.0), turn(240.0)]));
    assert_covers(&result, |share| {
        DAffine3::from_rotation_z((240.0 * share).to_radians())
    });
    // The hub stays free, and so does the sector that the arm never reaches.
    assert_eq!(
        result.holds("machine/arm", [[0.0, 0.0, 5.0], [52.0, -30.0, 5.0]]),
        [false; 2]
    );
}

#[test]
fn the_way_leads_through_the_poses_in_their_order() {
    let shift = |x: f64, z: f64| json!([{"match": "arm", "translate": [x, 0, z]}]);
    let result = swept(json!([shift(0.0, 100.0), shift(150.0, 100.0)]));
    assert_covers(&result, |share| {
        let [up, along] = [2.0 * share, 2.0 * share - 1.0].map(|leg| leg.clamp(0.0, 1.0));
        DAffine3::from_translation(dvec3(150.0 * along, 0.0, 100.0 * up))
    });
    assert_eq!(result.holds("machine/arm", [[125.0, 10.0, 55.0]]), [false]);
}

#[test]
fn poses_that_nothing_uses_give_a_warning() {
    let poses = json!([[{"match": "cube", "translate": [9, 0, 0]}]]);
    let result = simplify(&block("cube", [10.0; 3]), json!({"poses": poses}));
    assert_eq!(result.warnings(), [("poses_unused", "")]);
    assert_near(result.volume("cube"), 1000.0, 1e-9);
}
