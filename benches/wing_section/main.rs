//! Times each stage of a job on the wing section, and holds the whole against its targets.
//!
//! `cargo bench` takes the median of five runs, and `cargo bench --bench wing_section -- N` of N.
//! The floor is the time that the kernel alone needs to read the file and mesh it (`yardstick/`).

#[path = "../yardstick/mod.rs"]
mod yardstick;

use std::env;
use std::process::{Command, ExitCode};

use serde_json::Value;
use yardstick::{Measured, compile, measure, median};

const MOST_FLOORS: f64 = 3.0;
const MOST_MEBIBYTES: u64 = 1024;
const STAGES: [&str; 5] = ["read", "mesh", "simplify", "write", "check"];

fn main() -> ExitCode {
    let runs = env::args()
        .find_map(|argument| argument.parse::<usize>().ok())
        .unwrap_or(5)
        .max(1);
    let folder = tempfile::tempdir().expect("a folder to work in");
    let alphasim = |arguments: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_alphasim"));
        measure(command.current_dir(&folder).args(arguments.split(' ')))
    };
    alphasim("example wing-section -o wing.step");
    let floor_program = compile("floor", folder.path());

    // In turns, so that a busy spell of the machine slows both.
    let (floors, jobs): (Vec<Measured>, Vec<Measured>) = (0..runs)
        .map(|_| {
            let floor = measure(Command::new(&floor_program).arg(folder.path().join("wing.step")));
            (
                floor,
                alphasim("simplify wing.step -o light.step --keep *receptacle* --json"),
            )
        })
        .unzip();
    let reports: Vec<Value> = jobs
        .iter()
        .map(|job| serde_json::from_slice(&job.stdout).expect("a report"))
        .collect();

    let metrics = &reports[0]["metrics"];
    println!(
        "wing section, {} faces to {}; median of {runs}",
        metrics["faces_before"], metrics["faces_after"]
    );
    for stage in STAGES {
        let seconds = reports
            .iter()
            .map(|report| report["stages"][stage].as_f64().expect("a time"));
        println!("  {stage:<10}{:>7.2} s", median(seconds));
    }
    let [job, floor] = [&jobs, &floors].map(|runs| median(runs.iter().map(|run| run.seconds)));
    let mebibytes = jobs
        .iter()
        .map(|job| job.peak_bytes >> 20)
        .max()
        .unwrap_or(0);
    println!("whole job   {job:>7.2} s");
    println!("floor       {floor:>7.2} s");
    yardstick::verdict(&[
        (
            format!("job / floor {:>7.2}      under {MOST_FLOORS}", job / floor),
            job < MOST_FLOORS * floor,
        ),
        (
            format!("peak memory {mebibytes:>7} MiB  under {MOST_MEBIBYTES}"),
            mebibytes < MOST_MEBIBYTES,
        ),
    ])
}
