//! News of rows that changed, so that workers and waiting clients need not poll fast.
//!
//! It is only a hint. Every listener reads the row again, and also wakes now and then without
//! news. That covers other processes on SQLite, and a lost connection to PostgreSQL.

use std::time::Duration;

use tokio::sync::broadcast;
use uuid::Uuid;

const POLL_INTERVAL: Duration = Duration::from_secs(1);
const BACKLOG: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// Some job is ready for a worker.
    Queued,
    Progressed(Uuid),
    /// The job has ended or was erased.
    Ended(Uuid),
}

#[derive(Clone)]
pub struct Changes(broadcast::Sender<Change>);

pub struct Listener(broadcast::Receiver<Change>);

impl Changes {
    pub fn new() -> Self {
        Self(broadcast::Sender::new(BACKLOG))
    }

    pub fn announce(&self, change: Change) {
        // Sending fails only when nobody listens.
        let _ = self.0.send(change);
    }

    /// Listen before reading the row, or a change between the two is missed.
    pub fn listen(&self) -> Listener {
        Listener(self.0.subscribe())
    }
}

impl Listener {
    /// Returns when one of `wanted` may have happened.
    pub async fn wait_for(&mut self, wanted: &[Change]) {
        self.wait_until(|change| wanted.contains(change)).await;
    }

    pub async fn wait_until(&mut self, is_wanted: impl Fn(&Change) -> bool) {
        let news = async { while self.0.recv().await.is_ok_and(|new| !is_wanted(&new)) {} };
        let _ = tokio::time::timeout(POLL_INTERVAL, news).await;
    }

    /// Drops the news so far. Call it just before reading the rows, which makes that news old.
    pub fn catch_up(&mut self) {
        self.0 = self.0.resubscribe();
    }
}
