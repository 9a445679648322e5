//! Removes a part's hidden features.

use std::sync::Arc;

use features::feature_lod::Reduction;
use geometry::model::{Excerpt, Part};
use kernel::Shape;
use serde::{Deserialize, Serialize};

use super::fragile_solids::with_fragile_solids_copied;
use super::mesh_part::mesh_shape;
use crate::data::MeshedPart;
use crate::exec::Task;

/// Removes the features, tries the part on a reader, and meshes it.
#[derive(Deserialize, Serialize)]
pub struct RemoveHiddenFeatures {
    pub part: Part,
    pub reduction: Reduction,
    pub deflection: f64,
    /// Whether the part differs from the file's already.
    pub is_stripped: bool,
    /// The part as the file has it.
    pub source: Option<Arc<Excerpt>>,
}

#[derive(Deserialize, Serialize)]
pub struct PrunedPart {
    pub part: Part,
    pub meshed: MeshedPart,
    pub removed: Vec<usize>,
}

impl Task for RemoveHiddenFeatures {
    /// With the first feature that would not go, and the reason.
    type Reply = (Option<PrunedPart>, Option<(usize, String)>);
    const DOING: &'static str = "removing hidden features";

    fn run(self) -> kernel::Result<Self::Reply> {
        let reduced = (self.reduction)
            .apply(&self.part, self.deflection, &|_, _| Vec::new())?
            .remove(0);
        let refusal = reduced.failed.into_iter().next();
        if reduced.removed.is_empty() && !self.is_stripped {
            return Ok((None, refusal));
        }
        let shape = Shape::from_brep(&reduced.part.brep)?;
        let pruned = PrunedPart {
            meshed: mesh_shape(&shape, Some(self.deflection))?,
            part: with_fragile_solids_copied(
                reduced.part,
                &reduced.fragile,
                self.source.as_deref(),
            ),
            removed: reduced.removed,
        };
        Ok((Some(pruned), refusal))
    }
}
