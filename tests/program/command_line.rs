//! The commands, used as they should be.

use serde_json::json;

use crate::support::{Desk, step};

#[test]
fn simplify_prints_a_summary_and_writes_a_file_that_reads_back() {
    let desk = Desk::with(&step::gearbox());
    let outcome = desk.run("simplify in.step -o out.STP --method box --keep bolt");
    assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""));
    let summary = outcome
        .stdout
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    for fact in [
        "Wrote out.STP",
        "Faces 40 18 45.0%",
        "Contains the original yes, proven to 0.01 mm",
        "3 box",
        "warning:",
        "bolt",
    ] {
        assert!(summary.contains(fact), "{fact} is not in: {summary}");
    }
    assert_eq!(desk.json("inspect out.STP --json")["faces"], 18);
}

#[test]
fn flags_override_and_extend_a_parameter_file() {
    let desk = Desk::with(&step::gearbox());
    desk.write(
        "p.json",
        r#"{"method": "box", "group": "whole", "keep": ["nut"]}"#,
    );
    let report = desk.json(
        "simplify in.step -o out.step --json --params @p.json \
         --method alpha_sim --group part --feature-size 0.5in --remove PLUG",
    );
    let components = report["components"].as_array().unwrap();
    let named = |path| {
        components
            .iter()
            .find(|component| component["path"] == path)
            .unwrap()
    };
    assert_eq!(named("gearbox/wheel")["feature_size"], 12.7);
    assert_eq!(named("gearbox/nut")["method"], "keep");
    assert_eq!(named("gearbox/plug")["method"], "remove");
}

#[test]
fn inspect_draws_the_tree() {
    let desk = Desk::with(&step::gearbox());
    let text = desk.run("inspect in.step").stdout;
    for line in [
        "40 faces in 3 parts",
        "gearbox  (40 faces)",
        "├─ nut  (8 faces, sub-model)",
        "└─ plug",
    ] {
        assert!(text.contains(line), "{line} is not in:\n{text}");
    }
    let file = desk.json("inspect in.step --json");
    let plain = desk.json("inspect in.step --no-features --json");
    assert_eq!(
        (&plain["faces"], &plain["features"]),
        (&json!(40), &json!([]))
    );
    assert_eq!(plain["tree"]["children"][1]["path"], "gearbox/nut");
    assert_eq!(
        (&file["schema"], &file["unit"]),
        (&json!("ap214"), &json!("mm"))
    );
}

#[test]
fn an_example_can_be_simplified() {
    let desk = Desk::with("");
    assert_eq!(desk.run("example gear -o in.step").status, Some(0));
    let metrics = &desk.json("simplify in.step -o out.step --json")["metrics"];
    assert!(metrics["face_ratio"].as_f64().unwrap() < 1.0);
    assert_eq!(metrics["contains_original"], true);
}
