//! What levels cost. The levels of a 200-feature history have to be extracted at least 10 times faster
//! than by Booleans, and five LODs of a STEP assembly have to cost under twice one.
//!
//! `cargo bench --bench levels -- FILE` takes that assembly in place of the wing section.

mod history;
#[path = "../yardstick/mod.rs"]
mod yardstick;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use serde_json::{Value, json};
use yardstick::{compile, measure, median};

const RUNS: usize = 3;
/// The middle one is the level that is also made alone.
const LODS: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];
const LEAST_SPEED_UP: f64 = 10.0;
const MOST_FOR_FIVE: f64 = 2.0;

fn main() -> ExitCode {
    let folder = tempfile::tempdir().expect("a folder to work in");
    let (speed_up, for_five) = (of_a_history(folder.path()), of_an_assembly(folder.path()));
    let targets = [
        (
            format!("on average a level is extracted {speed_up:.1} times faster than by Booleans"),
            speed_up >= LEAST_SPEED_UP,
        ),
        (
            format!("five LODs cost {for_five:.2} times one"),
            for_five < MOST_FOR_FIVE,
        ),
    ];
    yardstick::verdict(&targets)
}

/// The Booleans get the features of each level in their own order, which is their easiest case.
/// Both sides are timed up to a checked solid whose faces on one surface are joined.
fn of_a_history(folder: &Path) -> f64 {
    let (features, file) = (history::features(), folder.join("history.json"));
    let json = json!({"history": Vec::from_iter(features.iter().map(history::Feature::json))});
    fs::write(&file, json.to_string()).expect("room for the history");
    let (booleans, lines) = (compile("booleans", folder), folder.join("level.txt"));
    let (mut from_cells, mut by_booleans) = (0.0, 0.0);
    for lod in LODS {
        let (_, report) = simplify(
            &file,
            &json!({"method": "feature_lod", "feature_lod": {"lod": lod}}),
            folder,
            1,
        );
        let (component, stages) = (&report["components"][0], &report["stages"]);
        let removed = component["features"]["removed"]
            .as_array()
            .expect("a list of features");
        let kept = features
            .iter()
            .filter(|feature| !removed.contains(&json!(feature.name)));
        fs::write(&lines, kept.map(history::Feature::line).collect::<String>())
            .expect("room for the level");
        let printed =
            String::from_utf8(measure(Command::new(&booleans).arg(&lines)).stdout).expect("text");
        let figures: Vec<f64> = printed
            .split_whitespace()
            .map(|word| word.parse().expect("a number"))
            .collect();
        let figure = |name: &str| component["metrics"][name].as_f64().expect("a figure");
        assert!(
            (figure("volume_after") / figures[0] - 1.0).abs() < 1e-4,
            "the two ways disagree at LOD {lod}"
        );
        let extracting = component["features"]["seconds"].as_f64().expect("a time");
        println!(
            "LOD {lod}: {:>3} features, {:.2} s by Booleans, {extracting:.2} s from cells, {:.2} s with writing and measuring; the cells took {:.2} s",
            features.len() - removed.len(),
            figures[1],
            figure("seconds"),
            stages["read"].as_f64().expect("a figure")
        );
        from_cells += extracting;
        by_booleans += figures[1];
    }
    by_booleans / from_cells
}

fn of_an_assembly(folder: &Path) -> f64 {
    let given = env::args().skip(1).find(|word| !word.starts_with("--"));
    let file = given.map(PathBuf::from).unwrap_or_else(|| {
        let file = folder.join("wing.step");
        measure(
            alphasim()
                .args(["example", "wing-section", "-o"])
                .arg(&file),
        );
        file
    });
    let ratio = |what: &str, one: Value, five: Value, runs: usize| {
        let [one, five] = [one, five].map(|params| simplify(&file, &params, folder, runs).0);
        println!("one {what} {one:.2} s, five {five:.2} s");
        five / one
    };
    let sizes = json!({"alpha_sim": {"levels": [160, 80, 40, 20, 10]}});
    ratio(
        "feature size",
        json!({"alpha_sim": {"feature_size": 10}}),
        sizes,
        1,
    );
    let lod = |settings: Value| json!({"method": "feature_lod", "feature_lod": settings});
    ratio(
        "LOD",
        lod(json!({"lod": LODS[2]})),
        lod(json!({"levels": LODS})),
        RUNS,
    )
}

/// The median time, and the last report.
fn simplify(file: &Path, params: &Value, folder: &Path, runs: usize) -> (f64, Value) {
    let run = |_| {
        let mut command = alphasim();
        command
            .arg("simplify")
            .arg(file)
            .args(["--params", &params.to_string(), "--json", "-o"]);
        measure(command.arg(folder.join("light.step")))
    };
    let jobs: Vec<_> = (0..runs).map(run).collect();
    let report = serde_json::from_slice(&jobs[runs - 1].stdout).expect("a report");
    (median(jobs.iter().map(|job| job.seconds)), report)
}

fn alphasim() -> Command {
    Command::new(env!("CARGO_BIN_EXE_alphasim"))
}
