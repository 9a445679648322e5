//! Times each stage of a job on the wing section, and holds the whole against its targets.
//!
//! `cargo bench` takes the median of five runs, and `cargo bench --bench wing_section -- N` of N.
//! The floor is the time that the kernel alone needs to read the file and mesh it (`floor.cpp`).

mod measure;

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use measure::{Measured, measure};
use serde_json::Value;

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
    let floor_program = compile_floor(folder.path());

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
    let (is_quick, is_small) = (job < MOST_FLOORS * floor, mebibytes < MOST_MEBIBYTES);
    let verdict = |is_met: bool| if is_met { "met" } else { "MISSED" };
    println!("whole job   {job:>7.2} s");
    println!("floor       {floor:>7.2} s");
    println!(
        "job / floor {:>7.2}      under {MOST_FLOORS}: {}",
        job / floor,
        verdict(is_quick)
    );
    println!(
        "peak memory {mebibytes:>7} MiB  under {MOST_MEBIBYTES}: {}",
        verdict(is_small)
    );
    ExitCode::from(u8::from(!(is_quick && is_small)))
}

/// Against the same Open CASCADE as the program, which the build script found.
fn compile_floor(folder: &Path) -> PathBuf {
    let program = folder.join("floor");
    let mut compiler = Command::new(env::var_os("CXX").unwrap_or("c++".into()));
    compiler.args(["-O2", "-std=c++17", "-isystem", env!("OCCT_INCLUDE")]);
    compiler.arg(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/benches/wing_section/floor.cpp"
    ));
    compiler.arg(concat!("-L", env!("OCCT_INCLUDE"), "/../../lib"));
    compiler.args(
        env!("OCCT_TOOLKITS")
            .split(' ')
            .map(|toolkit| format!("-l{toolkit}")),
    );
    measure(compiler.arg("-o").arg(&program));
    program
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}
