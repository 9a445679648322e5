//! What a failed job tells its owner.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Error;

/// Why a job failed.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Failure {
    /// Stable; meant for programs.
    pub code: String,
    /// The cause, and what to do.
    pub detail: String,
    /// Whether the same request could succeed another time.
    pub retryable: bool,
}

impl Failure {
    pub fn new(code: &str, detail: impl Into<String>, retryable: bool) -> Self {
        Self {
            code: code.into(),
            detail: detail.into(),
            retryable,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            error if error.is_full() => {
                let detail = "the server has no room for the job's files; tell its operator";
                Self::new("storage_full", detail, true)
            }
            Error::Pipeline(error) => {
                Self::new(error.code(), error.to_string(), !error.is_bad_input())
            }
            error => {
                tracing::error!(%error, "the job failed on the server's side");
                let detail = "the server could not run the job; its log has the cause";
                Self::new("internal", detail, true)
            }
        }
    }
}
