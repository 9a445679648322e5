//! A job as its owner sees it.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use super::failure::Failure;
use pipeline::{Containment, Metrics, Params, Progress, Warning};

#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Succeeded => "succeeded",
            Self::Failed => "failed",
            Self::Cancelled => "cancelled",
        }
    }

    pub fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

// What the pipeline wrote stays JSON, so that rows from an older version can always be read.
/// One simplification of one model.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Job {
    #[schema(value_type = String, format = "uuid")]
    pub id: Uuid,
    /// The upload. Give it as `model` to run another job on the same file.
    #[schema(value_type = String, format = "uuid")]
    pub model: Uuid,
    /// The upload's file name.
    pub name: String,
    pub status: Status,
    /// Null while the job is queued.
    #[schema(value_type = Option<Progress>)]
    pub progress: Option<Value>,
    /// As resolved, with every default filled in.
    #[schema(value_type = Params)]
    pub params: Value,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub started_at: Option<Timestamp>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub finished_at: Option<Timestamp>,
    /// Once the job has succeeded.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Metrics>, nullable = false)]
    pub metrics: Option<Value>,
    /// Once the job has succeeded, unless an older release ran it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Containment>, nullable = false)]
    pub containment: Option<Value>,
    /// Once the job has succeeded.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Warning>>, nullable = false)]
    pub warnings: Option<Value>,
    /// If the job has failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub error: Option<Failure>,
}

/// Jobs, newest first.
#[derive(Debug, Serialize, ToSchema)]
pub struct JobPage {
    pub jobs: Vec<Job>,
    /// Give it as `cursor` for the next page; null on the last.
    #[schema(value_type = Option<String>)]
    pub next_cursor: Option<Uuid>,
}
