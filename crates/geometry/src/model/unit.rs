//! Units of length. Inside the program every length is in millimetres.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A unit of length.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Hash, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    Mm,
    Cm,
    M,
    In,
    Ft,
}

impl Unit {
    pub const ALL: [Self; 5] = [Self::Mm, Self::Cm, Self::M, Self::In, Self::Ft];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mm => "mm",
            Self::Cm => "cm",
            Self::M => "m",
            Self::In => "in",
            Self::Ft => "ft",
        }
    }

    /// The unit that is so many millimetres long, give or take the digits that exporters drop.
    pub fn of(millimetres: f64) -> Option<Self> {
        const ROUNDING: f64 = 1e-6;
        let is_it = |unit: &Self| (unit.millimetres() / millimetres - 1.0).abs() < ROUNDING;
        Self::ALL.into_iter().find(is_it)
    }

    /// The length of one of this unit.
    pub fn millimetres(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::In => 25.4,
            Self::Ft => 304.8,
        }
    }
}
