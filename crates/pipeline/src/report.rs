//! What a job or an inspection tells its user.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::hidden::HiddenReport;
use super::levels::Level;
use super::lod::{FeatureChanges, LodLimits, LodScope, PartFeatureList};
use super::mass::MassProperties;
use super::params::Format;
use super::placement::Placement;
use super::thin::Abstraction;

/// What changed, for the whole job and for each component.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct Report {
    /// Of the result.
    #[serde(default)]
    pub format: Format,
    pub metrics: Metrics,
    /// One entry for each place where a component stands.
    pub components: Vec<ComponentReport>,
    pub warnings: Vec<Warning>,
    /// For `feature_lod`: each rule that has an LOD of its own, and then the job.
    #[serde(default)]
    pub lod_scopes: Vec<LodScope>,
    /// Null without `hidden`.
    pub hidden: Option<HiddenReport>,
    /// Of the whole original.
    pub mass_properties: Option<MassProperties>,
    /// With `output.anonymise`, every figure of the original is 0 or null.
    #[serde(default)]
    pub anonymised: bool,
    pub stages: StageSeconds,
    /// What the second reader found; null without `output.cross_check`.
    pub cross_check: Option<CrossCheck>,
    /// Null where there is no cache.
    #[serde(default)]
    pub revision: Option<Revision>,
    /// Empty for a job without `levels`, and in the report of a level.
    #[serde(default)]
    pub levels: Vec<Level>,
    /// The whole report of each level.
    #[serde(skip)]
    pub level_reports: Vec<Report>,
}

/// What the cache knew from earlier runs.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct Revision {
    /// The paths of the components that were simplified anew.
    pub changed: Vec<String>,
    /// How many others came from the cache.
    pub reused: u64,
}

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
    /// Checked, never assumed; null where it was not checked.
    pub contains_original: Option<bool>,
    /// The share of features kept; null for methods that do not count features.
    pub lod: Option<f64>,
    pub seconds: f64,
}

/// What became of one placed component.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct ComponentReport {
    pub path: String,
    /// The method that was used in the end, or `remove`.
    pub method: String,
    /// Why the component did not get what was asked for.
    pub why: Option<String>,
    /// Whether the result of another instance, or of an earlier run, was used again.
    pub cached: bool,
    /// In millimetres; null where the method has no feature size.
    pub feature_size: Option<f64>,
    /// Null for methods that do not count features.
    pub features: Option<FeatureChanges>,
    /// Null unless the method is `midsurface`.
    #[serde(default)]
    pub abstraction: Option<Abstraction>,
    /// Where it stands; null unless it was kept.
    pub placement: Option<Placement>,
    /// Of the original; null if it has no solid.
    pub mass_properties: Option<MassProperties>,
    pub metrics: Metrics,
}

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

/// Wall-clock time of each stage.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct StageSeconds {
    pub read: f64,
    pub mesh: f64,
    /// The `hidden` stage, and the sweep of moving parts.
    #[serde(default)]
    pub hidden: f64,
    pub simplify: f64,
    pub write: f64,
    pub check: f64,
}

/// The result as a reader that shares no code with the kernel sees it.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct CrossCheck {
    pub reader: String,
    /// Distinct faces that were written.
    pub faces_written: u64,
    /// Distinct faces that the second reader found.
    pub faces_read: u64,
    pub agrees: bool,
}

/// What a file holds.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct Inspection {
    /// `step`, `iges`, `stl`, `obj` or `history`.
    pub format: String,
    /// `ap203`, `ap214` or `ap242`; empty for what is not STEP.
    pub schema: String,
    /// The file's length unit: `mm`, `cm`, `m`, `in` or `ft`.
    pub unit: String,
    pub bytes: u64,
    /// As placed.
    pub faces: u64,
    pub parts: u64,
    pub distinct_parts: u64,
    /// The extents along the model's axes, in millimetres.
    pub size: [f64; 3],
    pub tree: TreeNode,
    /// For each distinct part that has any.
    #[serde(default)]
    pub features: Vec<PartFeatureList>,
    pub warnings: Vec<Warning>,
}

/// One placed component of an inspected file.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct TreeNode {
    pub name: String,
    pub path: String,
    pub faces: u64,
    pub solids: u64,
    /// As placed.
    #[serde(default)]
    pub features: u64,
    #[serde(default)]
    pub lod_limits: LodLimits,
    /// Whether `group: "submodel"` makes one envelope of this component.
    pub submodel: bool,
    #[schema(no_recursion)]
    pub children: Vec<TreeNode>,
}
