//! Erasing old jobs and models, and the files that a crash or an outage left with no row.
//!
//! Every step can be done twice, so servers that share a queue need not take turns.

use std::time::{Duration, SystemTime};

use futures_util::TryStreamExt;
use tokio::time::sleep;

use super::blob_keys::{self, Kind};
use super::{Erasure, Error, Queue};

/// Rounds come at a tenth of the age that they look for, within these bounds.
const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(6 * 3600);

#[derive(Clone, Copy)]
pub struct Retention {
    /// How long a job stays once it has ended; `None` is for ever.
    pub jobs: Option<Duration>,
    /// A younger file with no row may be one whose row is about to be written.
    pub orphans: Duration,
}

impl Queue {
    /// Erases what is due, now and then, until the queue stops.
    pub async fn tidy(self, retention: Retention) {
        let expiring = async {
            if let Some(age) = retention.jobs {
                in_rounds(age, || self.expire(age)).await;
            }
        };
        let sweeping = in_rounds(retention.orphans, || self.sweep(retention.orphans));
        let all = async { tokio::join!(expiring, sweeping, self.retry_erasures()) };
        self.stopping.run_until_cancelled(all).await;
    }

    pub(super) async fn expire(&self, age: Duration) -> Result<(), Error> {
        loop {
            let jobs = self.db.expired_jobs(age).await?;
            let models = self.db.expired_models(age).await?;
            if jobs.is_empty() && models.is_empty() {
                return Ok(());
            }
            for (tenant, id) in jobs {
                unless_overtaken(self.delete(&tenant, id).await)?;
            }
            for (tenant, id) in models {
                unless_overtaken(self.delete_model(&tenant, id).await)?;
            }
        }
    }

    pub(super) async fn sweep(&self, age: Duration) -> Result<(), Error> {
        let cutoff = SystemTime::now().checked_sub(age);
        let cutoff = cutoff.unwrap_or(SystemTime::UNIX_EPOCH);
        self.blobs.discard_unfinished(cutoff).await?;
        let (installation, _) = self.db.installation().await?;
        let mut old_files = self.blobs.older_than(cutoff);
        while let Some(key) = old_files.try_next().await? {
            // Ids sort by age. What was here before this database is not for it to judge.
            let owner = blob_keys::owner_of(&key).filter(|(_, owner)| *owner > installation);
            if let Some((kind, owner)) = owner
                && !self.db.needs(kind, owner, &key).await?
            {
                tracing::info!(file = key, "erasing an orphan");
                match kind {
                    Kind::Derived => self.discard(&blob_keys::all_derived(owner)).await,
                    Kind::Upload | Kind::Result => self.discard(&key).await,
                }
            }
        }
        Ok(())
    }
}

async fn in_rounds<F: Future<Output = Result<(), Error>>>(age: Duration, round: impl Fn() -> F) {
    loop {
        if let Err(error) = round().await {
            tracing::warn!(%error, "could not finish tidying up");
        }
        sleep((age / 10).clamp(SHORTEST_PAUSE, LONGEST_PAUSE)).await;
    }
}

/// Another server may have erased it first, or a new job may have come to need it.
fn unless_overtaken(outcome: Result<Erasure, Error>) -> Result<(), Error> {
    match outcome {
        Err(Error::NoSuchJob | Error::NoSuchModel | Error::ModelInUse) => Ok(()),
        outcome => outcome.map(drop),
    }
}
