//! Where a cable ends.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A connector that was kept. Lengths are millimetres, in the model's axes.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct ConnectorReport {
    pub path: String,
    /// Such as `J1`.
    pub designator: Option<String>,
    pub part_number: Option<String>,
    /// The name of its axis placement in a STEP result.
    pub port: String,
    /// The centre of its opening, at the rim.
    pub mating_point: [f64; 3],
    /// A unit vector, outwards.
    pub direction: [f64; 3],
    /// How far the result is free in front of the opening, up to the model's diagonal. Null if that could not be measured.
    pub free_length: Option<f64>,
    /// In the direction: 0 if another side is as likely, and 1 if a rule gave it.
    pub confidence: f64,
}
