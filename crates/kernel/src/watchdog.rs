//! For the few kernel calls that can loop for ever, and cannot be asked to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

/// The kernel recurses deeply on long wires and deep trees.
pub const STACK_BYTES: usize = 64 << 20;

static STUCK: AtomicBool = AtomicBool::new(false);

/// None if `work` needs more than `limit` of processor time, so that a busy machine changes nothing.
/// Its thread then runs on until the process ends.
pub fn within<T: Send + 'static>(
    limit: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let ((sender, receiver), start) = (mpsc::channel(), worked());
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || sender.send(work()))
        .ok()?;
    while let Some(left) = limit.checked_sub(worked().saturating_sub(start)) {
        match receiver.recv_timeout(left.max(limit / 20)) {
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            outcome => return outcome.ok(),
        }
    }
    STUCK.store(true, Ordering::Relaxed);
    None
}

/// By all the threads of this process, which does one task at a time.
fn worked() -> Duration {
    Duration::try_from(clock_gettime(ClockId::ProcessCPUTime)).unwrap_or_default()
}

/// Whether a call has been abandoned. Such a process is replaced once it has answered.
pub fn is_stuck() -> bool {
    STUCK.load(Ordering::Relaxed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_ends_in_time_gives_its_answer() {
        assert_eq!(within(Duration::from_secs(60), || 6 * 7), Some(42));
    }
}
