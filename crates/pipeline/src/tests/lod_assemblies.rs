//! Feature LOD across parts: quotas, locks, outer parts and contacts.

use serde_json::Value;

use super::support::*;
use geometry::model::Recipe;

fn reduce(model: &Piece, mut params: Value) -> Outcome {
    params["method"] = json!("feature_lod");
    simplify(model, params)
}

fn faces(outcome: &Outcome) -> Vec<u64> {
    outcome.parts().iter().map(|part| part.1).collect()
}

/// Three plates of two holes each, well apart.
fn stack() -> Piece {
    group(
        "stack",
        [
            drilled_plate("a"),
            drilled_plate("b").at(0.0, 0.0, 20.0),
            drilled_plate("c").at(0.0, 0.0, 40.0),
        ],
    )
}

#[test]
fn instances_stay_instances() {
    let plate = drilled_plate("plate");
    let outcome = reduce(
        &group("pair", [plate.clone(), plate.at(0.0, 0.0, 20.0)]),
        json!({"feature_lod": {"lod": 0.5}}),
    );
    assert_eq!((faces(&outcome), outcome.distinct_parts()), (vec![7, 7], 1));
    assert!(outcome.report.components[1].cached);
}

#[test]
fn a_lock_raises_the_lowest_level_and_a_removal_lowers_the_highest() {
    let outcome = reduce(
        &stack(),
        json!({"feature_lod": {"lod": 0}, "remove": ["c"], "rules": [{"match": "a", "lock": true}]}),
    );
    assert_eq!(faces(&outcome), [8, 6]);
    assert_eq!(outcome.warnings(), [("lod_out_of_range", "")]);
    assert!(
        outcome.report.warnings[0]
            .message
            .contains("0.333 to 0.667")
    );
    assert_near(outcome.report.metrics.lod.unwrap(), 1.0 / 3.0, 1e-12);
}

#[test]
fn a_rule_sets_its_own_level_and_the_others_make_up_for_it() {
    let outcome = reduce(
        &stack(),
        json!({"feature_lod": {"lod": 0.667}, "rules": [{"match": "b", "feature_lod": {"lod": 0}}]}),
    );
    assert_eq!(faces(&outcome), [8, 6, 8]);
    let scopes: Vec<_> = outcome
        .report
        .lod_scopes
        .iter()
        .map(|scope| (scope.rule.as_deref(), scope.features))
        .collect();
    assert_eq!(scopes, [(Some("b"), 2), (None, 6)]);
}

#[test]
fn a_rule_mixes_methods() {
    let outcome = reduce(
        &stack(),
        json!({"feature_lod": {"lod": 0.5}, "rules": [{"match": "a", "method": "box"}]}),
    );
    assert_eq!(
        outcome.methods(),
        [
            ("stack/a", "box"),
            ("stack/b", "feature_lod"),
            ("stack/c", "feature_lod")
        ]
    );
    assert_eq!(faces(&outcome), [6, 7, 7]);
}

#[test]
fn outer_parts_are_preserved_and_may_not_be_removed() {
    let corners = [
        drilled_plate("low"),
        drilled_plate("inner").at(50.0, 50.0, 50.0),
        drilled_plate("high").at(100.0, 100.0, 100.0),
    ];
    let (input, settings) = (
        Input::of(&group("all", corners)),
        json!({"lod": 0, "preserve_outer_parts": true}),
    );
    assert_eq!(
        faces(&input.simplify(json!({"method": "feature_lod", "feature_lod": settings}))),
        [8, 6, 8]
    );
    let small = input.simplify(
        json!({"method": "feature_lod", "feature_lod": settings, "remove_parts_below": 10_000}),
    );
    assert_eq!(small.parts(), [("all/low", 8), ("all/high", 8)]);
    let error =
        input.refusal(json!({"method": "feature_lod", "feature_lod": settings, "remove": ["low"]}));
    assert_eq!(error.code(), "kept_and_removed");
}

#[test]
fn a_part_keeps_one_of_the_posts_that_it_stands_on() {
    let post = |x: f64, side: f64| cuboid([x, 10.0, 5.0], [x + side, 10.0 + side, 9.0]);
    let base = part(
        "base",
        &Recipe::Unite(vec![
            cuboid([0.0; 3], [60.0, 30.0, 5.0]),
            post(5.0, 3.0),
            post(20.0, 4.0),
            post(50.0, 6.0),
        ]),
    );
    let input = Input::of(&group(
        "unit",
        [base, block("board", [30.0, 30.0, 2.0]).at(0.0, 0.0, 9.0)],
    ));
    let posts = |protect: Value| {
        let outcome = input.simplify(
            json!({"method": "feature_lod", "feature_lod": {"lod": 0, "protect": protect}}),
        );
        outcome.holds(
            "unit/base",
            [[6.0, 11.0, 7.0], [21.0, 11.0, 7.0], [51.0, 11.0, 7.0]],
        )
    };
    assert_eq!(posts(json!([])), [false, true, false]);
    assert_eq!(posts(json!(["contacts"])), [true, true, false]);
}
