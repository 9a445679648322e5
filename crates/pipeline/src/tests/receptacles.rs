//! Kept components stay within a cable's reach, or a warning says that they do not.

use glam::dvec3;

use super::support::*;
use geometry::model::Recipe;

/// An 80 × 60 × 40 case less a cavity, with a receptacle standing at z = 28.
fn case_with(cavity: Recipe) -> Piece {
    let case = part(
        "case",
        &Recipe::Subtract(vec![cuboid([0.0; 3], [80.0, 60.0, 40.0]), cavity]),
    );
    let receptacle = part(
        "receptacle",
        &Recipe::cylinder(dvec3(40.0, 30.0, 28.0), dvec3(40.0, 30.0, 36.0), 4.0),
    );
    group(
        "bay",
        [
            group("unit", [case, receptacle]),
            block("frame", [10.0; 3]).at(-50.0, 0.0, 0.0),
        ],
    )
}

fn recessed() -> Piece {
    case_with(Recipe::cylinder(
        dvec3(40.0, 30.0, 28.0),
        dvec3(40.0, 30.0, 41.0),
        6.0,
    ))
}

#[test]
fn a_recess_closes_when_nothing_in_it_is_kept() {
    let result = simplify(&recessed(), json!({"alpha_sim": {"feature_size": 10}}));
    assert_eq!(result.holds("bay/unit", [[40.0, 30.0, 39.0]]), [true]);
    assert_eq!(
        result.warnings(),
        [("connector_not_kept", "bay/unit/receptacle")]
    );
}

#[test]
fn a_kept_receptacle_in_a_recess_is_not_closed_over() {
    let result = simplify(
        &recessed(),
        json!({"keep": ["receptacle"], "alpha_sim": {"feature_size": 10}}),
    );
    let way_in = [[40.0, 30.0, 39.9], [43.9, 30.0, 38.0], [40.0, 30.0, 29.0]];
    assert_eq!(result.holds("bay/unit/unit envelope", way_in), [false; 3]);
    let case = [[40.0, 30.0, 27.9], [46.1, 30.0, 39.9]];
    assert_eq!(result.holds("bay/unit/unit envelope", case), [true; 2]);
    assert_eq!(result.warnings(), []);
    assert_eq!(result.report.metrics.contains_original, Some(true));
}

#[test]
fn a_receptacle_in_a_closed_case_is_reported_as_buried() {
    let result = simplify(
        &case_with(cuboid([3.0; 3], [77.0, 57.0, 37.0])),
        json!({"keep": ["receptacle"]}),
    );
    assert_eq!(
        result.warnings(),
        [("kept_component_buried", "bay/unit/receptacle")]
    );
    assert_eq!(
        result.parts()[..2],
        [("bay/unit/unit envelope", 6), ("bay/unit/receptacle", 3)]
    );
}

#[test]
fn a_receptacle_under_a_box_stand_in_is_reported_as_buried() {
    let result = simplify(
        &recessed(),
        json!({"method": "box", "keep": ["receptacle"], "alpha_sim": {"max_standoff": "100%"}}),
    );
    assert_eq!(
        result.warnings(),
        [("kept_component_buried", "bay/unit/receptacle")]
    );
}

#[test]
fn a_connector_that_is_removed_on_purpose_is_no_warning() {
    assert_eq!(
        simplify(
            &recessed(),
            json!({"method": "box", "remove": ["receptacle"], "alpha_sim": {"max_standoff": "100%"}})
        )
        .warnings(),
        []
    );
}
