//! A server on a free port, and calls on it with curl.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use super::measure::{Measured, measure};

pub struct Server {
    process: Child,
    url: String,
    folder: PathBuf,
}

impl Server {
    /// `data` is below `folder`, in which the files that are sent are too.
    pub fn start(folder: &Path, data: &str) -> Self {
        let mut process = Command::new(env!("CARGO_BIN_EXE_alphasim"))
            .args(["serve", "--listen=127.0.0.1:0", "--data", data])
            .current_dir(folder)
            .env("ALPHASIM_LOG", "warn")
            .stdout(Stdio::piped())
            .spawn()
            .expect("the server should start");
        let mut ready = BufReader::new(process.stdout.take().expect("its output is piped")).lines();
        let line = ready.next().and_then(Result::ok).unwrap_or_default();
        let url = line.split(' ').find(|word| word.starts_with("http://"));
        Self {
            url: url.expect("the server says where it listens").into(),
            process,
            folder: folder.into(),
        }
    }

    /// `call` is a path and curl's options, none of which has a space in it.
    pub fn curl(&self, key: Option<&str>, call: &str) -> Measured {
        let mut curl = Command::new("curl");
        curl.args(key.into_iter().flat_map(|key| ["--oauth2-bearer", key]));
        let line = format!("-sSf --noproxy * {}{call}", self.url);
        measure(curl.current_dir(&self.folder).args(line.split(' ')))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
