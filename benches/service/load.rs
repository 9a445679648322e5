//! What the API is put through: reads while the machine is busy, and a large upload.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;
use std::{fs, hint, thread};

use crate::support::client::Client;
use crate::support::http::Form;
use crate::support::server::Server;
use crate::support::step;

/// In milliseconds. Each read opens a connection, while a thread spins on every core.
pub fn percentiles_under_load(client: &Client, paths: Vec<String>, shares: [f64; 2]) -> [f64; 2] {
    let done = AtomicBool::new(false);
    let timed = |path: &String| {
        let start = Instant::now();
        let status = client.get(path).status;
        (status == 200).then(|| start.elapsed().as_secs_f64() * 1000.0)
    };
    let times: Option<Vec<f64>> = thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().unwrap().get() {
            scope.spawn(|| while !hint::black_box(done.load(Ordering::Relaxed)) {});
        }
        let times = scope.spawn(|| paths.iter().map(timed).collect()).join();
        done.store(true, Ordering::Relaxed);
        times.unwrap()
    });
    let mut times = times.expect("every job is there");
    times.sort_by(f64::total_cmp);
    shares.map(|share| times[(share * times.len() as f64).ceil() as usize - 1])
}

/// The most memory that the server has ever held, once it has accepted a file of `bytes`.
pub fn upload_peak_bytes(server: &Server, client: &Client, bytes: usize) -> u64 {
    let model = step::one_part("large");
    let (head, body) = client
        .post_request("/v1/jobs", Form::with_file("large.step", &model))
        .into_parts();
    let (before, after) = body.split_at(body.find("DATA;").unwrap());
    let mut padding = bytes - model.len();

    let mut socket = TcpStream::connect(head.uri.authority().unwrap().as_str()).unwrap();
    let mut start = "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n".to_owned();
    for (name, value) in &head.headers {
        start += &format!("{name}: {}\r\n", value.to_str().unwrap());
    }
    write!(
        socket,
        "{start}Content-Length: {}\r\n\r\n{before}",
        body.len() + padding
    )
    .unwrap();
    let blank_lines = format!("{:63}\n", "").repeat(1 << 14);
    while padding > 0 {
        padding -= socket
            .write(&blank_lines.as_bytes()[..padding.min(blank_lines.len())])
            .unwrap();
    }
    socket.write_all(after.as_bytes()).unwrap();
    let mut reply = String::new();
    socket.read_to_string(&mut reply).unwrap();
    assert!(reply.starts_with("HTTP/1.1 202"), "{reply}");

    let status = fs::read_to_string(format!("/proc/{}/status", server.process.0.id())).unwrap();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .unwrap();
    peak.trim_end_matches("kB").trim().parse::<u64>().unwrap() << 10
}
