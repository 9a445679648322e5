//! The first stage: a file is recognised, unpacked, and given to the reader of its format.

mod archive;
mod by_format;
mod file_model;
mod fingerprint;
mod history;
mod iges;
mod load;
mod mesh;
mod omissions;
mod step;

pub use file_model::Reading;
pub use fingerprint::fingerprint;
pub use load::load;

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use formats::{Kind, Unreadable};

use self::archive::read_archive;
use self::by_format::read_model;
use crate::data::{Source, Tree};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;

/// The parts of a STEP file stay as text, and have no tints, until they are loaded.
pub fn read(executor: &Executor, reading: &Reading) -> Result<Source, Error> {
    let kind = kind_of(reading.input)?;
    let (format, mut model) = match kind {
        Kind::Model(format) => (format, read_model(executor, reading, format)?),
        packed => read_archive(executor, reading, packed)?,
    };
    if let Some((_, file)) = model.external.first() {
        return Err(Error::ExternalParts(file.clone()));
    }
    model.name_root(reading.name);
    let ignored = |key: &str, why: &str| {
        Warning::new(
            "input_ignored",
            None,
            format!("`input.{key}` is ignored, since {why}"),
        )
    };
    if reading.params.root.is_some() && kind != Kind::Zip {
        model.warnings.push(ignored("root", "the file is no ZIP"));
    }
    if reading.params.unit.is_some() && model.states_unit {
        model
            .warnings
            .push(ignored("unit", "the file states its own"));
    }
    Ok(Source {
        tree: Arc::new(Tree::new(model.assembly.without_repeats())?),
        format,
        schema: model.schema,
        unit: model.unit,
        bytes: model.bytes,
        missing: model.missing,
        warnings: model.warnings,
    })
}

/// With every part read by the kernel.
pub fn read_and_load(executor: &Executor, reading: &Reading) -> Result<Source, Error> {
    executor.warm_up();
    load(executor, read(executor, reading)?, |_| true)
}

/// Refuses what is plainly no model, at the cost of a few small reads.
pub fn recognise(input: &Path) -> Result<(), Error> {
    if kind_of(input)? == Kind::Zip {
        formats::archive::check_zip(input)?;
    }
    Ok(())
}

fn kind_of(input: &Path) -> Result<Kind, Unreadable> {
    formats::recognise(File::open(input)?)
}
