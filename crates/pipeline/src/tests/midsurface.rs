//! The `midsurface` method, from file to file.

use std::f64::consts::PI;

use super::support::*;
use geometry::model::Recipe;

fn frame() -> Piece {
    let rod = part(
        "rod",
        &Recipe::cylinder([0.0; 3].into(), [0.0, 0.0, 200.0].into(), 3.0),
    );
    group(
        "frame",
        [
            drilled_plate("plate"),
            rod.at(50.0, 0.0, 0.0),
            block("foot", [10.0; 3]).at(60.0, 0.0, 0.0),
        ],
    )
}

#[test]
fn surfaces_lines_and_solids_go_into_one_file_with_their_labels() {
    let outcome = simplify(
        &frame(),
        json!({"method": "midsurface", "output": {"unit": "in"}}),
    );
    let made = |index: usize| {
        outcome.report.components[index]
            .abstraction
            .clone()
            .unwrap()
    };
    // No feature goes unless it is asked for.
    assert_near(made(0).mid_surfaces[0].area, 1200.0 - 0.5 * PI, 1e-9);
    assert_near(made(1).centre_lines[0].length, 200.0, 1e-9);
    assert_near(made(1).thinned_volume, 1800.0 * PI, 1e-6);
    assert_eq!([0, 1, 2].map(|index| made(index).solids), [0, 0, 1]);

    assert_eq!(outcome.parts(), [("frame/plate", 1), ("frame/foot", 6)]);
    outcome.assert_spans("frame/plate", [0.0, 0.0, 2.5], [40.0, 30.0, 2.5]);
    for label in [
        "'mid-surface 1: thickness 5.000 mm'",
        "'centre-line 1: circle 6.000 x 6.000 mm, area 28.274 mm2'",
    ] {
        assert!(outcome.text.contains(label), "{label}");
    }
    assert_eq!(
        (outcome.report.metrics.contains_original, outcome.warnings()),
        (Some(false), vec![])
    );
}

#[test]
fn a_part_that_it_left_alone_is_contained() {
    let outcome = simplify(&block("foot", [10.0; 3]), json!({"method": "midsurface"}));
    assert_eq!(outcome.report.metrics.contains_original, Some(true));
}

#[test]
fn settings_choose_what_is_thinned_and_which_features_go_first() {
    let params = json!({
        "method": "midsurface",
        "midsurface": {"slenderness": null},
        "feature_lod": {"small": {"hole_diameter": 2}},
    });
    let outcome = simplify(&frame(), params);
    assert_near(outcome.shape("frame/plate").area().unwrap(), 1200.0, 1e-9);
    assert_near(outcome.volume("frame/rod"), 1800.0 * PI, 1e-6);

    let rule =
        json!({"match": "plate", "method": "midsurface", "midsurface": {"max_thickness": 4}});
    let outcome = simplify(&frame(), json!({"method": "box", "rules": [rule]}));
    assert_eq!(outcome.methods()[0], ("frame/plate", "midsurface"));
    assert_eq!(outcome.parts()[0].1, 8);
}
