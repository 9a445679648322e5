//! What an inspection tells of a file.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::component::Extent;
use super::features::{LodLimits, PartFeatureList};
use super::warning::Warning;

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
    /// Whether features were not looked for, so that their counts of 0 mean nothing.
    #[serde(default)]
    pub features_skipped: bool,
    /// Of each distinct part that has several, at its first place.
    #[serde(default)]
    pub bodies: Vec<BodyInfo>,
    pub warnings: Vec<Warning>,
}

/// One solid or sheet of a part.
#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
pub struct BodyInfo {
    /// The path of its part.
    pub part: String,
    /// From 1. The pattern `body[3]` picks the third, as does `<part>/body[3]`.
    pub index: u32,
    /// Null if the file gives it none.
    pub name: Option<String>,
    pub faces: u64,
    /// Around its edges, in the model's axes and millimetres.
    pub r#box: Extent,
}

/// One placed component of an inspected file.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct TreeNode {
    pub name: String,
    pub path: String,
    /// Null where the file gives none, as are the next two.
    pub part_number: Option<String>,
    pub revision: Option<String>,
    /// The name of this one instance, such as the reference designator `J1`.
    pub instance_name: Option<String>,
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
