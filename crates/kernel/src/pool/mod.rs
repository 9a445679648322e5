//! Long-lived child processes that take one request at a time, under a deadline and a memory limit.

mod process;
mod shares;

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub use process::Failure;
pub use shares::Capacity;

use super::{Cancel, wire};
use process::{POLL, Process};
use shares::{Owner, Shares, Ticket};

/// So many processes are started before it is known that there is work for them.
const WARM: usize = 4;

/// One run's handle on the processes, which it shares with the other runs.
pub struct Pool {
    shared: Arc<Shared>,
    owner: Owner,
    lanes: AtomicUsize,
}

struct Shared {
    state: Mutex<State>,
    changed: Condvar,
    capacity: Capacity,
    memory_bytes: u64,
    runs: AtomicU64,
}

struct State {
    shares: Shares,
    /// The last is used first.
    idle: Vec<Process>,
}

/// Stands for a thread that will go on making calls until this is dropped.
pub struct Lane<'a>(&'a AtomicUsize);

/// A place in the line, and then the right to use a process.
struct Turn<'a> {
    shared: &'a Shared,
    ticket: Ticket,
    process: Option<Process>,
}

impl Pool {
    pub fn new(capacity: Capacity, memory_bytes: u64) -> Self {
        let state = State {
            shares: Shares::new(capacity),
            idle: Vec::new(),
        };
        let shared = Shared {
            state: Mutex::new(state),
            changed: Condvar::new(),
            capacity,
            memory_bytes,
            runs: AtomicU64::new(0),
        };
        Self::joining(Arc::new(shared), "")
    }

    /// The same processes, for another run.
    pub fn for_run_of(&self, tenant: &str) -> Self {
        Self::joining(self.shared.clone(), tenant)
    }

    fn joining(shared: Arc<Shared>, tenant: &str) -> Self {
        let (tenant, run) = (tenant.into(), shared.runs.fetch_add(1, Ordering::Relaxed));
        Self {
            shared,
            owner: Owner { tenant, run },
            lanes: AtomicUsize::new(0),
        }
    }

    /// Announces calls that are about to come side by side, so that the first does not get every thread.
    pub fn lane(&self) -> Lane<'_> {
        self.lanes.fetch_add(1, Ordering::Relaxed);
        Lane(&self.lanes)
    }

    /// The deadline counts from when a process takes the request. One that fails is killed.
    pub fn call(
        &self,
        mut request: Vec<u8>,
        deadline: Duration,
        cancel: &Cancel,
    ) -> Result<Vec<u8>, Failure> {
        let (mut turn, threads) = self.wait_for_turn(cancel)?;
        let mut process = match turn.process.take().and_then(Process::if_alive) {
            Some(idle) => idle,
            None => Process::start(self.shared.memory_bytes).map_err(Failure::NotStarted)?,
        };
        request.push(threads);
        let mut reply = process.call(request, deadline, cancel)?;
        turn.process = (reply.pop() != Some(wire::RETIRE)).then_some(process);
        Ok(reply)
    }

    /// Starts the processes that are missing, so that they load their libraries while the caller works.
    /// One that does not start is tried again by the call that needs it, which reports why.
    pub fn warm_up(&self) {
        let mut state = self.shared.lock();
        let unused = (self.shared.capacity.processes).saturating_sub(state.shares.busy());
        for _ in state.idle.len()..unused.min(WARM) {
            let started = Process::start(self.shared.memory_bytes);
            state.idle.splice(..0, started);
        }
    }

    /// With the threads that the task may use.
    fn wait_for_turn(&self, cancel: &Cancel) -> Result<(Turn<'_>, u8), Failure> {
        let shared = &*self.shared;
        let mut turn = Turn {
            shared,
            ticket: shared.lock().shares.ask(&self.owner),
            process: None,
        };
        shared.changed.notify_all();
        let mut state = shared.lock();
        while !cancel.is_cancelled() {
            if state.shares.is_granted(turn.ticket) {
                turn.process = state.idle.pop();
                let lanes = self.lanes.load(Ordering::Relaxed);
                return Ok((turn, state.shares.threads(&self.owner, lanes)));
            }
            let woken = shared.changed.wait_timeout(state, POLL);
            state = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
        Err(Failure::Cancelled)
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut state = self.shared.lock();
        state.idle.extend(self.process.take());
        state.shares.leave(self.ticket);
        // Spare processes stay while there is work, since the next short task would start one again.
        let surplus = match state.shares.busy() {
            0 => (state.idle.len()).saturating_sub(self.shared.capacity.processes),
            _ => 0,
        };
        let ended = Vec::from_iter(state.idle.drain(..surplus));
        drop(state);
        self.shared.changed.notify_all();
        drop(ended);
    }
}

impl Drop for Lane<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}
