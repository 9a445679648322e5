//! Feature histories as input.

use std::f64::consts::PI;
use std::io::{Cursor, Write};

use serde_json::Value;

use super::support::*;

fn input(features: Value) -> Input {
    Input::holding(json!({"name": "part", "history": features}).to_string())
}

fn cuboid(name: &str, op: &str, min: [i32; 3], max: [i32; 3]) -> Value {
    json!({"name": name, "op": op, "box": {"min": min, "max": max}})
}

fn volume(features: Value) -> f64 {
    input(features)
        .simplify(json!({"method": "keep"}))
        .volume("part")
}

/// The survey's example. F1 takes 9,000, of which F2 gives 4,000 back; F3 takes 1,200, and F4 gives 600 back.
fn survey() -> Input {
    input(json!([
        cuboid("F0", "add", [0, 0, 0], [100, 60, 20]),
        cuboid("F1", "subtract", [10, 10, 10], [40, 40, 20]),
        cuboid("F2", "add", [15, 15, 10], [35, 35, 50]),
        cuboid("F3", "subtract", [60, 20, 14], [80, 30, 20]),
        cuboid("F4", "add", [60, 20, 14], [70, 30, 30]),
    ]))
}

#[test]
fn each_ranking_gives_the_surveys_levels() {
    let at = |ranking: &str, lod: f64| {
        let outcome = survey().simplify(
            json!({"method": "feature_lod", "feature_lod": {"lod": lod, "ranking": ranking}}),
        );
        let removed = outcome.report.components[0]
            .features
            .as_ref()
            .unwrap()
            .removed
            .join(" ");
        (
            outcome.volume("part").round(),
            removed,
            outcome.report.metrics.contains_original,
        )
    };
    assert_eq!(
        at("volume", 0.0),
        (120_000.0, "F3 F4 F1 F2".into(), Some(false))
    );
    assert_eq!(at("volume", 0.5), (127_000.0, "F3 F4".into(), Some(false)));
    assert_eq!(
        at("additive_first", 0.5),
        (133_000.0, "F3 F1".into(), Some(true))
    );
    assert_eq!(
        at("additive_first", 1.0),
        (127_400.0, String::new(), Some(true))
    );
}

#[test]
fn features_are_kept_and_removed_by_name_and_enclose_takes_only_cuts() {
    let lod = |settings: Value| {
        survey().simplify(json!({"method": "feature_lod", "feature_lod": settings}))
    };
    assert_near(
        lod(json!({"lod": 0, "keep_features": ["F3"]})).volume("part"),
        118_800.0,
        1e-9,
    );
    assert_near(
        lod(json!({"lod": 1, "remove_features": ["F2"]})).volume("part"),
        111_400.0,
        1e-9,
    );
    let enclosed = lod(json!({"lod": 0, "enclose": true}));
    assert_near(enclosed.volume("part"), 133_000.0, 1e-9);
    assert_eq!(
        (
            enclosed.report.metrics.contains_original,
            enclosed.warnings()
        ),
        (Some(true), vec![])
    );
}

#[test]
fn a_history_goes_through_the_other_methods() {
    assert_near(
        survey().simplify(json!({"method": "box"})).volume("part"),
        100.0 * 60.0 * 50.0,
        1e-6,
    );
    for method in ["alpha_sim", "hull", "cylinder"] {
        assert_eq!(
            survey()
                .simplify(json!({"method": method}))
                .report
                .metrics
                .contains_original,
            Some(true)
        );
    }
    let hollow = input(json!([
        cuboid("a", "add", [0; 3], [30; 3]),
        cuboid("b", "subtract", [10; 3], [20; 3])
    ]));
    for method in ["keep", "feature_lod"] {
        assert_near(
            hollow
                .simplify(json!({"method": method, "hidden": {}}))
                .volume("part"),
            27_000.0,
            1e-9,
        );
    }
    let in_inches = hollow.simplify(json!({"method": "keep", "input": {"unit": "in"}}));
    assert_near(in_inches.volume("part"), 26_000.0 * 25.4f64.powi(3), 1e-9);
}

#[test]
fn sketches_are_extruded_and_revolved() {
    // Clockwise, closed by its first corner, with half a disc on one side.
    let outline = json!([[0, 0], [0, 20], [30, 20], {"through": [40, 10]}, [30, 0], [0, 0]]);
    let sketch = json!({"outline": outline, "holes": [{"centre": [10, 10], "radius": 3}]});
    let extrude = json!([{"op": "add", "extrude": {"sketch": sketch, "from": [0, 5, 0], "to": [0, 9, 0], "x": [0, 0, 1]}}]);
    assert_near(volume(extrude.clone()), 4.0 * (600.0 + 41.0 * PI), 1e-9);
    let extruded =
        input(extrude).simplify(json!({"method": "feature_lod", "feature_lod": {"lod": 0}}));
    assert_near(extruded.volume("part"), 4.0 * (600.0 + 50.0 * PI), 1e-9);
    assert!(extruded.holds("part", [[10.0, 7.0, 39.0]])[0]);

    let ring = json!({"outline": [[0, 10], [5, 10], [5, 14], [0, 14]]});
    for (degrees, share) in [
        (json!(null), 1.0),
        (json!(90), 0.25),
        (json!(300), 5.0 / 6.0),
    ] {
        let revolve =
            json!({"sketch": ring, "from": [0, 0, 0], "to": [0, 0, 1], "degrees": degrees});
        assert_near(
            volume(json!([{"op": "add", "revolve": revolve}])),
            share * 5.0 * PI * 96.0,
            1e-9,
        );
    }
}

#[test]
fn a_step_solid_comes_from_the_same_zip() {
    let step = json!({"file": "Parts/boss.step", "rotate": {"axis": [0, 1, 0], "degrees": -90}, "translate": [20, 10, 10]});
    let history = json!({"history": [cuboid("base", "add", [0; 3], [50, 50, 10]), {"name": "boss", "op": "add", "step": step}]});
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [
        (
            "parts/BOSS.step",
            Input::of(&block("boss", [30.0, 4.0, 5.0])).text(),
        ),
        ("mount.json", history.to_string()),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    let packed = Input::holding(zip.finish().unwrap().into_inner());
    packed
        .simplify(json!({"method": "keep"}))
        .assert_spans("mount", [0.0; 3], [50.0, 50.0, 40.0]);
    let plain = packed.simplify(json!({"method": "feature_lod", "feature_lod": {"lod": 0}}));
    assert_near(plain.volume("mount"), 25_000.0, 1e-9);
    assert!(
        Input::holding(history.to_string())
            .refusal(json!({}))
            .to_string()
            .contains("in one ZIP")
    );
}

#[test]
fn a_faulty_history_is_told_where_and_why() {
    let extrude = |sketch: Value| json!([{"op": "add", "extrude": {"sketch": sketch, "from": [0, 0, 0], "to": [0, 0, 1]}}]);
    let cube = cuboid("a", "add", [0; 3], [1; 3]);
    let cases = [
        (json!([]), "at least one feature"),
        (
            json!([{"op": "cut"}]),
            "`history[0].op`: unknown variant `cut`",
        ),
        (json!([{"op": "add", "bx": 1}]), "unknown field `bx`"),
        (json!([{"op": "add"}]), "exactly one of"),
        (
            json!([cube, cube]),
            "`history[1]` (\"a\"): an earlier feature has the same",
        ),
        (
            json!([cuboid("a", "add", [0; 3], [1, 0, 1])]),
            "`max` must be above `min`",
        ),
        (
            json!([cube, cuboid("b", "subtract", [0; 3], [2; 3])]),
            "take away all",
        ),
        (
            json!([{"op": "add", "cylinder": {"from": [0, 0, 0], "to": [0, 0, 1e300], "radius": 1}}]),
            "beyond",
        ),
        (
            json!([{"op": "add", "cylinder": {"from": [0, 0, 0], "to": [0, 0, 1], "radius": -1}}]),
            "`radius` must",
        ),
        (
            extrude(json!({"outline": [[0, 0], [1, 1], [1, 0], [0, 2]]})),
            "crosses itself",
        ),
        (extrude(json!({"outline": [[0, 0], [1, 1]]})), "no area"),
        (
            extrude(json!({"outline": [[0, 0], {"through": [1, 0]}, [2, 0], [1, 1]]})),
            "in line",
        ),
        (
            extrude(
                json!({"outline": {"centre": [0, 0], "radius": 1}, "holes": [{"centre": [5, 0], "radius": 1}]}),
            ),
            "inside the outline",
        ),
        (extrude(json!({"outline": "square"})), "a list of corners"),
    ];
    for (features, expected) in cases {
        let error = input(features).refusal(json!({}));
        assert!(
            error.code() == "invalid_history" && error.to_string().contains(expected),
            "{error}"
        );
    }
    for text in [
        r#"{"history": [{"op": "add", "box""#,
        "// by hand\n{\"history\": []}",
    ] {
        let error = Input::holding(text).refusal(json!({}));
        assert!(error.to_string().contains("not valid JSON"), "{error}");
    }
    assert_eq!(
        Input::holding(r#"{"history": [{"by": "PLM"}]}"#)
            .refusal(json!({}))
            .code(),
        "not_step"
    );
}
