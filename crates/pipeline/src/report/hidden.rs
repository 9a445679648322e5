//! What a report says of the `hidden` stage.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// What the `hidden` stage found and removed. Counts are as placed.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct HiddenReport {
    pub solids_removed: u64,
    /// Without those that `feature_lod` removed.
    pub features_removed: u64,
    pub cavities_filled: u64,
    /// Every solid of every placed part that was looked at.
    pub solids: Vec<SolidVisibility>,
}

/// How much of one solid shows. Each index is the largest of all views and poses.
#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
pub struct SolidVisibility {
    /// Of its part.
    pub path: String,
    /// Its number in the part, from 0; null for the part's loose faces.
    pub solid: Option<u32>,
    /// Exposure: the share of its own outline in which it shows.
    pub visible: f64,
    /// Occupation: the share of the model's outline in which it shows.
    pub occupied: f64,
    /// The most pixels that it has in one of the depth levels nearest to the eye.
    pub depth: u32,
    pub verdict: Verdict,
    pub removed: bool,
    /// The ids of its hidden features that went, as an inspection gives them.
    pub features_removed: Vec<String>,
    pub cavities_filled: u64,
}

/// Why a solid stays or goes.
#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// The views show it; with `test: "rays"`, one of the six rays gets out.
    Seen,
    /// The views barely show it, if at all, but a ray from its surface gets out.
    SeenByRays,
    /// It is kept or locked, a rule turns `hidden` off for it, or it could not be meshed.
    Kept,
    /// No line of sight reaches it.
    Unseen,
    /// It is below every threshold that was given.
    BelowThresholds,
    /// All six rays meet something else.
    Enclosed,
}

impl Verdict {
    pub fn is_hidden(self) -> bool {
        matches!(self, Self::Unseen | Self::BelowThresholds | Self::Enclosed)
    }
}

impl HiddenReport {
    pub(crate) fn of(solids: impl Iterator<Item = SolidVisibility>) -> Self {
        let solids: Vec<_> = solids.collect();
        let total = |count: fn(&SolidVisibility) -> u64| solids.iter().map(count).sum();
        Self {
            solids_removed: total(|solid| solid.removed.into()),
            features_removed: total(|solid| solid.features_removed.len() as u64),
            cavities_filled: total(|solid| solid.cavities_filled),
            solids,
        }
    }
}
