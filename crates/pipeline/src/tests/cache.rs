//! A revision costs only what has changed.

use std::fs;

use tempfile::TempDir;

use super::support::*;
use crate::CacheFolder;

fn model(knob: f64, name: &str) -> Piece {
    let knob = block("knob", [knob, 4.0, 4.0]).at(10.0, 10.0, 5.0);
    group(
        name,
        [
            drilled_plate("plate"),
            knob.at(10.0, 10.0, 5.0),
            knob.at(20.0, 10.0, 5.0),
        ],
    )
}

fn run(model: &Piece, params: serde_json::Value, folder: &TempDir) -> Outcome {
    let cache = CacheFolder::open(folder.path(), u64::MAX).unwrap();
    Input::of(model).run_with(params, Some(&cache)).unwrap()
}

fn changed(result: &Outcome) -> &[String] {
    &result.report.revision.as_ref().unwrap().changed
}

#[test]
fn only_the_changed_part_is_simplified_again() {
    for params in [
        json!({}),
        json!({"method": "feature_lod", "feature_lod": {"lod": 0}}),
    ] {
        let folder = TempDir::new().unwrap();
        let first = run(&model(4.0, "a"), params.clone(), &folder);
        assert_eq!(changed(&first), ["a/plate", "a/knob[1]", "a/knob[2]"]);

        let second = run(&model(5.0, "b"), params.clone(), &folder);
        assert_eq!(changed(&second), ["b/knob[1]", "b/knob[2]"], "{params}");
        assert_eq!(second.report.revision.as_ref().unwrap().reused, 1);
        assert!(second.report.components[0].cached);
        assert_eq!(
            second.parts(),
            [("b/plate", 6), ("b/knob[1]", 6), ("b/knob[2]", 6)]
        );
        assert_near(
            second.report.metrics.volume_after,
            6000.0 + 2.0 * 80.0,
            1e-6,
        );
    }
}

#[test]
fn other_entity_numbers_change_nothing_and_other_settings_everything() {
    let folder = TempDir::new().unwrap();
    let mut reordered = model(4.0, "a");
    run(&reordered, json!({}), &folder);
    reordered.children.reverse();
    assert!(changed(&run(&reordered, json!({}), &folder)).is_empty());
    let grown = run(&reordered, json!({"alpha_sim": {"clearance": 1}}), &folder);
    assert_eq!(changed(&grown).len(), 3);
}

#[test]
fn a_damaged_entry_is_made_again() {
    let folder = TempDir::new().unwrap();
    let first = run(&model(4.0, "a"), json!({}), &folder);
    for (number, entry) in fs::read_dir(&folder).unwrap().enumerate() {
        let path = entry.unwrap().path();
        let mut bytes = fs::read(&path).unwrap();
        let middle = bytes.len() / 2;
        bytes[middle] ^= 1;
        fs::write(
            path,
            &bytes[..if number % 2 == 0 { bytes.len() } else { 3 }],
        )
        .unwrap();
    }
    let second = run(&model(4.0, "a"), json!({}), &folder);
    assert_eq!((changed(&second).len(), second.parts()), (3, first.parts()));
    assert!(changed(&run(&model(4.0, "a"), json!({}), &folder)).is_empty());
}

#[test]
fn a_part_that_is_written_many_times_over_is_simplified_once() {
    let copy = |number: u8| {
        drilled_plate(&format!("plate {number}")).at(0.0, 0.0, 10.0 * f64::from(number))
    };
    let result = simplify(&group("stack", (0..4).map(copy)), json!({}));
    let made = result.report.components.iter().filter(|each| !each.cached);
    assert_eq!((made.count(), result.parts().len()), (1, 4));
    assert!(result.report.revision.is_none());
}
