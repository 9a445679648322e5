//! Checks 10,000 segments against the wing section over HTTP, and holds that against its job's time.
//!
//! `cargo bench --bench clearance` takes the median of three jobs, and `-- N` of N. The first check
//! of a job also meshes the result and the original; later ones find the meshes made.

#[path = "../yardstick/mod.rs"]
mod yardstick;

use std::process::{Command, ExitCode};
use std::{env, fs};

use serde_json::{Value, json};
use yardstick::{Server, measure, median};

const ROUTES: u32 = 200;
const SEGMENTS_EACH: u32 = 50;

/// Cables that wind along the span, through the ribs and their holes. x runs aft and y outboard.
fn routes() -> Value {
    let route = |number: u32| {
        let phase = f64::from(number);
        let point = |step: u32| {
            let along = f64::from(step) / f64::from(SEGMENTS_EACH);
            let x = 150.0 + 1400.0 * phase / f64::from(ROUTES) + 60.0 * (9.0 * along + phase).sin();
            let z = 220.0 * (0.37 * phase).sin() + 25.0 * (13.0 * along + phase).cos();
            [x, 2400.0 * along, z]
        };
        json!({"points": (0..=SEGMENTS_EACH).map(point).collect::<Vec<_>>(), "radius": 3, "gap": 5})
    };
    json!({"routes": (0..ROUTES).map(route).collect::<Vec<_>>()})
}

fn main() -> ExitCode {
    let runs = env::args().find_map(|argument| argument.parse::<usize>().ok());
    let runs = runs.unwrap_or(3).max(1);
    let folder = tempfile::tempdir().expect("a folder to work in");
    let mut example = Command::new(env!("CARGO_BIN_EXE_alphasim"));
    measure(
        example
            .current_dir(&folder)
            .args(["example", "wing-section", "-o", "wing.step"]),
    );
    fs::write(folder.path().join("routes.json"), routes().to_string())
        .expect("room for the routes");

    let (mut times, mut answers) = (Vec::new(), Value::Null);
    for run in 0..runs {
        // A server of its own, so that no job finds another's work cached.
        let server = Server::start(folder.path(), &format!("data-{run}"));
        let curl = |call: &str| {
            let reply = server.curl(None, call);
            let body: Value = serde_json::from_slice(&reply.stdout).expect("JSON");
            (reply.seconds, body)
        };
        let (_, job) = curl(
            r#"/v1/jobs -H Prefer:wait=600 -F file=@wing.step -F params={"keep":["*receptacle*"]}"#,
        );
        let check = format!(
            "/v1/jobs/{}/clearance -d @routes.json",
            job["id"].as_str().expect("an id")
        );
        let (first, later) = (curl(&check), curl(&check));
        times.push([
            job["metrics"]["seconds"].as_f64().expect("a time"),
            first.0,
            later.0,
        ]);
        answers = later.1;
    }

    let answers = answers["routes"]
        .as_array()
        .expect("an answer for each route");
    let clear = |side: &str| {
        answers
            .iter()
            .filter(|route| route[side]["clear"] == true)
            .count()
    };
    let is_broken =
        |route: &&Value| route["result"]["clear"] == true && route["original"]["clear"] != true;
    let broken = answers.iter().filter(is_broken).count();
    let [job, first, later] = [0, 1, 2].map(|at| median(times.iter().map(|run| run[at])));
    let verdict = |seconds: f64| if seconds < job { "met" } else { "MISSED" };
    println!(
        "wing section, {} segments in {ROUTES} routes; median of {runs}",
        ROUTES * SEGMENTS_EACH
    );
    println!(
        "clear of the result {}, of the original {}, of the result alone {broken}",
        clear("result"),
        clear("original")
    );
    println!("job          {job:>6.2} s");
    println!(
        "first check  {first:>6.2} s  under the job's time: {}",
        verdict(first)
    );
    println!(
        "later check  {later:>6.2} s  under the job's time: {}",
        verdict(later)
    );
    ExitCode::from(u8::from(first >= job || broken > 0))
}
