//! The mass properties in the report, against the formulas for a cuboid.

use glam::{DAffine3, DMat3, DVec3, dvec3};

use super::support::*;

/// Of a cuboid about its centre.
fn inertia(mass: f64, size: DVec3) -> DMat3 {
    DMat3::from_diagonal(mass / 12.0 * (size.length_squared() - size * size))
}

#[track_caller]
fn assert_tensor(found: [[f64; 3]; 3], expected: DMat3) {
    let found = DMat3::from_cols_array_2d(&found);
    assert!(
        found.abs_diff_eq(expected, 1e-7 * expected.x_axis.x),
        "{found} for {expected}"
    );
}

#[test]
fn a_tilted_block_has_the_tensor_of_the_formula_in_the_models_axes() {
    let size = dvec3(10.0, 20.0, 40.0);
    let model = group(
        "rig",
        [
            block("block", size.into()).placed(tilt()),
            block("other", [1.0; 3]),
        ],
    );
    let report = simplify(&model, json!({"method": "cylinder", "density": 2700})).report;
    let found = report.components[0].mass_properties.clone().unwrap();
    assert_near(found.volume, 8000.0, 1e-9);
    assert_near(found.mass.unwrap(), 0.0216, 1e-9);
    let centre = tilt().transform_point3(size / 2.0);
    assert!(centre.abs_diff_eq(found.centre_of_gravity.into(), 1e-7));
    let turned = |tensor: DMat3| tilt().matrix3 * tensor * tilt().matrix3.transpose();
    assert_tensor(found.inertia, turned(inertia(8000.0, size)));
    assert_tensor(found.mass_inertia.unwrap(), turned(inertia(0.0216, size)));
}

fn two_cubes() -> Input {
    let second = block("lead", [10.0; 3]).placed(DAffine3::from_translation(DVec3::X * 10.0));
    Input::of(&group("bar", [block("cork", [10.0; 3]), second]))
}

#[test]
fn two_cubes_make_one_bar_and_without_a_density_it_has_no_mass() {
    let report = two_cubes()
        .simplify(json!({"group": "whole", "remove": ["lead"]}))
        .report;
    let whole = report.mass_properties.unwrap();
    assert_tensor(whole.inertia, inertia(2000.0, dvec3(20.0, 10.0, 10.0)));
    assert_near(whole.centre_of_gravity[0], 10.0, 1e-9);
    assert_eq!((whole.mass, whole.mass_inertia), (None, None));
}

#[test]
fn a_rule_gives_a_component_its_own_density() {
    let rules = json!([{"match": "lead", "density": 9000}]);
    let report = two_cubes()
        .simplify(json!({"density": 1000, "rules": rules}))
        .report;
    let whole = report.mass_properties.unwrap();
    assert_near(whole.mass.unwrap(), 0.01, 1e-9);
    assert_near(whole.centre_of_gravity[0], 14.0, 1e-9);
    // 1 g at 9 mm and 9 g at 1 mm, besides the cubes' own.
    assert_near(
        whole.mass_inertia.unwrap()[2][2],
        0.081 + 0.009 + 0.01 * 200.0 / 12.0,
        1e-9,
    );
}

#[test]
fn what_is_hidden_still_weighs() {
    let result = simplify(
        &closed_unit(),
        json!({"method": "keep", "hidden": {}, "density": 1000}),
    );
    let core = result.report.components[2]
        .mass_properties
        .as_ref()
        .unwrap();
    assert_near(core.mass.unwrap(), 0.001, 1e-9);
    let whole = result.report.mass_properties.unwrap();
    assert_near(whole.volume, result.report.metrics.volume_before, 1e-9);
}

#[test]
fn a_solid_that_holds_more_than_its_box_is_named() {
    let sound = Input::of(&block("block", [10.0; 3]));
    let text = sound.text();
    let shell = &text[text.find("CLOSED_SHELL").unwrap()..];
    let faces = &shell[shell.find('#').unwrap()..shell.find(')').unwrap()];
    let doubled = Input::holding(text.replace(faces, &format!("{faces},{faces}")));
    let params = json!({"method": "box"});
    assert_eq!(sound.simplify(params.clone()).warnings(), []);
    assert_eq!(
        doubled.simplify(params).warnings(),
        [("impossible_volume", "block")]
    );
}
