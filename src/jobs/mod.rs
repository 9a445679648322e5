//! The queue: models and jobs as rows, their files as blobs, and the workers that run them.
//!
//! Two rules keep it whole through any crash. A file is durable before a row names it, and a row
//! is gone before its file is erased. All SQL is in [`db`]; nothing here knows geometry or routes.

mod api_keys;
mod blob_keys;
mod cache;
mod changes;
mod db;
mod erasing;
mod error;
mod failure;
mod files;
mod health;
mod job;
mod manage;
mod metrics;
mod models;
mod pairing;
mod requests;
mod retention;
mod running;
mod seats;
mod submit;
mod tenant;
#[cfg(test)]
mod tests;
mod upload;
mod watch;
mod webhooks;
mod worker;

use std::path::PathBuf;
use std::sync::Arc;

use tokio_util::sync::CancellationToken;

pub use api_keys::{ApiKey, ApiKeys};
pub use db::DatabaseLocation;
pub use erasing::Erasure;
pub use error::Error;
pub use files::{Choice, ComponentPage};
pub use job::{Job, JobPage, Status};
pub use models::Model;
pub use retention::Retention;
pub use seats::Seats;
pub use submit::{Source, Submission};
pub use tenant::Tenant;
pub use upload::Upload;
pub use webhooks::{Delivery, Guard, Refusal, Target};
pub use worker::WorkRules;

use crate::storage::{Blobs, Scratch, StorageLocation};
use changes::Changes;
use db::Database;
use metrics::Metrics;
use pipeline::Engine;
use requests::Admissions;

/// Where a queue keeps things. Processes with the same database and storage share one queue.
pub struct Places {
    pub database: DatabaseLocation,
    pub storage: StorageLocation,
    /// On this machine, for files in the making.
    pub scratch: PathBuf,
}

/// Why a queue did not open.
#[derive(Debug, thiserror::Error)]
#[error("cannot use {place}: {cause}")]
pub struct OpenError {
    place: String,
    cause: Error,
}

/// A handle on the queue, cheap to clone.
#[derive(Clone)]
pub struct Queue {
    db: Database,
    blobs: Blobs,
    scratch: Arc<Scratch>,
    engine: Arc<Engine>,
    admissions: Arc<Admissions>,
    api_keys: ApiKeys,
    metrics: Arc<Metrics>,
    kernel_probe: Arc<tokio::sync::Mutex<()>>,
    changes: Changes,
    stopping: CancellationToken,
    handing_back: CancellationToken,
}

impl Queue {
    /// Opens the queue, and sets up whatever is new.
    pub async fn open(places: &Places, engine: Arc<Engine>) -> Result<Self, OpenError> {
        let at = |place: String| move |cause| OpenError { place, cause };
        let storage = || at(format!("the storage {}", places.storage));
        let scratch = Scratch::open(&places.scratch)
            .map_err(Error::from)
            .map_err(at(format!("the folder {}", places.scratch.display())))?;
        let blobs = Blobs::open(&places.storage).map_err(Error::from);
        let blobs = blobs.map_err(storage())?;
        let db = Database::open(&places.database).await;
        let db = db.map_err(at(format!("the database {}", places.database)))?;
        pairing::check(&db, &blobs).await.map_err(storage())?;
        let queue = Self {
            api_keys: ApiKeys::in_database(db.clone()),
            db,
            blobs,
            scratch: Arc::new(scratch),
            engine,
            admissions: Arc::default(),
            metrics: Arc::default(),
            kernel_probe: Arc::default(),
            changes: Changes::new(),
            stopping: CancellationToken::new(),
            handing_back: CancellationToken::new(),
        };
        let (db, changes) = (queue.db.clone(), queue.changes.clone());
        let relay = async move { db.relay(&changes).await };
        tokio::spawn(queue.handing_back.clone().run_until_cancelled_owned(relay));
        Ok(queue)
    }

    pub fn api_keys(&self) -> &ApiKeys {
        &self.api_keys
    }

    /// Lets nothing new begin, and ends every wait for a job. Running jobs go on.
    pub fn stop(&self) {
        self.stopping.cancel();
    }

    /// Stops, and makes the workers put their running jobs back into the queue.
    pub fn hand_back(&self) {
        self.stop();
        self.handing_back.cancel();
    }

    /// Folds SQLite's log into its file. Call it once the workers have ended.
    pub async fn close(&self) {
        self.db.close().await;
    }
}

/// Runs a change to rows and files to its end, even if the client that asked for it hangs up.
async fn uninterrupted<T: Send + 'static>(
    change: impl Future<Output = Result<T, Error>> + Send + 'static,
) -> Result<T, Error> {
    tokio::spawn(tracing::Instrument::in_current_span(change)).await?
}

/// Up to a fifth longer, so that what failed together does not come back together.
fn jittered(pause: std::time::Duration) -> std::time::Duration {
    let share = f64::from(getrandom::u32().unwrap_or(0)) / f64::from(u32::MAX);
    pause.mul_f64(1.0 + share / 5.0)
}
