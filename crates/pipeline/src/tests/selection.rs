//! `keep`, `remove`, `group` and `remove_parts_below`.

use super::support::*;

/// A plate of eight faces becomes a box of six, which tells a kept one from a wrapped one.
pub fn rig() -> Piece {
    let card = group(
        "card",
        [
            drilled_plate("board"),
            drilled_plate("port").at(0.0, 0.0, 5.0),
        ],
    );
    let rack = group("rack", [drilled_plate("shelf"), card.at(0.0, 0.0, 5.0)]);
    group(
        "rig",
        [
            rack,
            drilled_plate("panel").at(100.0, 0.0, 0.0),
            block("shim", [2.0; 3]).at(200.0, 0.0, 0.0),
        ],
    )
}

#[test]
fn group_chooses_what_becomes_one_envelope() {
    let input = Input::of(&rig());
    let grouped = |group: &str| input.simplify(json!({"method": "box", "group": group}));
    assert_eq!(
        grouped("submodel").parts(),
        [("rig/rack", 6), ("rig/panel", 6), ("rig/shim", 6)]
    );
    let leaves = [
        "rig/rack/shelf",
        "rig/rack/card/board",
        "rig/rack/card/port",
        "rig/panel",
        "rig/shim",
    ];
    assert_eq!(grouped("part").parts(), leaves.map(|path| (path, 6)));
    assert_eq!(grouped("whole").parts(), [("rig", 6)]);
}

#[test]
fn submodels_are_below_the_first_fork() {
    let result = simplify(
        &group("file", [rig().at(0.0, 0.0, 50.0)]),
        json!({"method": "box"}),
    );
    assert_eq!(
        result.parts(),
        [
            ("file/rig/rack", 6),
            ("file/rig/panel", 6),
            ("file/rig/shim", 6)
        ]
    );
    result.assert_spans("file/rig/rack", [0.0, 0.0, 50.0], [40.0, 30.0, 65.0]);
}

#[test]
fn a_deep_part_is_kept_in_place_and_left_out_of_the_envelope() {
    let input = Input::of(&rig());
    for pattern in ["PORT", "*ort", "rig/rack/card/port", "rack/*/port"] {
        let result = input.simplify(json!({"method": "box", "keep": [pattern]}));
        assert_eq!(
            result.parts()[..2],
            [("rig/rack/rack envelope", 6), ("rig/rack/card/port", 8)]
        );
        result.assert_spans("rig/rack/rack envelope", [0.0; 3], [40.0, 30.0, 10.0]);
        result.assert_spans("rig/rack/card/port", [0.0, 0.0, 10.0], [40.0, 30.0, 15.0]);
        assert_eq!(result.warnings(), []);
    }
}

#[test]
fn a_kept_subassembly_keeps_all_its_parts() {
    let result = simplify(&rig(), json!({"method": "box", "keep": ["card"]}));
    assert_eq!(
        result.parts()[1..3],
        [("rig/rack/card/board", 8), ("rig/rack/card/port", 8)]
    );
}

#[test]
fn a_removed_part_is_neither_written_nor_wrapped() {
    let result = simplify(&rig(), json!({"method": "box", "remove": ["port", "shim"]}));
    assert_eq!(result.parts(), [("rig/rack", 6), ("rig/panel", 6)]);
    result.assert_spans("rig/rack", [0.0; 3], [40.0, 30.0, 10.0]);
    assert!(result.methods().contains(&("rig/rack/card/port", "remove")));
    assert_eq!(result.report.metrics.contains_original, Some(false));
}

#[test]
fn a_removed_part_that_an_envelope_covers_is_still_contained() {
    let result = simplify(&rig(), json!({"method": "box", "remove": ["board"]}));
    assert_eq!(result.report.metrics.contains_original, Some(true));
}

#[test]
fn the_deeper_of_keep_and_remove_decides() {
    let input = Input::of(&rig());
    let result = input.simplify(json!({"method": "box", "keep": ["port"], "remove": ["rack*"]}));
    assert_eq!(
        result.parts(),
        [("rig/rack/card/port", 8), ("rig/panel", 6), ("rig/shim", 6)]
    );
    let result = input.simplify(json!({"method": "box", "keep": ["rack*"], "remove": ["card"]}));
    assert_eq!(
        result.parts(),
        [("rig/rack/shelf", 8), ("rig/panel", 6), ("rig/shim", 6)]
    );
}

#[test]
fn a_component_in_both_lists_is_an_error_that_names_it() {
    let error = Input::of(&rig()).refusal(json!({"keep": ["por*"], "remove": ["*ort"]}));
    assert_eq!(error.code(), "kept_and_removed");
    assert!(error.to_string().contains("rig/rack/card/port"));
}

#[test]
fn each_pattern_that_matches_nothing_is_a_warning() {
    let params = json!({"method": "box", "keep": ["lamp", "port"], "remove": ["fan"], "rules": [{"match": "horn"}]});
    let result = simplify(&rig(), params);
    assert_eq!(result.warnings(), [("pattern_unmatched", ""); 3]);
    for (warning, pattern) in result.report.warnings.iter().zip(["lamp", "fan", "horn"]) {
        assert!(warning.message.contains(pattern));
    }
}

#[test]
fn parts_below_a_volume_go_unless_they_are_kept() {
    let input = Input::of(&rig());
    let has_shim = |params| input.simplify(params).parts().contains(&("rig/shim", 6));
    assert!(has_shim(
        json!({"method": "box", "remove_parts_below": 7.9})
    ));
    assert!(!has_shim(
        json!({"method": "box", "remove_parts_below": 8.1})
    ));
    assert!(has_shim(
        json!({"method": "box", "remove_parts_below": 8.1, "keep": ["shim"]})
    ));
    assert_eq!(
        input.refusal(json!({"remove_parts_below": 6000})).code(),
        "nothing_left"
    );
}
