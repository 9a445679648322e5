//! Feature LOD on one part: the settings that pick features, and what the report says.

mod small;

use std::f64::consts::PI;

use glam::dvec3;
use serde_json::Value;

use super::support::*;
use crate::{Cancel, Engine, Params};
use geometry::model::{Colour, Recipe, Tint};

/// 100 × 60 × 10, with holes of radius 1, 2 and 3 at x = 20, 40 and 60, and a 4 × 4 × 6 boss at 80.
fn plate() -> Piece {
    let stock = Recipe::Unite(vec![
        cuboid([0.0; 3], [100.0, 60.0, 10.0]),
        cuboid([78.0, 28.0, 10.0], [82.0, 32.0, 16.0]),
    ]);
    let drill = |radius: f64| {
        Recipe::cylinder(
            dvec3(20.0 * radius, 30.0, -1.0),
            dvec3(20.0 * radius, 30.0, 11.0),
            radius,
        )
    };
    part(
        "plate",
        &Recipe::Subtract(vec![stock, drill(1.0), drill(2.0), drill(3.0)]),
    )
}

fn reduce(settings: Value) -> Outcome {
    simplify(
        &plate(),
        json!({"method": "feature_lod", "feature_lod": settings}),
    )
}

/// Whether each hole is still there, and then the boss.
fn left(outcome: &Outcome) -> [bool; 4] {
    let held = outcome.holds(
        "plate",
        [
            [20.0, 30.0, 5.0],
            [40.0, 30.0, 5.0],
            [60.0, 30.0, 5.0],
            [80.0, 30.0, 13.0],
        ],
    );
    [!held[0], !held[1], !held[2], held[3]]
}

#[test]
fn lod_0_is_the_block_and_lod_1_the_part() {
    let (plain, whole) = (reduce(json!({"lod": 0})), reduce(json!({"lod": 1})));
    assert_eq!(
        (plain.parts(), whole.parts()),
        (vec![("plate", 6)], vec![("plate", 14)])
    );
    assert_near(plain.volume("plate"), 60_000.0, 1e-9);
    assert_near(whole.volume("plate"), 60_096.0 - 140.0 * PI, 1e-9);
    let facts = |outcome: &Outcome| {
        (
            outcome.report.metrics.lod,
            outcome.report.metrics.contains_original,
        )
    };
    assert_eq!(
        (facts(&plain), facts(&whole)),
        ((Some(0.0), None), (Some(1.0), Some(true)))
    );
}

#[test]
fn the_ranking_decides_what_is_left() {
    // The boss has 96 mm³ and the holes 31, 126 and 283.
    let half = |ranking: Value, additive: f64| {
        left(&reduce(
            json!({"lod": 0.5, "ranking": ranking, "weights": {"additive": additive}}),
        ))
    };
    assert_eq!(half(json!("volume"), 0.8), [false, true, true, false]);
    assert_eq!(half(json!("volume"), 1.2), [false, false, true, true]);
    assert_eq!(
        half(json!("additive_first"), 0.1),
        [false, false, true, true]
    );
    assert_eq!(
        half(json!({"volume": 1, "additive_first": 1}), 0.1),
        [false, false, true, true]
    );
}

#[test]
fn listed_and_small_features_go_whatever_the_level() {
    assert_eq!(
        left(&reduce(
            json!({"lod": 1, "remove_features": ["plate/boss-*"]})
        )),
        [true, true, true, false]
    );
    let outcome = reduce(json!({"lod": 1, "small": {"hole_diameter": 5}}));
    assert_eq!(left(&outcome), [false, false, true, true]);
    assert_eq!(outcome.warnings(), [("lod_out_of_range", "")]);
    assert!(
        outcome.report.warnings[0]
            .message
            .contains("0.000 to 0.500")
    );
}

#[test]
fn kept_features_ports_and_the_outer_boundary_stay() {
    assert_eq!(
        left(&reduce(json!({"lod": 0, "keep_features": ["*hole*"]}))),
        [true, true, true, false]
    );
    assert_eq!(
        left(&reduce(json!({"lod": 0, "ports": [[20, 30, 10]]}))),
        [true, false, false, false]
    );
    assert_eq!(
        left(&reduce(json!({"lod": 0, "protect": ["outer_boundary"]}))),
        [false, false, false, true]
    );
    let outcome = reduce(
        json!({"lod": 0, "keep_features": ["rib-1"], "ports": [{"at": [5, 5, 5], "radius": "1%"}]}),
    );
    assert_eq!(outcome.warnings(), [("pattern_unmatched", ""); 2]);
}

#[test]
fn enclose_fills_the_holes_and_keeps_the_boss() {
    let outcome = reduce(json!({"lod": 0, "enclose": true}));
    assert_eq!(left(&outcome), [false, false, false, true]);
    assert_eq!(outcome.report.metrics.contains_original, Some(true));
    // The holes, over the three silhouettes.
    assert_near(
        outcome.report.metrics.area_error,
        14.0 * PI / (6000.0 - 14.0 * PI + 1024.0 + 624.0),
        0.03,
    );
}

#[test]
fn auto_stops_before_the_feature_that_makes_the_shape() {
    let drill = |x: f64| Recipe::cylinder(dvec3(x, 4.0, -1.0), dvec3(x, 4.0, 11.0), 1.0);
    let window = cuboid([10.0, 10.0, -1.0], [90.0, 50.0, 11.0]);
    let frame = part(
        "frame",
        &Recipe::Subtract(vec![
            cuboid([0.0; 3], [100.0, 60.0, 10.0]),
            window,
            drill(20.0),
            drill(80.0),
        ]),
    );
    assert_near(
        simplify(&frame, json!({"method": "feature_lod"})).volume("frame"),
        28_000.0,
        1e-9,
    );
}

#[test]
fn faces_keep_their_colours() {
    let mut piece = plate();
    let part = piece.part.as_mut().unwrap();
    let shape = kernel::Shape::from_brep(&part.brep).unwrap();
    let is_end = |face: &kernel::Shape| face.to_part().unwrap().bounds.min.x > 99.0;
    let end: Vec<_> = shape.faces().unwrap().into_iter().filter(is_end).collect();
    part.tints = vec![Tint {
        subshape: shape.subshape_numbers(&end).unwrap()[0],
        colour: Colour([1.0, 0.0, 0.0, 1.0]),
    }];

    let outcome = simplify(
        &piece,
        json!({"method": "feature_lod", "feature_lod": {"lod": 0}}),
    );
    let result = outcome.file.tree.parts(0).next().unwrap().1;
    let shape = kernel::Shape::from_brep(&result.brep).unwrap();
    let end: Vec<_> = shape.faces().unwrap().into_iter().filter(is_end).collect();
    assert_eq!(
        result
            .tints
            .iter()
            .map(|tint| tint.subshape)
            .collect::<Vec<_>>(),
        shape.subshape_numbers(&end).unwrap()
    );
}

#[test]
fn a_job_knows_features_by_the_ids_that_an_inspection_gives() {
    let input = Input::of(&plate());
    let inspection = Engine::in_process()
        .inspect(&input.path(), "in.step", &Cancel::default())
        .unwrap();
    let features = &inspection.features[0].features;
    assert_eq!(
        (
            inspection.tree.features,
            features.iter().map(|each| each.rank).collect::<Vec<_>>()
        ),
        (4, vec![1, 2, 3, 4])
    );
    assert_near(features[3].volume, -10.0 * PI, 1e-4);
    let outcome = input.simplify(json!({"method": "feature_lod", "feature_lod": {"lod": 0.75}}));
    assert_eq!(
        outcome.report.components[0]
            .features
            .as_ref()
            .unwrap()
            .removed,
        [features[3].id.clone()]
    );
}

#[test]
fn senseless_settings_name_their_key() {
    for (settings, key) in [
        (json!({"lod": 30}), "feature_lod.lod"),
        (json!({"ranking": {"volume": 0}}), "feature_lod.ranking"),
        (json!({"small": {"hole_diamter": 3}}), "`hole_diameter`"),
        (json!({"ports": [[1, 2]]}), "feature_lod.ports[0]"),
        (
            json!({"keep_features": ["a"], "remove_features": ["A"]}),
            "in both",
        ),
    ] {
        let error = Params::from_value(&json!({"feature_lod": settings}))
            .unwrap_err()
            .to_string();
        assert!(error.contains(key), "{error}");
    }
    let settings = json!({"lod": 0.5, "ranking": {"volume": 2}, "ports": [[1, 2, 3]], "small": {"fillet_radius": "1%"}});
    let params = Params::from_value(
        &json!({"feature_lod": settings, "rules": [{"match": "a", "feature_lod": settings}]}),
    )
    .unwrap();
    assert_eq!(Params::from_value(&json!(params)).unwrap(), params);
}
