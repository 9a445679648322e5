//! Finds a part's features, and the parts that touch.

use std::time::{Duration, Instant};

use features::feature_lod::{self, Contact, PartFeatures};
use geometry::model::{Brep, Part};
use kernel::Shape;
use serde::{Deserialize, Serialize};

use crate::data::Scene;
use crate::error::Error;
use crate::exec::{Executor, Task};

/// Recognition may take this share of a component's deadline, and then gives what it has.
pub const RECOGNITION_SHARE: f64 = 0.4;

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

/// A failure is no error: the part then has no features, and the reason.
pub fn features_of(
    executor: &Executor,
    part: &Part,
    enclose: bool,
    time: Duration,
) -> Result<PartFeatures, Error> {
    /// For a step that was under way when the time ran out.
    const GRACE: Duration = Duration::from_secs(10);
    let task = Recognise {
        brep: part.brep.clone(),
        enclose,
        time,
    };
    let deadline = (time + GRACE).min(executor.limits.component_deadline);
    match executor
        .call_cached(&task, deadline)
        .map(|found| found.reply)
    {
        Err(error) if !error.is_cancelled() => Ok(PartFeatures {
            trouble: Some(error.to_string()),
            ..PartFeatures::default()
        }),
        outcome => outcome,
    }
}
