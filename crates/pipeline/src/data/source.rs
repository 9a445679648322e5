//! A file as it was read.

use std::sync::Arc;

use formats::ModelKind;
use geometry::model::{Schema, Unit};

use super::tree::Tree;
use crate::report::Warning;

pub struct Source {
    pub tree: Arc<Tree>,
    pub format: ModelKind,
    /// AP214 for what is not STEP.
    pub schema: Schema,
    pub unit: Unit,
    /// Of the model's files, unpacked.
    pub bytes: u64,
    /// What the files may hold that is in no part of the tree.
    pub missing: Vec<String>,
    pub warnings: Vec<Warning>,
}
