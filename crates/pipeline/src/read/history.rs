//! Reads a feature history, and has its volumes cut into cells.

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Model, Reading};
use crate::task::Task;
use crate::tree::Tree;
use crate::{Engine, Error, Warning};
use features::history;
use formats::{Unreadable, history::MOST_BYTES};
use geometry::model::{Assembly, Content, History, Part, Product, Schema, Tool, Unit};
use kernel::Shape;

/// Each try at the merged set may take this share of the time for reading.
const SHARE: f64 = 0.1;

pub fn parse(input: &Path, unit: Option<Unit>) -> Result<History, Unreadable> {
    if input.metadata()?.len() > MOST_BYTES {
        return Err(Unreadable::InvalidHistory(format!(
            "it is larger than {} MiB",
            MOST_BYTES >> 20
        )));
    }
    formats::history::read(&std::fs::read(input)?, unit.unwrap_or(Unit::Mm))
}

impl Engine {
    /// `beside` gives the model in another file of the same archive, if there is one of that name.
    pub(super) fn read_history(
        &self,
        reading: &Reading,
        mut beside: impl FnMut(&str) -> Result<Option<Model>, Error>,
    ) -> Result<Model, Error> {
        let invalid = |fault: String| Error::from(Unreadable::InvalidHistory(fault));
        let mut history = parse(reading.input, reading.params.unit)?;
        let (mut bytes, mut warnings) = (
            reading.input.metadata().map_err(Unreadable::Io)?.len(),
            Vec::new(),
        );
        for step in &mut history.steps {
            if let Tool::File { name, placement } = &step.tool {
                let missing = || {
                    invalid(format!(
                        "the feature {:?} needs {name:?}; send the history and that STEP file in one ZIP",
                        step.name
                    ))
                };
                let model = beside(name)?.ok_or_else(missing)?;
                bytes += model.bytes;
                warnings.extend(model.warnings);
                let tree = Tree::new(model.assembly)?;
                let parts = tree
                    .parts(0)
                    .map(|(node, part)| (part.brep.clone(), *placement * tree.nodes[node].world));
                step.tool = Tool::Solids(parts.collect());
            }
        }
        let (name, deadline) = (history.name.clone(), self.limits.read_deadline);
        let task = MergeHistory {
            history,
            seconds: SHARE * deadline.as_secs_f64(),
        };
        let (part, trouble) = self
            .call(&task, deadline, reading.cancel)?
            .map_err(invalid)?;
        if part.faces == 0 {
            return Err(invalid("its features take away all that they add".into()));
        }
        warnings.extend(trouble.map(|trouble| {
            let message = format!("the features could not be cut into cells ({trouble}), so they are recognised from the finished part");
            Warning::new("history_not_merged", None, message)
        }));
        let mut assembly = Assembly::default();
        assembly.add(Product {
            name,
            colour: None,
            content: Content::Part(part),
        });
        let unit = reading.params.unit.unwrap_or(Unit::Mm);
        Ok(Model {
            assembly,
            schema: Schema::Ap214,
            unit,
            bytes,
            external: Vec::new(),
            warnings,
        })
    }
}

#[derive(Deserialize, Serialize)]
pub struct MergeHistory {
    history: History,
    seconds: f64,
}

impl Task for MergeHistory {
    /// The part, and why it has no merged set; or what is wrong with the history.
    type Reply = Result<(Part, Option<String>), String>;
    const DOING: &'static str = "building the feature history";

    fn run(self) -> kernel::Result<Self::Reply> {
        let (shape, set, trouble): (Shape, _, _) = match history::merge(&self.history, self.seconds)
        {
            Ok((set, shape)) => (shape, Some(Arc::new(set)), None),
            Err(trouble) => match history::by_booleans(&self.history) {
                Ok(shape) => (shape, None, Some(trouble.0)),
                Err(fault) => return Ok(Err(fault.0)),
            },
        };
        Ok(Ok((
            Part {
                history: set,
                ..shape.to_part()?
            },
            trouble,
        )))
    }
}
