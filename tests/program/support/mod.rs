//! What the scenarios share.

pub mod client;
mod entities;
pub mod http;
pub mod postgres;
pub mod process;
pub mod receiver;
pub mod s3;
pub mod server;
pub mod site;
pub mod step;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

/// Far longer than anything takes; it only keeps a broken test from hanging.
pub const PATIENCE: Duration = Duration::from_secs(180);

/// The program, in `folder`, deaf to the settings, credentials and proxies of whoever runs the tests.
pub fn alphasim(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_alphasim"));
    for (name, _) in std::env::vars_os() {
        let upper = name.to_string_lossy().to_uppercase();
        let is_setting = ["ALPHASIM_", "AWS_", "PG"]
            .iter()
            .any(|start| upper.starts_with(start));
        if is_setting || upper.ends_with("_PROXY") {
            command.env_remove(name);
        }
    }
    command.current_dir(folder);
    command
}

/// Polls until `condition` holds.
#[track_caller]
pub fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Every file below `folder`, relative to it, in order.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            files.extend(files_in(&entry.path()).iter().map(|file| name.join(file)));
        } else {
            files.push(name);
        }
    }
    files.sort();
    files
}

/// A folder to run commands in.
pub struct Desk(tempfile::TempDir);

/// How a command ended.
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    /// With `content` as `in.step`.
    pub fn with(content: &str) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("in.step", content);
        desk
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: &str) {
        std::fs::write(self.path().join(name), content).unwrap();
    }

    /// Runs a command line whose arguments have no spaces in them.
    pub fn run(&self, line: &str) -> Outcome {
        let output = alphasim(self.path())
            .args(line.split(' '))
            .output()
            .unwrap();
        Outcome {
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Runs a command that must succeed, print JSON, and print nothing else.
    #[track_caller]
    pub fn json(&self, line: &str) -> serde_json::Value {
        let outcome = self.run(line);
        assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""));
        serde_json::from_str(&outcome.stdout).unwrap()
    }

    #[track_caller]
    pub fn assert_holds_only_the_input(&self) {
        assert_eq!(files_in(self.path()), [Path::new("in.step")]);
    }
}
