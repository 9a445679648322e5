//! The time and the memory that a command takes, with its children. Needs Linux's `/proc`.

use std::fs;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

const SAMPLING: Duration = Duration::from_millis(50);

pub struct Measured {
    pub seconds: f64,
    /// In all its processes. Unlike `seconds`, it changes little on a busy machine.
    pub cpu_seconds: f64,
    /// The own peaks of processes that lived at one time, added: no less than the peak of their sum.
    pub peak_bytes: u64,
    pub stdout: Vec<u8>,
}

/// Panics if the command fails.
pub fn measure(command: &mut Command) -> Measured {
    let (start, cpu_before) = (Instant::now(), cpu_of_children());
    let child = command
        .stdout(Stdio::piped())
        .spawn()
        .expect("the command should start");
    let (pid, (running, ended)) = (child.id(), mpsc::channel::<()>());
    let sampler = thread::spawn(move || {
        let mut peak = 0;
        while ended.recv_timeout(SAMPLING) == Err(RecvTimeoutError::Timeout) {
            peak = peaks_of_family(pid).sum::<u64>().max(peak);
        }
        peak
    });
    let output = child.wait_with_output().expect("the command should end");
    let seconds = start.elapsed().as_secs_f64();
    drop(running);
    assert!(output.status.success(), "{command:?}: {}", output.status);
    Measured {
        seconds,
        cpu_seconds: cpu_of_children() - cpu_before,
        peak_bytes: sampler.join().expect("sampling should not fail"),
        stdout: output.stdout,
    }
}

/// In seconds, of those that have ended.
fn cpu_of_children() -> f64 {
    const TICKS_PER_SECOND: f64 = 100.0;
    let stat = fs::read_to_string("/proc/self/stat").expect("time is read from /proc");
    let fields = stat.rsplit(") ").next().unwrap_or_default().split(' ');
    let user_and_system = fields
        .skip(13)
        .take(2)
        .filter_map(|ticks| ticks.parse::<f64>().ok());
    user_and_system.sum::<f64>() / TICKS_PER_SECOND
}

/// The most resident memory so far, of a process and of each of its children.
fn peaks_of_family(parent: u32) -> impl Iterator<Item = u64> {
    let processes = fs::read_dir("/proc").expect("memory is read from /proc");
    processes.filter_map(move |entry| {
        let status = fs::read_to_string(entry.ok()?.path().join("status")).ok()?;
        let field = |name: &str| -> Option<u64> {
            status
                .lines()
                .find_map(|line| line.strip_prefix(name))?
                .split_whitespace()
                .next()?
                .parse()
                .ok()
        };
        let (pid, kibibytes) = (field("Pid:")?, field("VmHWM:")?);
        [pid, field("PPid:")?]
            .contains(&parent.into())
            .then_some(kibibytes << 10)
    })
}
