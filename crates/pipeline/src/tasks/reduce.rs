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
use super::proof::{escapes, prove_part};
use super::write_step::as_step;
use crate::data::{MeshedPart, ReducedPart};
use crate::exec::Task;
use crate::report::{FailedFeature, FeatureChanges};
use crate::tasks::history_features;
use analysis::containment::{Verdict, prove_unchanged};

#[derive(Deserialize, Serialize)]
pub struct Reduce {
    pub part: Part,
    pub meshed: Arc<MeshedPart>,
    pub reduction: Reduction,
    /// Of the result.
    pub unit: Unit,
    /// Of the proof, in millimetres.
    pub tolerance: f64,
}

impl Reduce {
    pub fn untouched(&self) -> ReducedPart {
        ReducedPart {
            part: Part {
                history: None,
                ..self.part.clone()
            },
            abstraction: None,
            meshed: self.meshed.clone(),
            area_error: AreaError::default(),
            verdict: prove_unchanged(&self.part.brep, &self.part.brep, self.tolerance),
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
        let levels: Vec<Reduced> = match &self.part.history {
            Some(set) => history_features::levels(&self.part, set, &self.reduction)?,
            None => {
                let escapes = |solid: &Shape, result: &Shape| {
                    escapes(solid, result, self.meshed.deflection, self.tolerance)
                        .unwrap_or_default()
                };
                (self.reduction).apply(&self.part, self.meshed.deflection, &escapes)?
            }
        };
        let seconds = start.elapsed().as_secs_f64() / levels.len() as f64;
        levels
            .into_iter()
            .map(|reduced| self.measured(reduced, seconds))
            .collect()
    }
}

impl Reduce {
    fn verdict(&self, result: &Part, has_all_features: bool) -> Verdict {
        let unchanged = prove_unchanged(&self.part.brep, &result.brep, self.tolerance);
        if unchanged.is_proven() {
            unchanged
        } else if has_all_features || self.reduction.enclose || self.part.history.is_some() {
            prove_part(self.part.as_written(), &self.meshed, result, self.tolerance)
        } else {
            let reason =
                "features were removed without `feature_lod.enclose`, so it was not checked";
            Verdict::unknown(self.tolerance, reason, None)
        }
    }

    /// The part is written here, since its text is much quicker to mesh than its solids.
    fn measured(&self, reduced: Reduced, seconds: f64) -> kernel::Result<ReducedPart> {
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
            (reduced_part.meshed, part.excerpt) = (Arc::new(after), Some(excerpt));
        }
        reduced_part.changes.seconds = seconds;
        let verdict = self.verdict(&part, reduced.removed.is_empty());
        let id = |index: usize| self.reduction.features[index].id();
        reduced_part.changes.removed = reduced.removed.into_iter().map(id).collect();
        let failure = |(index, reason)| FailedFeature {
            id: id(index),
            reason,
        };
        reduced_part.changes.failed = reduced.failed.into_iter().map(failure).collect();
        Ok(ReducedPart {
            part,
            verdict,
            ..reduced_part
        })
    }
}
