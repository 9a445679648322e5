//! What a user should look at.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Something that the user should look at.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Warning {
    pub code: String,
    /// A component's path; null for the job as a whole.
    pub component: Option<String>,
    pub message: String,
}

impl Warning {
    pub fn new(code: &str, component: Option<&str>, message: impl Into<String>) -> Self {
        Self {
            code: code.into(),
            component: component.map(Into::into),
            message: message.into(),
        }
    }
}
