//! Settings for single components.

use super::selection::rig;
use super::support::*;

#[test]
fn the_first_rule_that_matches_applies() {
    let rules = json!([{"match": "panel", "method": "cylinder"}, {"match": "pan*", "lock": true}, {"match": "shim", "method": "hull"}]);
    let result = simplify(&rig(), json!({"method": "box", "rules": rules}));
    assert_eq!(
        result.methods(),
        [
            ("rig/rack", "box"),
            ("rig/panel", "cylinder"),
            ("rig/shim", "hull")
        ]
    );
}

#[test]
fn an_earlier_rule_for_an_assembly_beats_a_later_one_for_its_part() {
    let (outer, inner) = (
        json!({"match": "rack", "method": "hull"}),
        json!({"match": "port", "lock": true}),
    );
    let input = Input::of(&rig());
    let outer_first = input.simplify(json!({"method": "box", "rules": [outer, inner]}));
    assert_eq!(
        outer_first.methods()[..2],
        [("rig/rack", "hull"), ("rig/panel", "box")]
    );
    let inner_first = input.simplify(json!({"method": "box", "rules": [inner, outer]}));
    assert_eq!(
        inner_first.methods()[..2],
        [("rig/rack", "hull"), ("rig/rack/card/port", "keep")]
    );
}

#[test]
fn a_locked_part_is_untouched_however_small() {
    let rules = json!([{"match": "panel", "lock": true}]);
    let result = simplify(&rig(), json!({"remove_parts_below": 1e6, "rules": rules}));
    assert_eq!(result.parts(), [("rig/panel", 8)]);
}

#[test]
fn a_rule_sets_the_grouping_and_the_lengths_of_its_component_alone() {
    let rules = json!([{"match": "rack", "group": "part"}, {"match": "shim", "alpha_sim": {"clearance": 1, "feature_size": 3}}]);
    let result = simplify(
        &rig(),
        json!({"method": "box", "alpha_sim": {"feature_size": 2}, "rules": rules}),
    );
    let sizes: Vec<_> = result
        .report
        .components
        .iter()
        .map(|each| each.feature_size.unwrap())
        .collect();
    assert_eq!(sizes, [2.0, 2.0, 2.0, 2.0, 3.0]);
    result.assert_spans("rig/panel", [100.0, 0.0, 0.0], [140.0, 30.0, 5.0]);
    result.assert_spans("rig/shim", [199.0, -1.0, -1.0], [203.0, 3.0, 3.0]);
}
