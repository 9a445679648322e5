//! How a job grows with a mock-up, what a revision costs, and what very many tiny parts cost.
//!
//! Each figure is from one run of `cargo bench --bench large_assembly`. With `-- gigabyte` the
//! mock-up is eight times as large, and has 50,000 parts.

#[allow(dead_code, reason = "nothing here is nested")]
#[path = "../../tests/program/support/entities.rs"]
mod entities;
mod writer;
#[path = "../yardstick/mod.rs"]
mod yardstick;

use std::fs;
use std::process::{Command, ExitCode};

use serde_json::Value;
use writer::{Plate, assembly};
use yardstick::{Measured, compile, measure, median};

/// The distinct panels, and the instances of all of them.
const MOCK_UP: (usize, usize) = (500, 5_000);
const GIGABYTE: (usize, usize) = (4_000, 50_000);
const CHIPS: usize = 1600;

/// Two rows of rivet holes, a hole that a cable passes, and two bosses. No two are alike.
fn panel(number: usize, thickness: f64, instances: usize) -> Plate {
    const RIVETS: usize = 68;
    let (length, width) = (300.0 + 0.1 * number as f64, 120.0 + (number % 7) as f64);
    let rivet = |at: usize| {
        [
            10.0 + 4.1 * (at / 2) as f64,
            if at.is_multiple_of(2) {
                6.0
            } else {
                width - 6.0
            },
            1.2,
        ]
    };
    let place = |at: usize| {
        [
            400.0 * at as f64,
            150.0 * (number % 25) as f64,
            60.0 * (number / 25) as f64,
        ]
    };
    Plate {
        name: format!("panel {number}"),
        size: [length, width, thickness],
        holes: (0..2 * RIVETS)
            .map(rivet)
            .chain([[150.0, 60.0, 25.0]])
            .collect(),
        bosses: vec![[50.0, 60.0, 15.0], [250.0, 60.0, 12.0]],
        places: (0..instances).map(place).collect(),
    }
}

/// A board, and chips of which each is a product of its own, in 40 sizes.
fn board() -> impl Iterator<Item = Plate> {
    let plate = |name: String, size: [f64; 3], place: [f64; 3]| Plate {
        name,
        size,
        holes: vec![[0.3, 0.3, 0.1]],
        bosses: Vec::new(),
        places: vec![place],
    };
    let chip = move |number: usize| {
        let (column, row) = ((number % 40) as f64, (number / 40) as f64);
        plate(
            format!("chip {number}"),
            [1.0 + 0.05 * column, 0.8, 0.5],
            [4.0 * column + 2.0, 3.0 * row + 2.0, 1.6],
        )
    };
    (0..CHIPS)
        .map(chip)
        .chain([plate("board".into(), [164.0, 124.0, 1.6], [0.0; 3])])
}

fn main() -> ExitCode {
    let folder = tempfile::tempdir().expect("a folder to work in");
    let input = folder.path().join("in.step");
    let simplify = |file: String, options: &[&str]| {
        fs::write(&input, &file).expect("room for the model");
        let mut command = Command::new(env!("CARGO_BIN_EXE_alphasim"));
        command
            .current_dir(&folder)
            .args(["simplify", "in.step", "-o", "out.step", "--json"]);
        let job = measure(command.args(options));
        let report: Value = serde_json::from_slice(&job.stdout).expect("a report");
        let [parts, before, after] =
            ["parts_before", "faces_before", "faces_after"].map(|name| &report["metrics"][name]);
        assert_eq!(report["metrics"]["contains_original"], true);
        println!(
            "{:>6.1} MB, {parts} parts, {before} faces to {after}: {:.2} s, {:.2} s of CPU, {} MiB {options:?}",
            file.len() as f64 / 1e6,
            job.seconds,
            job.cpu_seconds,
            job.peak_bytes >> 20
        );
        job
    };
    let is_gigabyte = std::env::args().any(|argument| argument == "gigabyte");
    let (distinct, placed) = if is_gigabyte { GIGABYTE } else { MOCK_UP };
    let mock_up = |count: usize, first_thickness: f64| {
        assembly((0..count).map(|number| {
            let thickness = if number == 0 { first_thickness } else { 4.0 };
            panel(
                number,
                thickness,
                (number + 1) * placed / distinct - number * placed / distinct,
            )
        }))
    };
    let tenth = simplify(mock_up(distinct / 10, 4.0), &["--cache", "tenth"]);
    let cache = ["--cache", "whole", "--cache-size", "8192"];
    let whole = simplify(mock_up(distinct, 4.0), &cache);
    let revision = simplify(mock_up(distinct, 5.0), &cache);
    let chips = simplify(assembly(board()), &[]);
    let floor = compile("floor", folder.path());
    let reading = median((0..3).map(|_| {
        let printed = measure(Command::new(&floor).arg(&input)).stdout;
        String::from_utf8_lossy(&printed)
            .lines()
            .last()
            .and_then(|line| line.parse().ok())
            .expect("the time of the reading")
    }));

    let memory = |job: &Measured| job.peak_bytes as f64 / f64::from(1 << 30);
    let targets = [
        (
            "memory of the whole, GiB",
            memory(&whole),
            if is_gigabyte { 4.0 } else { 2.0 },
        ),
        (
            "CPU time, whole / tenth",
            whole.cpu_seconds / tenth.cpu_seconds,
            12.0,
        ),
        (
            "memory, whole / tenth",
            memory(&whole) / memory(&tenth),
            12.0,
        ),
        (
            "time, revision / whole",
            revision.seconds / whole.seconds,
            0.15,
        ),
        (
            "time, board / the kernel's reading",
            chips.seconds / reading,
            3.0,
        ),
    ];
    yardstick::all_under(&targets)
}
