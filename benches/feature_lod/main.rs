//! Holds feature LOD against ten times what the kernel needs to read and mesh a file, plus a second.
//!
//! `cargo bench --bench feature_lod -- FILE_OR_FOLDER...` runs on those STEP files, and without
//! them on the built-in actuator and gear.

#[path = "../yardstick/mod.rs"]
mod yardstick;

use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::{env, fs};

use serde_json::Value;
use yardstick::{Measured, compile, measure, median};

const MOST_FLOORS: f64 = 10.0;
const GRACE_SECONDS: f64 = 1.0;

fn main() -> ExitCode {
    let folder = tempfile::tempdir().expect("a folder to work in");
    let alphasim = || Command::new(env!("CARGO_BIN_EXE_alphasim"));
    let mut files: Vec<PathBuf> = env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with("--"))
        .flat_map(step_files)
        .collect();
    if files.is_empty() {
        for example in ["actuator", "gear"] {
            let file = folder.path().join(example).with_extension("step");
            measure(alphasim().args(["example", example, "-o"]).arg(&file));
            files.push(file);
        }
    }
    let floor_program = compile("floor", folder.path());
    let (mut missed, mut ratios) = (0, Vec::new());
    println!(
        "{:44}{:>7}{:>7}{:>7}{:>9}{:>9}{:>6}",
        "", "faces", "ratio", "size", "floor s", "job s", "MiB"
    );
    for file in &files {
        let floor = measure(Command::new(&floor_program).arg(file)).seconds;
        let job: Measured = measure(
            alphasim()
                .arg("simplify")
                .arg(file)
                .args(["--lod", "0.3", "--json", "-o"])
                .arg(folder.path().join("light.step")),
        );
        let report: Value = serde_json::from_slice(&job.stdout).expect("a report");
        let [faces, face_ratio, size_ratio] = ["faces_before", "face_ratio", "size_ratio"]
            .map(|name| report["metrics"][name].as_f64().expect("a figure"));
        let is_met = job.seconds < MOST_FLOORS * floor + GRACE_SECONDS;
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        println!(
            "{name:44}{faces:>7}{face_ratio:>7.2}{size_ratio:>7.2}{floor:>9.2}{:>9.2}{:>6} {}",
            job.seconds,
            job.peak_bytes >> 20,
            if is_met { "met" } else { "MISSED" }
        );
        missed += usize::from(!is_met);
        ratios.push(job.seconds / floor);
    }
    println!(
        "median job / floor {:.1}; {} of {} met",
        median(ratios.into_iter()),
        files.len() - missed,
        files.len()
    );
    ExitCode::from(u8::from(missed > 0))
}

fn step_files(argument: String) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(&argument) else {
        return vec![argument.into()];
    };
    let is_step = |path: &PathBuf| {
        path.extension().is_some_and(|ending| {
            ending.eq_ignore_ascii_case("step") || ending.eq_ignore_ascii_case("stp")
        })
    };
    let mut files: Vec<PathBuf> = entries
        .filter_map(|entry| Some(entry.ok()?.path()))
        .filter(is_step)
        .collect();
    files.sort();
    files
}
