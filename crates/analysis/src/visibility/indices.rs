//! The paper's three indices (equations 1 to 3), and its condition 4.

use serde::{Deserialize, Serialize};

/// Each is the largest that any view gives.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Serialize)]
pub struct Indices {
    /// Exposure: the share of its own outline in which a subject shows.
    pub visible: f64,
    /// Occupation: the share of the model's outline in which it shows.
    pub occupied: f64,
    /// The most pixels that it has in one of the depth levels nearest to the eye.
    pub depth: u32,
}

/// Those that are none do not bind.
#[derive(Clone, Copy, Debug, Default)]
pub struct Thresholds {
    pub visible: Option<f64>,
    pub occupied: Option<f64>,
    pub depth: Option<u32>,
}

impl Indices {
    pub fn max(self, other: Self) -> Self {
        Self {
            visible: self.visible.max(other.visible),
            occupied: self.occupied.max(other.occupied),
            depth: self.depth.max(other.depth),
        }
    }

    /// Whether the subject is "nearly invisible". With no threshold, nothing is.
    pub fn are_below(&self, thresholds: &Thresholds) -> bool {
        let verdicts = [
            thresholds.visible.map(|limit| self.visible < limit),
            thresholds.occupied.map(|limit| self.occupied < limit),
            thresholds.depth.map(|limit| self.depth < limit),
        ];
        verdicts.contains(&Some(true)) && !verdicts.contains(&Some(false))
    }
}
