//! One child process, as its parent sees it.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use std::{env, io, thread};

use rustix::process::Signal;

use crate::{Cancel, wire};

/// How often a waiting caller looks at its cancel flag.
pub const POLL: Duration = Duration::from_millis(25);

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("the run was cancelled")]
    Cancelled,
    #[error("the kernel gave no answer within its deadline of {} s", .0.as_secs_f64())]
    TimedOut(Duration),
    #[error("the kernel process died ({0})")]
    Crashed(String),
    /// By someone else, such as an operator or a system that is short of memory.
    #[error("the kernel process was killed ({0})")]
    Killed(String),
    #[error("a kernel process could not be started: {0}")]
    NotStarted(io::Error),
}

pub struct Process {
    child: Child,
    requests: Sender<Vec<u8>>,
    replies: Receiver<Vec<u8>>,
}

impl Process {
    pub fn start(memory_bytes: u64) -> io::Result<Self> {
        const INHERITED: [&str; 4] = [
            "LD_LIBRARY_PATH",
            "DYLD_LIBRARY_PATH",
            "TMPDIR",
            "RUST_BACKTRACE",
        ];
        let mut child = Command::new(env::current_exe()?)
            .arg(wire::SUBCOMMAND)
            .env_clear()
            .envs(
                INHERITED
                    .iter()
                    .filter_map(|name| Some((name, env::var_os(name)?))),
            )
            .env(wire::MEMORY_VARIABLE, memory_bytes.to_string())
            // Ctrl-C is for the parent, which would otherwise take it for a crash.
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (requests, outbox) = mpsc::channel::<Vec<u8>>();
        let (inbox, replies) = mpsc::channel();
        let process = Self {
            child,
            requests,
            replies,
        };
        let (mut stdin, mut stdout) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        // A stopped child blocks writes as well as reads, so both happen off the caller's thread.
        thread::Builder::new().spawn(move || {
            outbox.iter().try_for_each(|request| {
                wire::send(&mut stdin, &request).ok()?;
                drop(request);
                inbox.send(wire::receive(&mut stdout).ok()?).ok()
            })
        })?;
        Ok(process)
    }

    pub fn if_alive(mut self) -> Option<Self> {
        matches!(self.child.try_wait(), Ok(None)).then_some(self)
    }

    pub fn call(
        &mut self,
        request: Vec<u8>,
        deadline: Duration,
        cancel: &Cancel,
    ) -> Result<Vec<u8>, Failure> {
        let start = Instant::now();
        // If the pipe's thread has ended, the next line reports it.
        let _ = self.requests.send(request);
        loop {
            match self.replies.recv_timeout(POLL) {
                Ok(reply) => return Ok(reply),
                Err(_) if cancel.is_cancelled() => return Err(Failure::Cancelled),
                Err(RecvTimeoutError::Disconnected) => return Err(self.end()),
                Err(_) if start.elapsed() > deadline => return Err(Failure::TimedOut(deadline)),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    /// Kills the process if it still runs, and says how it ended.
    fn end(&mut self) -> Failure {
        let _ = self.child.kill();
        let from_outside = [Signal::KILL, Signal::TERM].map(|signal| Some(signal.as_raw()));
        match self.child.wait() {
            Ok(status) if from_outside.contains(&status.signal()) => {
                Failure::Killed(status.to_string())
            }
            Ok(status) => Failure::Crashed(status.to_string()),
            Err(error) => Failure::Crashed(error.to_string()),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}
