//! The work that the feature LOD stage sends to kernel processes.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::{FailedFeature, FeatureChanges, history};
use crate::graft::grafted;
use crate::survey::{Scene, Survey};
use crate::task::Task;
use crate::thin::Abstraction;
use crate::write::transcript;
use envelope::alpha_sim::AreaError;
use features::feature_lod::{self, Contact, PartFeatures, Reduced, Reduction};
use geometry::model::{Bounds, Brep, Part, Unit};
use kernel::Shape;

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
    /// Of the result.
    pub unit: Unit,
}

/// What takes a part's place.
#[derive(Clone, Deserialize, Serialize)]
pub struct Lighter {
    pub part: Part,
    pub area: f64,
    pub volume: f64,
    pub area_error: AreaError,
    /// None where it was not checked.
    pub contains_original: Option<bool>,
    pub changes: FeatureChanges,

    /// Once it has been thinned.
    pub abstraction: Option<Abstraction>,
    /// Why it was left as it is.
    pub why: Option<String>,
    pub seconds: f64,
    /// Whether an earlier run made it.
    pub is_cached: bool,
}

impl Reduce {
    pub fn untouched(&self) -> Lighter {
        Lighter {
            part: Part {
                history: None,
                ..self.part.clone()
            },
            abstraction: None,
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
    /// One for each goal.
    type Reply = Vec<Lighter>;
    const DOING: &'static str = "removing features";

    fn run(self) -> kernel::Result<Vec<Lighter>> {
        if let Some(trouble) = &self.survey.trouble {
            return Err(kernel::Error(format!("it could not be meshed ({trouble})")));
        }
        let start = Instant::now();
        let levels: Vec<(Reduced, Option<bool>)> = match &self.part.history {
            Some(set) => {
                let levels = history::levels(&self.part, set, &self.reduction)?.into_iter();
                levels
                    .map(|(reduced, contains)| (reduced, Some(contains)))
                    .collect()
            }
            None => {
                let levels =
                    self.reduction
                        .apply(&self.part, &self.survey.mesh, self.survey.deflection)?;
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
    ) -> kernel::Result<Lighter> {
        let mut part = grafted(reduced.part, &reduced.fragile, self.part.excerpt.as_deref());
        let (mut lighter, deflection) = (self.untouched(), Some(self.survey.deflection));
        if !reduced.removed.is_empty() {
            let shape = Shape::from_brep(&part.brep)?;
            let written =
                || transcript(&shape, &part.tints, self.unit, part.needs_pcurves).map(Arc::new);
            let excerpt = part.excerpt.clone().map_or_else(written, Ok)?;
            let after = Survey::of_step(&excerpt.file, deflection, part.bounds.diagonal())
                .or_else(|_| Survey::new(&shape, deflection))?;
            let frame = Bounds::around(self.survey.hull.iter().chain(&after.hull).copied());
            let [old, new] = [&self.survey.mesh, &after.mesh]
                .map(|mesh| feature_lod::shadow_areas(mesh, &frame));
            lighter.area_error = old
                .into_iter()
                .zip(new)
                .map(|(old, new)| AreaError::new(old, new))
                .sum();
            (lighter.area, lighter.volume, part.excerpt) =
                (after.area, after.volume, Some(excerpt));
        }
        lighter.changes.seconds = seconds;
        let id = |index: usize| self.reduction.features[index].id();
        lighter.changes.removed = reduced.removed.into_iter().map(id).collect();
        let failure = |(index, reason)| FailedFeature {
            id: id(index),
            reason,
        };
        lighter.changes.failed = reduced.failed.into_iter().map(failure).collect();
        Ok(Lighter {
            part,
            contains_original,
            ..lighter
        })
    }
}
