//! A real server on a free port, with a data folder of its own.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use serde_json::Value;
use tempfile::TempDir;
use ureq::http::Request;

use super::http::{self, Form, Reply};
use super::process::{Kernel, Process};
use super::{alphasim, eventually, files_in};

pub struct Server {
    pub process: Process,
    pub url: String,
    folder: TempDir,
}

/// The path of a job, or of something of it such as `/result`.
pub fn path_of(job: &Value, rest: &str) -> String {
    format!("/v1/jobs/{}{rest}", job["id"].as_str().unwrap())
}

impl Server {
    /// With one kernel process, so that a test knows which one does the work.
    pub fn start(flags: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (process, url) = launch(folder.path(), flags);
        Self {
            process,
            url,
            folder,
        }
    }

    /// A server whose jobs stay queued.
    pub fn idle() -> Self {
        Self::start(&["--workers=0"])
    }

    /// Starts a new process on the same data.
    pub fn restart(&mut self) {
        (self.process, self.url) = launch(self.folder.path(), &[]);
    }

    pub fn send(&self, method: &str, path: &str) -> Reply {
        Reply::to(self.request(method, path))
    }

    fn request(&self, method: &str, path: &str) -> Request<String> {
        let request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.url));
        request.body(String::new()).unwrap()
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path)
    }

    pub fn post(&self, path: &str, form: Form) -> Reply {
        Reply::to(form.into_request(&format!("{}{path}", self.url)))
    }

    /// Gives the job as it was accepted.
    #[track_caller]
    pub fn submit(&self, form: Form) -> Value {
        self.post("/v1/jobs", form).json(202)
    }

    /// Gives the job once it has ended.
    #[track_caller]
    pub fn run(&self, form: Form) -> Value {
        self.post("/v1/jobs", form.header("prefer", "wait=150"))
            .json(201)
    }

    /// The job as it is now.
    #[track_caller]
    pub fn read(&self, job: &Value) -> Value {
        self.get(&path_of(job, "")).json(200)
    }

    #[track_caller]
    pub fn wait_for_end(&self, job: &Value) -> Value {
        eventually("the job ends", || !self.read(job)["finished_at"].is_null());
        self.read(job)
    }

    /// The name and data of each event, as it comes.
    pub fn events(&self, job: &Value) -> impl Iterator<Item = (String, Value)> + use<> {
        let reply = http::open(self.request("GET", &path_of(job, "/events")));
        assert_eq!(reply.headers()["content-type"], "text/event-stream");
        let mut lines = BufReader::new(reply.into_body().into_reader()).lines();
        let mut next =
            move |field| lines.find_map(|line| Some(line.unwrap().strip_prefix(field)?.to_owned()));
        std::iter::from_fn(move || {
            Some((
                next("event: ")?,
                serde_json::from_str(&next("data: ")?).unwrap(),
            ))
        })
    }

    /// Submits a job whose kernel process hangs as soon as it is asked to read the file.
    pub fn submit_and_hang(&self, form: Form) -> (Value, Kernel) {
        // This starts a kernel process, and leaves nothing behind.
        let warm_up = Form::with_file("a.step", &super::step::no_geometry());
        assert_eq!(self.post("/v1/models", warm_up).status, 422);
        let kernel = self.process.kernel().freeze();
        let job = self.submit(form);
        kernel.wait_until_asked();
        (job, kernel)
    }

    pub fn data(&self) -> PathBuf {
        self.folder.path().join("alphasim-data")
    }

    /// The uploads, results and scratch files.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = files_in(self.folder.path());
        files.retain(|file| !file.to_string_lossy().contains("alphasim.db"));
        files
    }

    #[track_caller]
    pub fn assert_comes_to_hold_files(&self, count: usize) {
        eventually(&format!("{count} files are left"), || {
            self.files().len() == count
        });
    }
}

fn launch(folder: &Path, flags: &[&str]) -> (Process, String) {
    let mut command = alphasim(folder);
    command
        .args(["serve", "--listen=127.0.0.1:0", "--kernel-processes=1"])
        .args(flags);
    command
        .env("ALPHASIM_LEASE", "4")
        .env("ALPHASIM_LOG", "warn");
    let mut process = Process::start(command.stdout(Stdio::piped()));
    let mut line = String::new();
    BufReader::new(process.0.stdout.take().unwrap())
        .read_line(&mut line)
        .unwrap();
    let url = line.split(' ').find(|word| word.starts_with("http://"));
    (
        process,
        url.expect("the server says where it listens").into(),
    )
}
