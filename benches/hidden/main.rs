//! Holds the `hidden` stage against the largest case of the appearance-preserving paper: it has to
//! remove 77% of the faces of the built-in housing, in less time than the kernel takes to read it.
//!
//! `cargo bench --bench hidden -- FILE` runs on that file instead.

#[path = "../yardstick/mod.rs"]
mod yardstick;

use std::env;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use serde_json::Value;
use yardstick::{Measured, compile, measure, median};

const LEAST_REMOVED: f64 = 0.77;
const RUNS: usize = 3;
const PARAMS: &str = r#"{"method": "keep", "hidden": {}}"#;

fn main() -> ExitCode {
    let folder = tempfile::tempdir().expect("a folder to work in");
    let alphasim = || Command::new(env!("CARGO_BIN_EXE_alphasim"));
    let given = env::args().skip(1).find(|word| !word.starts_with("--"));
    let file = given.map(PathBuf::from).unwrap_or_else(|| {
        let file = folder.path().join("housing.step");
        measure(alphasim().args(["example", "housing", "-o"]).arg(&file));
        file
    });
    let floor: Measured = measure(Command::new(compile("floor", folder.path())).arg(&file));
    let last_line = String::from_utf8_lossy(&floor.stdout)
        .lines()
        .last()
        .map(str::parse::<f64>);
    let reading = last_line.and_then(Result::ok).expect("the reading time");
    let (mut reports, mut peak_bytes) = (Vec::<Value>::new(), 0);
    for _ in 0..RUNS {
        let mut command = alphasim();
        command.arg("simplify").arg(&file);
        command.args(["--params", PARAMS, "--json", "-o"]);
        let job = measure(command.arg(folder.path().join("light.step")));
        reports.push(serde_json::from_slice(&job.stdout).expect("a report"));
        peak_bytes = job.peak_bytes.max(peak_bytes);
    }
    let figure = |pointer: &str| {
        let of_run = |report: &Value| report.pointer(pointer)?.as_f64();
        median(reports.iter().map(|each| of_run(each).expect("a figure")))
    };
    for what in ["parts", "faces"] {
        let [before, after] =
            ["before", "after"].map(|side| figure(&format!("/metrics/{what}_{side}")));
        println!("{what:28}{before:>8} to {after}");
    }
    println!(
        "{:28}{:>8}",
        "hidden features",
        figure("/hidden/features_removed")
    );
    println!("{:28}{:>8} MiB", "peak memory", peak_bytes >> 20);
    let [read, mesh, stage] =
        ["read", "mesh", "hidden"].map(|name| figure(&format!("/stages/{name}")));
    let times = [
        ("the kernel reads the file", reading),
        ("the same, with meshing", floor.seconds),
        ("alphasim indexes it", read),
        ("alphasim meshes it", mesh),
        ("the hidden stage", stage),
        ("the whole job", figure("/metrics/seconds")),
    ];
    for (what, seconds) in times {
        println!("{what:28}{seconds:>8.2} s");
    }
    let removed = 1.0 - figure("/metrics/face_ratio");
    let targets = [
        (
            format!("removes {:.1}% of the faces", 100.0 * removed),
            removed >= LEAST_REMOVED,
        ),
        (
            format!("takes {:.2} of the kernel's reading time", stage / reading),
            stage < reading,
        ),
    ];
    yardstick::verdict(&targets)
}
