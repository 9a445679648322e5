//! Signals for the processes that a test started, and for their kernel processes.

use std::fs::{self, File};
use std::process::{Child, Command, ExitStatus};

use rustix::process::{Pid, Signal, kill_process};

use super::eventually;

/// A process that does not outlive its test.
pub struct Process(pub Child);

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self(command.spawn().unwrap())
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    /// Sends a signal, and waits for the end that it brings.
    pub fn end_with(&mut self, signal: Signal) -> ExitStatus {
        self.signal(signal);
        self.wait()
    }

    pub fn wait(&mut self) -> ExitStatus {
        eventually("the process ends", || self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }

    /// Its kernel process, once it has one.
    pub fn kernel(&self) -> Kernel {
        let parent = self.0.id().to_string();
        let mut found = None;
        eventually("a kernel process runs", || {
            let entries = fs::read_dir("/proc").unwrap().flatten();
            found = entries
                .filter_map(|entry| Pid::from_raw(entry.file_name().to_str()?.parse().ok()?))
                .map(Kernel)
                .find(|child| child.stat(1).as_ref() == Some(&parent) && child.is_kernel());
            found.is_some()
        });
        found.unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A child of a [`Process`].
pub struct Kernel(Pid);

impl Kernel {
    /// From now on it is as good as hung.
    pub fn freeze(self) -> Self {
        kill_process(self.0, Signal::STOP).unwrap();
        eventually("the kernel process stops", || self.is_frozen());
        self
    }

    pub fn thaw(&self) {
        kill_process(self.0, Signal::CONT).unwrap();
    }

    pub fn environment(&self) -> String {
        fs::read_to_string(self.proc_file("environ")).unwrap()
    }

    /// As if by a fault of its own. A frozen process takes the signal only once it runs again.
    pub fn crash(&self) {
        kill_process(self.0, Signal::ABORT).unwrap();
        self.thaw();
    }

    pub fn kill(&self) {
        kill_process(self.0, Signal::KILL).unwrap();
    }

    /// Waits until a request lies unread in the pipe of a frozen process.
    pub fn wait_until_asked(&self) {
        let pipe = File::open(self.proc_file("fd/0")).unwrap();
        eventually("the kernel process is asked", || {
            rustix::io::ioctl_fionread(&pipe).unwrap() > 0
        });
    }

    /// Lets a frozen process answer the request that it has, and waits for the next. The answer must fit into a pipe.
    pub fn answer_one(self, parent: &Process) -> Self {
        const LENGTH_BYTES: u64 = 8;
        let replies = File::open(self.proc_file("fd/3")).unwrap();
        let parent = Self(Pid::from_child(&parent.0)).freeze();
        self.thaw();
        eventually("the kernel process answers", || {
            rustix::io::ioctl_fionread(&replies).unwrap() > LENGTH_BYTES
        });
        let frozen = self.freeze();
        parent.thaw();
        frozen.wait_until_asked();
        frozen
    }

    pub fn is_frozen(&self) -> bool {
        self.stat(0).as_deref() == Some("T")
    }

    #[track_caller]
    pub fn assert_ends(&self) {
        eventually("the kernel process is gone", || {
            self.stat(0).is_none_or(|state| state == "Z")
        });
    }

    /// False between the fork and the exec.
    fn is_kernel(&self) -> bool {
        fs::read_to_string(self.proc_file("cmdline"))
            .is_ok_and(|line| line.contains("kernel-process"))
    }

    /// A field of `stat`, counted from the state.
    fn stat(&self, index: usize) -> Option<String> {
        let stat = fs::read_to_string(self.proc_file("stat")).ok()?;
        Some(stat.rsplit_once(") ")?.1.split(' ').nth(index)?.into())
    }

    fn proc_file(&self, name: &str) -> String {
        format!("/proc/{}/{name}", self.0.as_raw_nonzero())
    }
}
