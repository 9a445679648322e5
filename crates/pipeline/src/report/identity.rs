//! What a component, and the file that it came in, are known by.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Each is null where the file does not give it.
#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Labels {
    pub part_number: Option<String>,
    pub revision: Option<String>,
    /// The name of this one instance, such as the reference designator `J1`.
    pub instance_name: Option<String>,
}

/// The file that a job was given.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct SourceFile {
    pub name: String,
    /// Of its bytes as they came, in hexadecimal.
    pub sha256: String,
}
