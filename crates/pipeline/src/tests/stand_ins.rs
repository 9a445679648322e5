//! The box, the cylinder and the hull.

use std::f64::consts::PI;

use glam::DVec3;

use super::support::*;
use geometry::model::Recipe;

/// The faces and the volume of the stand-in for a solid that is turned in space.
#[track_caller]
fn assert_stand_in(recipe: Recipe, params: serde_json::Value, faces: u64, volume: f64) {
    let result = simplify(&part("part", &recipe.moved(tilt())), params.clone());
    assert_eq!(
        result.methods(),
        [("part", params["method"].as_str().unwrap())]
    );
    assert_eq!(result.parts(), [("part", faces)]);
    assert_near(result.volume("part"), volume, 1e-6);
}

fn stepped_shaft() -> Recipe {
    let step = |to: f64, radius: f64| Recipe::cylinder(DVec3::ZERO, DVec3::Z * to, radius);
    Recipe::Unite(vec![step(30.0, 10.0), step(80.0, 4.0)])
}

#[test]
fn the_box_is_the_tightest_in_any_orientation() {
    assert_stand_in(
        prism(&ELL, 10.0),
        json!({"method": "box"}),
        6,
        60.0 * 40.0 * 10.0,
    );
}

#[test]
fn the_box_touches_a_true_cylinder_and_not_its_mesh() {
    assert_stand_in(
        stepped_shaft(),
        json!({"method": "box"}),
        6,
        20.0 * 20.0 * 80.0,
    );
}

#[test]
fn the_cylinder_of_a_shaft_is_its_widest_step() {
    assert_stand_in(
        stepped_shaft(),
        json!({"method": "cylinder"}),
        3,
        PI * 100.0 * 80.0,
    );
    let grown = json!({"method": "cylinder", "alpha_sim": {"clearance": 2}});
    assert_stand_in(stepped_shaft(), grown, 3, PI * 144.0 * 84.0);
}

#[test]
fn the_cylinder_of_a_bar_passes_through_its_corners() {
    let result = simplify(
        &block("bar", [100.0, 6.0, 8.0]),
        json!({"method": "cylinder"}),
    );
    let least = PI * 25.0 * 100.0;
    assert!((least * (1.0 - 1e-9)..least * 1.02).contains(&result.volume("bar")));
}

#[test]
fn the_hull_of_an_ell_bridges_its_notch() {
    let area = 60.0 * 40.0 - 40.0 * 20.0 / 2.0;
    assert_stand_in(prism(&ELL, 10.0), json!({"method": "hull"}), 7, area * 10.0);
}

#[test]
fn the_hull_keeps_to_a_face_budget() {
    let input = Input::of(&part("shaft", &stepped_shaft()));
    let result = input.simplify(json!({"method": "hull", "alpha_sim": {"max_faces": 10}}));
    assert_eq!(result.methods(), [("shaft", "hull")]);
    assert!(result.parts()[0].1 <= 10);
    let exact_hull = PI * 100.0 * 30.0 + PI * 50.0 * (100.0 + 40.0 + 16.0) / 3.0;
    assert!((exact_hull..20.0 * 20.0 * 80.0).contains(&result.volume("shaft")));
}
