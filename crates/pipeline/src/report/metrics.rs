//! The figures before and after.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Counts, areas (mm²) and volumes (mm³) are as placed: a part used twice counts twice.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct Metrics {
    pub faces_before: u64,
    pub faces_after: u64,
    pub face_ratio: f64,
    /// For a component: the file's size times the component's share of its geometry.
    pub bytes_before: u64,
    pub bytes_after: u64,
    pub size_ratio: f64,
    /// How far the sketches' areas are from the silhouettes', as a share of the latter.
    pub area_error: f64,
    pub surface_area_before: f64,
    pub surface_area_after: f64,
    pub volume_before: f64,
    pub volume_after: f64,
    pub parts_before: u64,
    pub parts_after: u64,
    /// True only if it is proven, false if something escapes, and null otherwise. `containment` has the reason.
    pub contains_original: Option<bool>,
    /// No point of an envelope is farther from the original, in millimetres. It is a bound, not a
    /// sample. 0 for what is kept; null for what is removed, for other methods, and where it could not be measured.
    pub standoff: Option<f64>,
    /// The farthest point that was found, in the model's axes.
    pub standoff_at: Option<[f64; 3]>,
    /// The share of features kept; null for methods that do not count features.
    pub lod: Option<f64>,
    pub seconds: f64,
}
