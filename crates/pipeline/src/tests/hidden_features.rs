//! Features and cavities that go because they cannot be seen.

use std::f64::consts::PI;

use glam::{DAffine3, DVec3};

use super::support::*;
use geometry::model::Recipe;
use kernel::Shape;

fn upright(x: f64, y: f64, from: f64, to: f64, radius: f64) -> Recipe {
    Recipe::cylinder([x, y, from].into(), [x, y, to].into(), radius)
}

#[test]
fn a_closed_cavity_is_filled() {
    let hollow = Recipe::Subtract(vec![
        cuboid([0.0; 3], [30.0; 3]),
        cuboid([5.0; 3], [10.0; 3]),
        upright(20.0, 20.0, 5.0, 25.0, 4.0),
    ]);
    let input = Input::of(&part("casting", &hollow));
    let result = input.simplify(json!({"method": "keep", "hidden": {}}));
    assert_near(result.volume("casting"), 27_000.0, 1e-9);
    assert_eq!(result.visibility("casting").cavities_filled, 2);
    assert_eq!(result.report.metrics.contains_original, Some(true));
    let without = input.simplify(json!({"method": "keep", "hidden": {"features": false}}));
    assert_eq!(without.parts(), [("casting", 15)]);
}

#[test]
fn a_hidden_boss_stays_if_a_visible_hole_needs_it() {
    // The hole comes from below, and ends in the boss, well above the floor.
    let tapped = Recipe::Subtract(vec![tub(), upright(20.0, 40.0, -1.0, 10.0, 2.0)]);
    let model = group("unit", [part("tub", &tapped), part("lid", &lid())]);
    let result = simplify(&model, json!({"method": "keep", "hidden": {}}));
    let [in_hole, above_it, in_wall] = [[20.0, 40.0, 9.0], [20.0, 40.0, 11.0], [23.0, 40.0, 9.0]];
    assert_eq!(
        result.holds("unit/tub", [in_hole, above_it, in_wall]),
        [false, true, true]
    );
    let went = &result.visibility("unit/tub").features_removed;
    assert!(went.iter().any(|id| id.starts_with("rib")), "{went:?}");
    assert!(went.iter().all(|id| !id.contains("hole")), "{went:?}");
}

#[test]
fn a_hidden_chamfer_stays_if_its_corner_would_stand_out() {
    let core = prism(
        &[
            [0.0, -10.0],
            [40.0, -10.0],
            [40.0, 35.0],
            [35.0, 40.0],
            [0.0, 40.0],
        ],
        40.0,
    );
    let outline = [
        [-1.0, 0.0],
        [41.0, 0.0],
        [41.0, 35.5],
        [35.5, 41.0],
        [-1.0, 41.0],
    ];
    let jacket = prism(&outline, 42.0).moved(DAffine3::from_translation(DVec3::NEG_Z));
    let jacket = Recipe::Subtract(vec![jacket, core.clone()]);
    let drilled = Recipe::Subtract(vec![core, upright(10.0, 20.0, 35.0, 41.0, 2.0)]);
    let model = group("plug", [part("core", &drilled), part("jacket", &jacket)]);
    let result = simplify(&model, json!({"method": "keep", "hidden": {}}));
    // The hole still goes.
    assert_near(result.volume("plug/core"), (2000.0 - 12.5) * 40.0, 1e-9);
}

#[test]
fn the_seat_of_a_flush_inlay_is_not_filled() {
    let inlay = upright(20.0, 20.0, 5.0, 10.0, 6.0);
    let seated = Recipe::Subtract(vec![cuboid([0.0; 3], [40.0, 40.0, 10.0]), inlay.clone()]);
    let model = group("badge", [part("plate", &seated), part("inlay", &inlay)]);
    let result = simplify(&model, json!({"method": "keep", "hidden": {}}));
    assert_near(result.volume("badge/plate"), 16_000.0 - 180.0 * PI, 1e-6);
}

#[test]
fn a_feature_that_barely_shows_goes_below_the_threshold() {
    // A cover leaves a tenth of the pocket's floor open.
    let pocketed = Recipe::Subtract(vec![
        cuboid([0.0; 3], [60.0, 60.0, 10.0]),
        cuboid([20.0, 20.0, 8.0], [40.0, 40.0, 11.0]),
    ]);
    let cover = block("cover", [38.0, 60.0, 1.0]).at(0.0, 0.0, 10.0);
    let input = Input::of(&group("pair", [part("base", &pocketed), cover]));
    let faces = |hidden| {
        input
            .simplify(json!({"method": "keep", "hidden": hidden}))
            .parts()[0]
            .1
    };
    assert_eq!(faces(json!({})), 11);
    assert_eq!(faces(json!({"visible": 0.05})), 11);
    assert_eq!(faces(json!({"visible": 0.2})), 6);
}

/// A core, the tub with a blind hole in its outside, and the lid, as one part.
fn bodies() -> Input {
    let drilled = Recipe::Subtract(vec![tub(), upright(60.0, 20.0, -1.0, 2.0, 1.0)]);
    let recipes = [
        cuboid([45.0, 35.0, 4.0], [55.0, 45.0, 14.0]),
        drilled,
        lid(),
    ];
    let solid = |recipe| {
        kernel::evaluate(recipe, 0.0)
            .unwrap()
            .solids()
            .unwrap()
            .remove(0)
    };
    let solids: Vec<Shape> = recipes.iter().map(solid).collect();
    Input::of(&Piece::of("bodies", &Shape::compound(&solids).unwrap()))
}

#[test]
fn in_the_ranking_hidden_features_go_first_unless_they_are_kept_by_name() {
    let input = bodies();
    let removed = |feature_lod| {
        let params = json!({"method": "feature_lod", "feature_lod": feature_lod, "hidden": {}});
        let mut report = input.simplify(params).report;
        report.components.remove(0).features.unwrap().removed
    };
    // The tiny hole is the least important of the four, and yet the one that stays.
    let went = removed(json!({"lod": 0.75}));
    assert_eq!(went.len(), 3);
    assert!(went.iter().all(|id| !id.contains("hole")), "{went:?}");

    // Ids are those of the file, though the core's faces came before them.
    let unranked = input.simplify(json!({"method": "feature_lod", "feature_lod": {"lod": 0}}));
    let known = &unranked.report.components[0]
        .features
        .as_ref()
        .unwrap()
        .removed;
    assert!(
        went.iter().all(|id| known.contains(id)),
        "{went:?} {known:?}"
    );
    let rib = went.iter().find(|id| id.starts_with("rib")).unwrap();
    assert!(!removed(json!({"lod": 0.75, "keep_features": [rib]})).contains(rib));
}
