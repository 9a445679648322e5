//! What very many instances cost: flat, nested, under many patterns, and to another tenant's job.
//!
//! Each figure is from one run of `cargo bench --bench instances`, or is the median of three for short jobs.

#[path = "../../tests/program/support/entities.rs"]
mod entities;
mod served;
#[allow(dead_code, reason = "only one solid is needed here")]
#[path = "../large_assembly/writer.rs"]
mod writer;
#[path = "../yardstick/mod.rs"]
mod yardstick;

use std::fs;
use std::process::{Command, ExitCode};

use entities::{File, Point, Product};
use serde_json::{Value, json};
use writer::Plate;
use yardstick::{all_under, measure, median};

const PITCH: f64 = 20.0;

/// A square head with a round shank.
fn bolt(file: &mut File, head: f64) -> Product {
    let solid = file.solid(&Plate {
        name: String::new(),
        size: [8.0, 8.0, head],
        holes: Vec::new(),
        bosses: vec![[4.0, 4.0, 2.5]],
        places: Vec::new(),
    });
    file.unplaced_part("bolt", &solid)
}

fn grid(count: usize) -> Vec<Point> {
    let side = count.isqrt();
    Vec::from_iter(
        (0..count).map(|at| [PITCH * (at % side) as f64, PITCH * (at / side) as f64, 0.0]),
    )
}

fn flat(count: usize, head: f64) -> String {
    let mut file = File::new("");
    let bolt = bolt(&mut file, head);
    file.array("tray", &bolt, &grid(count));
    file.finish()
}

/// Each level has the one below twice, along the axes in turn.
fn nested(levels: usize) -> String {
    let mut file = File::new("");
    let mut below = bolt(&mut file, 3.0);
    for level in 0..levels {
        let mut second = [0.0; 3];
        second[level % 3] = PITCH * f64::from(1 << (level / 3));
        below = file.array(&format!("a{level}"), &below, &[[0.0; 3], second]);
    }
    file.finish()
}

/// Half of the rules pick one instance each, and the other patterns pick nothing.
fn many_patterns() -> Value {
    let rule = |at: usize| match at % 2 {
        0 => json!({"match": format!("tray/bolt[{}]", at + 1), "density": 7800}),
        _ => json!({"match": format!("*bracket {at}*"), "method": "box"}),
    };
    json!({
        "rules": Vec::from_iter((0..500).map(rule)),
        "keep": Vec::from_iter((0..250).map(|at| format!("*conn*{at}*"))),
        "remove": Vec::from_iter((0..250).map(|at| format!("*washer_{at}?"))),
    })
}

fn main() -> ExitCode {
    let folder = tempfile::tempdir().expect("a folder to work in");
    // Gives the seconds of CPU, and the GiB.
    let simplify = |title: &str, file: String, mut params: Value, runs: usize| {
        fs::write(folder.path().join("in.step"), file).expect("room for the model");
        params["require_containment"] = true.into();
        let run = |_| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_alphasim"));
            command
                .current_dir(&folder)
                .args(["simplify", "in.step", "-o", "out.step"]);
            measure(command.args(["--params", &params.to_string()]))
        };
        let jobs = Vec::from_iter((0..runs).map(run));
        let cpu = median(jobs.iter().map(|job| job.cpu_seconds));
        let mebibytes = median(jobs.iter().map(|job| (job.peak_bytes >> 20) as f64));
        println!("{title:<32}{cpu:>7.2} s of CPU, {mebibytes:>5} MiB");
        (cpu, mebibytes / 1024.0)
    };
    let plain = simplify("10,000 flat", flat(10_000, 3.0), json!({}), 3);
    let ruled = simplify(
        "the same with 1,000 patterns",
        flat(10_000, 3.0),
        many_patterns(),
        3,
    );
    let tenth = simplify("20,000 flat", flat(20_000, 3.0), json!({}), 3);
    let whole = simplify("200,000 flat", flat(200_000, 3.0), json!({}), 1);
    let deep = simplify("262,144 nested", nested(18), json!({}), 1);
    let deviation = served::deviation_seconds(folder.path());
    let slowdown = served::slowdown_beside_a_greedy_tenant(folder.path());

    all_under(&[
        ("CPU time, with patterns / without", ruled.0 / plain.0, 2.0),
        ("CPU time, ten times the instances", whole.0 / tenth.0, 12.0),
        ("200,000 flat, seconds of CPU", whole.0, 60.0),
        ("200,000 flat, GiB", whole.1, 1.0),
        ("262,144 nested, GiB", deep.1, 1.0),
        ("deviation.glb of 10,000, seconds", deviation, 25.0),
        ("a small job beside a greedy tenant / alone", slowdown, 5.0),
    ])
}
