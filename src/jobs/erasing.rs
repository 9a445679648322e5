//! Erasing files. One that the storage does not erase stays on a list in the database, until it does.

use std::time::Duration;

use tokio::time::sleep;

use super::{Error, Queue};

const BETWEEN_ROUNDS: Duration = Duration::from_secs(2);

/// What has become of the files of a job or a model whose row is gone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Erasure {
    Done,
    Pending,
}

impl Queue {
    /// For files that are on the list.
    pub(super) async fn clear_away(&self, keys: &[String]) -> Erasure {
        let mut erasure = Erasure::Done;
        for key in keys {
            let noted = if self.try_to_erase(key).await {
                self.db.end_erasure(key).await
            } else {
                erasure = Erasure::Pending;
                self.db.put_off_erasure(key).await
            };
            if let Err(error) = noted {
                tracing::warn!(file = key, %error, "could not record an erasure; it will be tried again");
            }
        }
        erasure
    }

    /// For a file that no row has named. If the database is away as well, the sweep finds it.
    pub(super) async fn discard(&self, key: &str) {
        if !self.try_to_erase(key).await
            && let Err(error) = self.db.add_erasure(key).await
        {
            tracing::warn!(file = key, %error, "could not record an erasure");
        }
    }

    /// Works through the list, for ever.
    pub(super) async fn retry_erasures(&self) {
        loop {
            match self.retry_some().await {
                Ok(true) => continue,
                Ok(false) => {}
                Err(error) => tracing::warn!(%error, "could not read the pending erasures"),
            }
            sleep(BETWEEN_ROUNDS).await;
        }
    }

    /// Whether it is worth going on at once.
    async fn retry_some(&self) -> Result<bool, Error> {
        let due = self.db.due_erasures().await?;
        let is_done = self.clear_away(&due).await == Erasure::Done;
        Ok(is_done && self.db.due_erasures().await? != due)
    }

    async fn try_to_erase(&self, key: &str) -> bool {
        let erased = self.blobs.erase(key).await;
        if let Err(error) = &erased {
            tracing::warn!(file = key, %error, "could not erase a file");
            self.metrics.count_failed_erasure();
        }
        erased.is_ok()
    }
}
