//! What the original is known by.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The file that a job was given.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct SourceFile {
    pub name: String,
    /// Of its bytes as they came, in hexadecimal.
    pub sha256: String,
}
