//! How far a run has come.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    Read,
    Mesh,
    Simplify,
    Write,
    Check,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Progress {
    pub stage: Stage,
    /// Parts or components finished in this stage.
    pub done: u64,
    pub total: u64,
    /// Of the whole run, 0 to 1.
    pub fraction: f64,
}

impl Progress {
    pub fn new(stage: Stage, done: usize, total: usize) -> Self {
        let (start, end) = match stage {
            Stage::Read => (0.0, 0.3),
            Stage::Mesh => (0.3, 0.45),
            Stage::Simplify => (0.45, 0.9),
            Stage::Write => (0.9, 0.95),
            Stage::Check => (0.95, 1.0),
        };
        Self {
            stage,
            done: done as u64,
            total: total as u64,
            fraction: start + (end - start) * done as f64 / total.max(1) as f64,
        }
    }
}
