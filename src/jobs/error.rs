//! What can go wrong in the queue.

use std::io::{self, ErrorKind};

use super::{Status, db};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("there is no job with this id")]
    NoSuchJob,
    #[error("there is no model with this id; upload the file again")]
    NoSuchModel,
    #[error("there is no level {asked}: the job has {count}, numbered from 0")]
    NoSuchLevel { asked: u32, count: usize },
    #[error("a queued or running job uses this model; wait for it or cancel it first")]
    ModelInUse,
    #[error("the job has `output.anonymise`, so nothing of it tells of the original")]
    OriginalWithheld,
    #[error("the job is still {}; wait until it has succeeded", .0.name())]
    NotFinished(Status),
    #[error("the job's status is `{}`, so it has no result; read the job to see why", .0.name())]
    NoResult(Status),
    #[error("the job has already {}, so there is nothing to cancel", .0.name())]
    AlreadyEnded(Status),
    #[error(
        "this Idempotency-Key was used with another file, webhook or parameters; use a new key"
    )]
    IdempotencyKeyReused,
    #[error("you have {0} jobs queued, which is this server's limit (--max-queued); wait for some")]
    QueueFull(u32),
    #[error("this server is stopping; send the request again")]
    Stopping,
    #[error("{0}")]
    Mismatched(String),
    #[error(transparent)]
    Pipeline(#[from] pipeline::Error),
    #[error("database: {0}")]
    Database(#[from] sqlx::Error),
    #[error("storage: {0}")]
    Storage(#[from] io::Error),
    #[error("stored JSON: {0}")]
    Json(#[from] serde_json::Error),
    #[error("a task ended abnormally: {0}")]
    Task(#[from] tokio::task::JoinError),
}

impl Error {
    /// Whether a disk or a quota had no room.
    pub fn is_full(&self) -> bool {
        match self {
            Self::Storage(cause) | Self::Pipeline(pipeline::Error::Output(cause)) => matches!(
                cause.kind(),
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge
            ),
            Self::Database(cause) => db::is_full(cause),
            _ => false,
        }
    }

    /// Whether the fault lies with the machine or a service, and may be gone in a while.
    pub fn is_passing(&self) -> bool {
        match self {
            Self::Database(cause) => !matches!(
                cause,
                sqlx::Error::Decode(_) | sqlx::Error::ColumnDecode { .. }
            ),
            Self::Storage(cause) => cause.kind() != ErrorKind::NotFound,
            Self::Pipeline(cause) => {
                ["output_failed", "kernel_unavailable"].contains(&cause.code())
            }
            _ => false,
        }
    }

    /// Whether the write that failed may have been committed all the same, as when the connection
    /// breaks before the answer. Its file must then stay; if it is an orphan, the sweep finds it.
    pub(super) fn is_in_doubt(&self) -> bool {
        match self {
            Self::Database(sqlx::Error::PoolTimedOut) | Self::QueueFull(_) => false,
            _ => !self.is_full(),
        }
    }
}
