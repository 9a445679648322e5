//! Several results from one run, and the differences between them.

use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

use super::support::*;
use crate::params::Format;
use crate::{Cancel, Delivery, Engine, Params, Report, Rewrite, Run, level_path};

struct Levels {
    folder: TempDir,
    report: Report,
}

impl Levels {
    fn of(model: &Piece, params: Value) -> Self {
        let (input, folder) = (Input::of(model), TempDir::new().unwrap());
        let run = Run {
            input: &input.path(),
            output: &folder.path().join("out.step"),
            name: "in.step",
            params: &Params::from_value(&params).unwrap(),
            cancel: &Cancel::default(),
            cache: None,
            progress: &|_| (),
        };
        Self {
            report: Engine::in_process().deliver(&run, Delivery::Exact).unwrap(),
            folder,
        }
    }

    fn path(&self, level: usize) -> PathBuf {
        level_path(&self.folder.path().join("out.step"), level)
    }

    fn faces(&self) -> Vec<u64> {
        let in_file = |level: usize| {
            read(&self.path(level))
                .parts()
                .iter()
                .map(|part| part.1)
                .sum()
        };
        let faces: Vec<u64> = (0..self.report.levels.len()).map(in_file).collect();
        assert!(
            self.report
                .levels
                .iter()
                .map(|level| &level.metrics.faces_after)
                .eq(&faces)
        );
        faces
    }

    fn difference(&self, level: usize, since: usize) -> Option<Outcome> {
        let (result, since, output) = (
            self.path(level),
            self.path(since),
            self.folder.path().join("difference"),
        );
        let rewrite = Rewrite {
            result: &result,
            since: Some(&since),
            format: Format::Step,
            title: "in",
            output: &output,
        };
        (Engine::in_process()
            .rewrite(&rewrite, &Cancel::default())
            .unwrap())
        .then(|| read(&output))
    }
}

fn read(path: &Path) -> Outcome {
    Outcome::read(path, Report::default())
}

fn rack() -> Piece {
    let plate = drilled_plate("plate");
    group(
        "rack",
        [
            plate.clone(),
            plate.at(0.0, 0.0, 20.0),
            block("foot", [10.0; 3]).at(60.0, 0.0, 0.0),
        ],
    )
}

#[test]
fn lods_come_in_the_order_given_and_the_last_is_the_result() {
    let levels = Levels::of(
        &rack(),
        json!({"method": "feature_lod", "feature_lod": {"levels": [1, 0]}}),
    );
    assert_eq!(levels.faces(), [22, 18]);
    assert_eq!(levels.report.metrics.faces_after, 18);
    let reached = levels
        .report
        .levels
        .iter()
        .map(|level| (level.metrics.lod, level.metrics.contains_original));
    assert_eq!(
        Vec::from_iter(reached),
        [(Some(1.0), Some(true)), (Some(0.0), None)]
    );
}

#[test]
fn feature_sizes_close_holes_and_a_size_of_its_own_is_the_result() {
    let levels = Levels::of(
        &rack(),
        json!({"alpha_sim": {"levels": ["3 mm", 0.3], "feature_size": 2}}),
    );
    assert_eq!(levels.faces(), [18, 22]);
    assert_eq!(levels.report.components[0].feature_size, Some(2.0));
    assert!(
        levels
            .report
            .levels
            .iter()
            .all(|level| level.metrics.contains_original == Some(true))
    );
}

#[test]
fn a_difference_has_only_the_parts_that_changed_each_at_its_path() {
    let params = json!({"method": "feature_lod", "keep": ["plate[1]"], "feature_lod": {"levels": [0, 0.5, 1]}});
    let levels = Levels::of(&rack(), params);
    let difference = levels.difference(0, 2).unwrap();
    assert_eq!(difference.parts(), [("rack/plate[2]", 6)]);
    difference.assert_spans("rack", [0.0, 0.0, 20.0], [40.0, 30.0, 25.0]);
    assert!(!difference.text.contains("foot") && levels.difference(0, 1).is_none());
}

#[test]
fn detail_and_abstraction_are_chosen_separately() {
    let levels = Levels::of(
        &rack(),
        json!({"method": "midsurface", "feature_lod": {"levels": [0, 1]}}),
    );
    for (level, area) in levels
        .report
        .level_reports
        .iter()
        .zip([1200.0, 1200.0 - 0.5 * std::f64::consts::PI])
    {
        assert_near(
            level.components[0]
                .abstraction
                .as_ref()
                .unwrap()
                .mid_surfaces[0]
                .area,
            area,
            1e-9,
        );
    }
    assert!(
        levels
            .difference(1, 0)
            .unwrap()
            .text
            .contains("'mid-surface 1: thickness 5.000 mm'")
    );
}
