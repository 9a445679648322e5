//! Takes a part's features away, for each level.

use std::sync::Arc;
use std::time::Instant;

use envelope::alpha_sim::AreaError;
use features::feature_lod::{self, Reduced, Reduction};
use geometry::model::{Bounds, Part, Unit};
use kernel::Shape;
use serde::{Deserialize, Serialize};

use super::fragile_solids::with_fragile_solids_copied;
use super::mesh_part::{mesh_shape, mesh_step};
use super::write_step::as_step;
use crate::data::{MeshedPart, ReducedPart};
use crate::exec::Task;
use crate::report::{FailedFeature, FeatureChanges};
use crate::tasks::history_features;

#[derive(Deserialize, Serialize)]
pub struct Reduce {
    pub part: Part,
    pub meshed: Arc<MeshedPart>,
    pub reduction: Reduction,
    /// Of the result.
    pub unit: Unit,
}

impl Reduce {
    pub fn untouched(&self) -> ReducedPart {
        ReducedPart {
            part: Part {
                history: None,
                ..self.part.clone()
            },
            abstraction: None,
            area: self.meshed.area,
            volume: self.meshed.volume,
            area_error: AreaError::default(),
            contains_original: Some(true),
            changes: FeatureChanges {
                total: self.reduction.features.len() as u64,
                ..FeatureChanges::default()
            },
            why: None,
            seconds: 0.0,
            is_cached: false,
        }
    }
}

impl Task for Reduce {
    /// One for each goal.
    type Reply = Vec<ReducedPart>;
    const DOING: &'static str = "removing features";

    fn run(self) -> kernel::Result<Vec<ReducedPart>> {
        if let Some(trouble) = &self.meshed.trouble {
            return Err(kernel::Error(format!("it could not be meshed ({trouble})")));
        }
        let start = Instant::now();
        let levels: Vec<(Reduced, Option<bool>)> = match &self.part.history {
            Some(set) => {
                let levels =
                    history_features::levels(&self.part, set, &self.reduction)?.into_iter();
                levels
                    .map(|(reduced, contains)| (reduced, Some(contains)))
                    .collect()
            }
            None => {
                let levels =
                    self.reduction
                        .apply(&self.part, &self.meshed.mesh, self.meshed.deflection)?;
                // With `enclose`, a solid is changed only if the result has passed the check.
                let contains = |reduced: &Reduced| {
                    (self.reduction.enclose || reduced.removed.is_empty()).then_some(true)
                };
                levels
                    .into_iter()
                    .map(|reduced| {
                        let contains = contains(&reduced);
                        (reduced, contains)
                    })
                    .collect()
            }
        };
        let seconds = start.elapsed().as_secs_f64() / levels.len() as f64;
        levels
            .into_iter()
            .map(|(reduced, contains)| self.measured(reduced, contains, seconds))
            .collect()
    }
}

impl Reduce {
    /// The part is written here, since its text is much quicker to mesh than its solids.
    fn measured(
        &self,
        reduced: Reduced,
        contains_original: Option<bool>,
        seconds: f64,
    ) -> kernel::Result<ReducedPart> {
        let mut part = with_fragile_solids_copied(
            reduced.part,
            &reduced.fragile,
            self.part.excerpt.as_deref(),
        );
        let (mut reduced_part, deflection) = (self.untouched(), Some(self.meshed.deflection));
        if !reduced.removed.is_empty() {
            let shape = Shape::from_brep(&part.brep)?;
            let written =
                || as_step(&shape, &part.tints, self.unit, part.needs_pcurves).map(Arc::new);
            let excerpt = part.excerpt.clone().map_or_else(written, Ok)?;
            let after = mesh_step(&excerpt.file, deflection, part.bounds.diagonal())
                .or_else(|_| mesh_shape(&shape, deflection))?;
            let frame = Bounds::around(self.meshed.hull.iter().chain(&after.hull).copied());
            let [old, new] = [&self.meshed.mesh, &after.mesh]
                .map(|mesh| feature_lod::shadow_areas(mesh, &frame));
            reduced_part.area_error = old
                .into_iter()
                .zip(new)
                .map(|(old, new)| AreaError::new(old, new))
                .sum();
            (reduced_part.area, reduced_part.volume, part.excerpt) =
                (after.area, after.volume, Some(excerpt));
        }
        reduced_part.changes.seconds = seconds;
        let id = |index: usize| self.reduction.features[index].id();
        reduced_part.changes.removed = reduced.removed.into_iter().map(id).collect();
        let failure = |(index, reason)| FailedFeature {
            id: id(index),
            reason,
        };
        reduced_part.changes.failed = reduced.failed.into_iter().map(failure).collect();
        Ok(ReducedPart {
            part,
            contains_original,
            ..reduced_part
        })
    }
}
