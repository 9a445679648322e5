//! Reads a feature history.

use std::path::Path;

use formats::Unreadable;
use formats::history::MOST_BYTES;
use geometry::model::{Assembly, Content, History, Product, Schema, Tool, Unit};

use super::file_model::{FileModel, Reading};
use crate::data::Tree;
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;
use crate::tasks::merge_history::MergeHistory;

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

/// `beside` gives the model in another file of the same archive, if there is one of that name.
pub fn read_history(
    executor: &Executor,
    reading: &Reading,
    mut beside: impl FnMut(&str) -> Result<Option<FileModel>, Error>,
) -> Result<FileModel, Error> {
    let invalid = |fault: String| Error::from(Unreadable::InvalidHistory(fault));
    let mut history = parse(reading.input, reading.params.unit)?;
    let (mut bytes, mut warnings) = (
        reading.input.metadata().map_err(Unreadable::Io)?.len(),
        Vec::new(),
    );
    let mut missing = Vec::new();
    for step in &mut history.steps {
        if let Tool::File { name, placement } = &step.tool {
            let absent = || {
                invalid(format!(
                    "the feature {:?} needs {name:?}; send the history and that STEP file in one ZIP",
                    step.name
                ))
            };
            let model = beside(name)?.ok_or_else(absent)?;
            bytes += model.bytes;
            warnings.extend(model.warnings);
            missing.extend(model.missing);
            let own = model.assembly.products.iter().filter_map(Product::part);
            missing.extend(own.filter_map(|part| part.missing.clone()));
            let tree = Tree::new(model.assembly)?;
            let parts = tree
                .parts(0)
                .map(|(node, part)| (part.brep.clone(), *placement * tree.nodes[node].world));
            step.tool = Tool::Solids(parts.collect());
        }
    }
    let (name, deadline) = (history.name.clone(), executor.limits.read_deadline);
    let task = MergeHistory {
        history,
        seconds: SHARE * deadline.as_secs_f64(),
    };
    let (part, trouble) = executor.call(&task, deadline)?.map_err(invalid)?;
    if part.faces == 0 {
        return Err(invalid("its features take away all that they add".into()));
    }
    warnings.extend(trouble.map(|trouble| {
        let message = format!("the features could not be cut into cells ({trouble}), so they are recognised from the finished part");
        Warning::new("history_not_merged", None, message)
    }));
    let mut assembly = Assembly::default();
    assembly.add(Product {
        identity: Default::default(),
        name,
        colour: None,
        content: Content::Part(part),
    });
    let unit = reading.params.unit.unwrap_or(Unit::Mm);
    Ok(FileModel {
        assembly,
        schema: Schema::Ap214,
        unit,
        states_unit: false,
        bytes,
        external: Vec::new(),
        missing,
        warnings,
    })
}
