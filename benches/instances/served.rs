//! The figures that need a server.

use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use serde_json::Value;

use crate::flat;
use crate::yardstick::{Measured, Server, measure, median};

fn id_of(reply: &Measured, status: &str) -> String {
    let job: Value = serde_json::from_slice(&reply.stdout).expect("a job");
    assert_eq!(job["status"], status, "{job}");
    job["id"].as_str().expect("an id").into()
}

pub fn deviation_seconds(folder: &Path) -> f64 {
    fs::write(folder.join("tray.step"), flat(10_000, 3.0)).expect("room for the model");
    let server = Server::start(folder, "deviation");
    let job = server.curl(None, "/v1/jobs -H Prefer:wait=600 -F file=@tray.step");
    let glb = server.curl(
        None,
        &format!("/v1/jobs/{}/deviation.glb", id_of(&job, "succeeded")),
    );
    println!(
        "deviation.glb: {:.2} s, {} bytes",
        glb.seconds,
        glb.stdout.len()
    );
    glb.seconds
}

/// The greedy one queues more heavy jobs than there are workers. No two files are alike, so nothing is cached.
pub fn slowdown_beside_a_greedy_tenant(folder: &Path) -> f64 {
    let [greedy, modest] = ["greedy", "modest"].map(|tenant| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_alphasim"));
        let made =
            measure(
                command
                    .current_dir(folder)
                    .args(["key", "create", "--data=shared", tenant]),
            );
        String::from_utf8_lossy(&made.stdout).trim().to_owned()
    });
    let (server, mut head) = (Server::start(folder, "shared"), 3.0);
    let mut send = |key: &str, count: usize, options: &str| {
        head += 0.01;
        fs::write(folder.join("tray.step"), flat(count, head)).expect("room for the model");
        let call = format!(r#"/v1/jobs -F file=@tray.step -F params={{"group":"whole"}}{options}"#);
        server.curl(Some(key), &call)
    };
    let mut times = Vec::new();
    for heavy_jobs in [0, 8] {
        let heavy =
            Vec::from_iter((0..heavy_jobs).map(|_| id_of(&send(&greedy, 20_000, ""), "queued")));
        thread::sleep(Duration::from_secs(2));
        times.push(median((0..5).map(|_| {
            let job = send(&modest, 16, " -H Prefer:wait=600");
            id_of(&job, "succeeded");
            job.seconds
        })));
        // Otherwise the server was not full all along.
        if let Some(last) = heavy.last() {
            id_of(
                &server.curl(Some(&greedy), &format!("/v1/jobs/{last}")),
                "queued",
            );
        }
    }
    println!(
        "a small job: {:.2} s alone, {:.2} s beside a greedy tenant",
        times[0], times[1]
    );
    times[1] / times[0]
}
