//! Long-lived child processes that take one request at a time, under a deadline and a memory limit.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{env, io, thread};

use rustix::process::Signal;

use super::{Cancel, wire};

/// How often a waiting caller looks at its cancel flag.
const POLL: Duration = Duration::from_millis(25);

/// So many processes are started before it is known that there is work for them.
const WARM: usize = 4;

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

pub struct Pool {
    /// One slot for each process that is not at work; `None` if it has yet to be started.
    free: Mutex<Vec<Option<Process>>>,
    freed: Condvar,
    memory_bytes: u64,
}

impl Pool {
    pub fn new(processes: usize, memory_bytes: u64) -> Self {
        Self {
            free: Mutex::new((0..processes.max(1)).map(|_| None).collect()),
            freed: Condvar::new(),
            memory_bytes,
        }
    }

    /// The deadline counts from when a process takes the request. One that fails is killed.
    pub fn call(
        &self,
        request: Vec<u8>,
        deadline: Duration,
        cancel: &Cancel,
    ) -> Result<Vec<u8>, Failure> {
        let idle = self.take(cancel)?.and_then(Process::if_alive);
        let outcome = idle
            .map_or_else(
                || Process::start(self.memory_bytes).map_err(Failure::NotStarted),
                Ok,
            )
            .and_then(|mut process| Ok((process.call(request, deadline, cancel)?, process)));
        let (reply, process) = match outcome {
            Ok((mut reply, process)) => {
                let is_fit = reply.pop() != Some(wire::RETIRE);
                (Ok(reply), is_fit.then_some(process))
            }
            Err(failure) => (Err(failure), None),
        };
        self.free
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(process);
        self.freed.notify_one();
        reply
    }

    /// Starts the processes that are missing, so that they load their libraries while the caller works.
    /// One that does not start is tried again by the call that needs it, which reports why.
    pub fn warm_up(&self) {
        let mut free = self.free.lock().unwrap_or_else(PoisonError::into_inner);
        for slot in free
            .iter_mut()
            .rev()
            .take(WARM)
            .filter(|slot| slot.is_none())
        {
            *slot = Process::start(self.memory_bytes).ok();
        }
    }

    fn take(&self, cancel: &Cancel) -> Result<Option<Process>, Failure> {
        let mut free = self.free.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            if cancel.is_cancelled() {
                return Err(Failure::Cancelled);
            }
            if let Some(slot) = free.pop() {
                return Ok(slot);
            }
            free = self
                .freed
                .wait_timeout(free, POLL)
                .unwrap_or_else(PoisonError::into_inner)
                .0;
        }
    }
}

struct Process {
    child: Child,
    requests: Sender<Vec<u8>>,
    replies: Receiver<Vec<u8>>,
}

impl Process {
    fn start(memory_bytes: u64) -> io::Result<Self> {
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

    fn if_alive(mut self) -> Option<Self> {
        matches!(self.child.try_wait(), Ok(None)).then_some(self)
    }

    fn call(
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
