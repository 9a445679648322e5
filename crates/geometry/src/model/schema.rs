//! The STEP application protocols.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A STEP application protocol.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Hash, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = StepSchema)]
pub enum Schema {
    Ap203,
    Ap214,
    Ap242,
}

impl Schema {
    pub const ALL: [Self; 3] = [Self::Ap203, Self::Ap214, Self::Ap242];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ap203 => "ap203",
            Self::Ap214 => "ap214",
            Self::Ap242 => "ap242",
        }
    }
}
