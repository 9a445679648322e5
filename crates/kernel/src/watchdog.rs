//! For the few kernel calls that can loop for ever, and cannot be asked to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

/// The kernel recurses deeply on long wires and deep trees.
pub const STACK_BYTES: usize = 64 << 20;

static STUCK: AtomicBool = AtomicBool::new(false);

/// None if `work` takes longer than `limit`. Its thread then runs on until the process ends.
pub fn within<T: Send + 'static>(
    limit: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || sender.send(work()))
        .ok()?;
    receiver
        .recv_timeout(limit)
        .inspect_err(|_| STUCK.store(true, Ordering::Relaxed))
        .ok()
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
