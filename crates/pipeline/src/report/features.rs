//! What reports and inspections say about features.

use features::feature_lod::{Dimensions, Kind};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// What became of one part's features.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct FeatureChanges {
    pub total: u64,
    /// Their ids.
    pub removed: Vec<String>,
    /// Those that were due to go and could not.
    pub failed: Vec<FailedFeature>,
    /// To build and check the solid without them, before it was written and measured.
    pub seconds: f64,
}

#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
pub struct FailedFeature {
    pub id: String,
    pub reason: String,
}

/// The shares of a component's features that can be kept.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct LodLimits {
    pub lowest: f64,
    pub highest: f64,
}

/// The whole job, or the components of a rule that has an LOD of its own.
#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
pub struct LodScope {
    /// The rule's pattern; null for the job.
    pub rule: Option<String>,
    /// As placed.
    pub features: u64,
    /// Null for `auto`.
    pub target: Option<f64>,
    pub limits: LodLimits,
    pub reached: f64,
}

/// The features of one distinct part.
#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
pub struct PartFeatureList {
    /// Of the part's first instance.
    pub path: String,
    pub instances: u64,
    /// The most important first.
    pub features: Vec<FeatureInfo>,
}

#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
pub struct FeatureInfo {
    /// The same on every run, and unique in its part.
    pub id: String,
    #[serde(rename = "type")]
    pub kind: Kind,
    /// By the default ranking; the highest goes first.
    pub rank: u64,
    /// Its feature shape complexity, from 0 to 1.
    pub importance: f64,
    /// The number of its solid in the part, from 0.
    pub solid: u64,
    /// The numbers of its faces in the part, from 0.
    pub faces: Vec<u64>,
    /// In mm³; negative if it takes material away.
    pub volume: f64,
    /// Whether the volume is only an estimate, since the feature may not come off.
    pub estimated: bool,
    pub dimensions: Dimensions,
    /// The middle of its box, in the part's axes.
    pub centre: [f64; 3],
    /// The features that it lies on, which can go only after it.
    pub depends_on: Vec<String>,
}
