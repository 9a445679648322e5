//! The queue: models and jobs as rows, their files as blobs, and the workers that run them.
//!
//! Two rules keep it whole through any crash. A file is durable before a row names it, and a row
//! is gone before its file is erased. All SQL is in [`db`]; nothing here knows geometry or HTTP.

mod changes;
mod db;
mod error;
mod failure;
mod health;
mod job;
mod manage;
mod models;
mod submit;
mod upload;
mod watch;
mod worker;

use std::path::Path;
use std::sync::Arc;

use tokio::sync::Mutex;
use tokio_util::sync::CancellationToken;

pub use error::Error;
pub use job::{Job, JobPage, Status};
pub use models::Model;
pub use submit::{Source, Submission};
pub use upload::Upload;

use crate::pipeline::Engine;
use crate::storage::{Blobs, Scratch};
use changes::Changes;
use db::Database;

/// Whose a model or a job is. Every query that a request causes is confined to one tenant.
#[derive(Clone, Debug)]
pub struct Tenant(String);

impl Tenant {
    /// The owner of everything on a server that does not tell its users apart.
    pub fn anonymous() -> Self {
        Self(String::new())
    }
}

/// A handle on the queue, cheap to clone.
#[derive(Clone)]
pub struct Queue {
    db: Database,
    blobs: Blobs,
    scratch: Arc<Scratch>,
    engine: Arc<Engine>,
    kernel_probe: Arc<Mutex<()>>,
    changes: Changes,
    stopping: CancellationToken,
}

impl Queue {
    /// Opens the queue in a data folder, and sets the folder up if it is new.
    pub async fn open(data: &Path, engine: Arc<Engine>) -> Result<Self, Error> {
        let data = std::path::absolute(data)?;
        Ok(Self {
            scratch: Arc::new(Scratch::open(&data.join("scratch"))?),
            blobs: Blobs::in_folder(&data.join("blobs"))?,
            db: Database::open(&data.join("alphasim.db")).await?,
            engine,
            kernel_probe: Arc::default(),
            changes: Changes::new(),
            stopping: CancellationToken::new(),
        })
    }

    /// Makes the workers hand their jobs back, and ends every wait for a job.
    pub fn stop(&self) {
        self.stopping.cancel();
    }

    /// Folds the database's log into its file. Call it once the workers have ended.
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
