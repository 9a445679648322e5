//! Writes one of the built-in examples.

use std::path::Path;

use examples::Example;
use geometry::model::{Schema, Unit};

use crate::data::scratch_beside;
use crate::error::Error;
use crate::exec::Executor;
use crate::params::Format;
use crate::stages::{self, Style};
use crate::tasks::example::Build;

/// `output` appears whole, or not at all.
pub fn example(executor: &Executor, example: Example, output: &Path) -> Result<(), Error> {
    let assembly = executor.call(&Build(example), executor.limits.read_deadline)?;
    let scratch = scratch_beside(output)?;
    let title = output.file_name().unwrap_or_default().to_string_lossy();
    let style = Style {
        format: Format::Step,
        schema: Schema::Ap214,
        unit: Unit::Mm,
        converts: true,
        title: &title,
    };
    let written = stages::write(executor, assembly, &style, scratch.path())?;
    Ok(written.publish(output)?)
}
