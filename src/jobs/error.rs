//! What can go wrong in the queue.

use super::Status;
use crate::pipeline;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("there is no job with this id")]
    NoSuchJob,
    #[error("there is no model with this id; upload the file again")]
    NoSuchModel,
    #[error("a queued or running job uses this model; wait for it or cancel it first")]
    ModelInUse,
    #[error("the job is still {}; wait until it has succeeded", .0.name())]
    NotFinished(Status),
    #[error("the job's status is `{}`, so it has no result; read the job to see why", .0.name())]
    NoResult(Status),
    #[error("the job has already {}, so there is nothing to cancel", .0.name())]
    AlreadyEnded(Status),
    #[error("this Idempotency-Key was used with another file or other parameters; use a new key")]
    IdempotencyKeyReused,
    #[error(transparent)]
    Pipeline(#[from] pipeline::Error),
    #[error("database: {0}")]
    Database(#[from] sqlx::Error),
    #[error("storage: {0}")]
    Storage(#[from] std::io::Error),
    #[error("stored JSON: {0}")]
    Json(#[from] serde_json::Error),
    #[error("a task ended abnormally: {0}")]
    Task(#[from] tokio::task::JoinError),
}
