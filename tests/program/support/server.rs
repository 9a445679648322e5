//! A real `serve` or `worker` process on a free port. It is its own client.

use std::io::Write;
use std::net::TcpStream;
use std::ops::Deref;
use std::path::PathBuf;
use std::sync::Arc;

use rustix::process::Signal;
use serde_json::Value;

pub use super::client::path_of;

use super::client::Client;
use super::eventually;
use super::http::Form;
use super::process::{Kernel, Process};
use super::site::{Log, Site};

pub struct Server {
    pub process: Process,
    pub client: Client,
    pub log: Log,
    pub site: Arc<Site>,
}

impl Deref for Server {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Server {
    /// With a database and a storage of its own.
    pub fn start(flags: &[&str]) -> Self {
        Site::new().serve(flags)
    }

    /// A server whose jobs stay queued.
    pub fn idle() -> Self {
        Self::start(&["--workers=0"])
    }

    /// Starts a new process on the same data.
    pub fn restart(&mut self) {
        *self = self.site.serve(&[]);
    }

    /// Submits a job whose kernel process hangs as soon as it is asked to read the file.
    pub fn submit_and_hang(&self, form: Form) -> (Value, Kernel) {
        let kernel = self.freeze_kernel(self);
        let job = self.submit(form);
        kernel.wait_until_asked();
        (job, kernel)
    }

    /// The next task will hang.
    pub fn freeze_kernel(&self, client: &Client) -> Kernel {
        // This starts a kernel process, and leaves nothing behind.
        let warm_up = Form::with_file("a.step", &super::step::no_geometry());
        assert_eq!(client.post("/v1/models", warm_up).status, 422);
        self.process.kernel().freeze()
    }

    /// A figure of `/metrics`.
    pub fn metric(&self, name: &str) -> f64 {
        let page = self.get("/metrics").body;
        let value = |line: &str| {
            line.strip_prefix("alphasim_")?
                .strip_prefix(name)?
                .trim()
                .parse()
                .ok()
        };
        page.lines().find_map(value).unwrap()
    }

    /// Gives the connection, which is left open.
    pub fn send_half_an_upload(&self) -> TcpStream {
        let (head, body) = Form::gearbox().into_request(&self.url).into_parts();
        let mut client = TcpStream::connect(head.uri.authority().unwrap().as_str()).unwrap();
        write!(
            client,
            "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Type: {}\r\nContent-Length: {}\r\n\r\n{}",
            head.headers["content-type"].to_str().unwrap(),
            body.len(),
            &body[..body.len() / 2]
        )
        .unwrap();
        client
    }

    /// Pauses the process, but not in a write, where it would keep all others out of SQLite.
    pub fn pause_between_writes(&self) {
        eventually("it is paused with no lock", || {
            self.process.signal(Signal::STOP);
            let is_free = self.site.try_sql("UPDATE tenants SET turn = turn").is_ok();
            if !is_free {
                self.process.signal(Signal::CONT);
            }
            is_free
        });
    }

    /// The uploads, results and scratch files.
    pub fn files(&self) -> Vec<PathBuf> {
        self.site.files()
    }

    #[track_caller]
    pub fn assert_comes_to_hold_files(&self, count: usize) {
        eventually(&format!("{count} files are left"), || {
            self.files().len() == count
        });
    }
}
