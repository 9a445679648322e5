//! α-SIM's parameters reach the method, in the model's axes.

use std::f64::consts::FRAC_PI_2;

use glam::DAffine3;

use super::support::*;
use crate::Example;
use geometry::Solid;
use geometry::model::Recipe;
use testing::{Sampled, witnesses};

/// The L, 30 high, with a pinhole so that it is not passed on.
fn bracket() -> Piece {
    let ell = prism(&ELL, 30.0);
    part(
        "bracket",
        &Recipe::Subtract(vec![ell, cuboid([10.0, 10.0, -1.0], [10.5, 10.5, 31.0])]),
    )
}

fn extruded(planes: serde_json::Value) -> serde_json::Value {
    json!({"alpha_sim": {"planes": planes, "splits": "none", "shapes": ["extrude"]}})
}

#[test]
fn only_the_planes_that_are_given_are_projected_on() {
    let input = Input::of(&bracket());
    assert_near(
        input.simplify(extruded(json!(["xy"]))).volume("bracket"),
        1600.0 * 30.0,
        1e-6,
    );
    assert_near(
        input
            .simplify(extruded(json!(["xz", "yz"])))
            .volume("bracket"),
        2400.0 * 30.0,
        1e-6,
    );
}

#[test]
fn planes_are_in_the_models_axes_for_each_instance() {
    let on_its_side = DAffine3::from_rotation_x(FRAC_PI_2);
    let model = group(
        "pair",
        [bracket().at(100.0, 0.0, 0.0), bracket().placed(on_its_side)],
    );
    let result = simplify(&model, extruded(json!(["xy"])));
    assert_near(result.volume("pair/bracket[1]"), 1600.0 * 30.0, 1e-6);
    assert_near(result.volume("pair/bracket[2]"), 2400.0 * 30.0, 1e-6);
}

#[test]
fn an_auxiliary_plane_may_lie_askew() {
    let model = group("model", [bracket().placed(tilt())]);
    let result = simplify(&model, extruded(json!([tilt().matrix3.z_axis.to_array()])));
    assert_near(result.volume("model"), 1600.0 * 30.0, 1e-6);
}

#[test]
fn a_split_frees_what_no_projection_shows() {
    let model = group("model", [bracket().at(0.0, 500.0, 0.0)]);
    let mut params = extruded(json!(["xz"]));
    assert_near(
        simplify(&model, params.clone()).volume("model"),
        2400.0 * 30.0,
        1e-6,
    );
    params["alpha_sim"]["splits"] = json!([{"origin": [0, 520, 0], "normal": [0, 1, 0]}]);
    let result = simplify(&model, params);
    assert_near(result.volume("model"), 1600.0 * 30.0, 1e-6);
    assert_eq!(result.parts(), [("model/bracket", 8)]);
}

#[test]
fn max_faces_is_met_and_costs_volume() {
    let input = Input::example(Example::Actuator);
    let [tight, loose] = [6, 20].map(|most| {
        let result =
            input.simplify(json!({"keep": ["receptacle"], "alpha_sim": {"max_faces": most}}));
        let (path, faces) = result.parts()[0];
        assert!(faces <= most, "{faces} faces for a budget of {most}");
        assert_eq!(result.report.metrics.contains_original, Some(true));
        result.volume(path)
    });
    assert!(loose < tight);
}

#[test]
fn clearance_holds_everywhere_and_adds_no_more_than_it_must() {
    let result = simplify(&bracket(), json!({"alpha_sim": {"clearance": "3mm"}}));
    let (original, envelope) = (
        Outcome::of(bracket().assembly()).mesh("bracket"),
        result.mesh("bracket"),
    );
    assert_eq!(
        Solid::new(&envelope).worst_escape(&witnesses(&original, &original), 3.0, 0.06),
        None
    );
    let with_sharp_corners = (66.0 * 46.0 - 40.0 * 20.0) * 36.0;
    assert_near(result.volume("bracket"), with_sharp_corners, 0.02);
}
