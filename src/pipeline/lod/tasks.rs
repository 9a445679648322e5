//! The work that the feature LOD stage sends to kernel processes.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::{FailedFeature, FeatureChanges};
use crate::alpha_sim::AreaError;
use crate::feature_lod::{self, Contact, PartFeatures, Reduction};
use crate::kernel::{self, Shape};
use crate::model::{Bounds, Brep, Part};
use crate::pipeline::graft::grafted;
use crate::pipeline::survey::{Scene, Survey};
use crate::pipeline::task::Task;

#[derive(Deserialize, Serialize)]
pub struct Recognise {
    pub brep: Brep,
    pub enclose: bool,
    pub time: Duration,
}

impl Task for Recognise {
    type Reply = PartFeatures;
    const DOING: &'static str = "recognising features";

    fn is_repeatable(found: &PartFeatures) -> bool {
        found.trouble.is_none()
    }

    fn run(self) -> kernel::Result<PartFeatures> {
        feature_lod::recognise(
            &Shape::from_brep(&self.brep)?,
            self.enclose,
            Instant::now() + self.time,
        )
    }
}

#[derive(Deserialize, Serialize)]
pub struct FindContacts(pub Scene);

impl Task for FindContacts {
    type Reply = Vec<Contact>;
    const DOING: &'static str = "finding the parts that touch";

    fn run(self) -> kernel::Result<Vec<Contact>> {
        let (meshes, places) = self.0.instanced();
        // Either mesh may lie a deflection off its faces.
        Ok(feature_lod::contacts(
            &meshes,
            places,
            2.0 * self.0.deflection(),
        ))
    }
}

#[derive(Deserialize, Serialize)]
pub struct Reduce {
    pub part: Part,
    pub survey: Arc<Survey>,
    pub reduction: Reduction,
}

/// What takes a part's place.
#[derive(Deserialize, Serialize)]
pub struct Lighter {
    pub part: Part,
    pub area: f64,
    pub volume: f64,
    pub area_error: AreaError,
    /// None where it was not checked.
    pub contains_original: Option<bool>,
    pub changes: FeatureChanges,

    /// Why it was left as it is.
    pub why: Option<String>,
    pub seconds: f64,
    /// Whether an earlier run made it.
    pub is_cached: bool,
}

impl Reduce {
    pub fn untouched(&self) -> Lighter {
        Lighter {
            part: self.part.clone(),
            area: self.survey.area,
            volume: self.survey.volume,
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
    type Reply = Lighter;
    const DOING: &'static str = "removing features";

    fn run(self) -> kernel::Result<Lighter> {
        if let Some(trouble) = &self.survey.trouble {
            return Err(kernel::Error(format!("it could not be meshed ({trouble})")));
        }
        let reduced =
            self.reduction
                .apply(&self.part, &self.survey.mesh, self.survey.deflection)?;
        let is_changed = !reduced.removed.is_empty();
        let fresh = is_changed
            .then(|| {
                Survey::new(
                    &Shape::from_brep(&reduced.part.brep)?,
                    Some(self.survey.deflection),
                )
            })
            .transpose()?;
        let after = fresh.as_ref().unwrap_or(&self.survey);
        let frame = Bounds::around(self.survey.hull.iter().chain(&after.hull).copied());
        let [before_areas, after_areas] =
            [&self.survey.mesh, &after.mesh].map(|mesh| feature_lod::shadow_areas(mesh, &frame));
        let id = |index: usize| self.reduction.features[index].id();
        Ok(Lighter {
            part: grafted(reduced.part, &reduced.fragile, self.part.excerpt.as_deref()),
            area: after.area,
            volume: after.volume,
            area_error: before_areas
                .into_iter()
                .zip(after_areas)
                .map(|(before, after)| AreaError::new(before, after))
                .sum(),
            // With `enclose`, a solid is changed only if the result has passed the check.
            contains_original: (self.reduction.enclose || !is_changed).then_some(true),
            changes: FeatureChanges {
                total: self.reduction.features.len() as u64,
                removed: reduced.removed.into_iter().map(id).collect(),
                failed: reduced
                    .failed
                    .into_iter()
                    .map(|(index, reason)| FailedFeature {
                        id: id(index),
                        reason,
                    })
                    .collect(),
            },

            why: None,
            seconds: 0.0,
            is_cached: false,
        })
    }
}
