//! Writes one of the built-in examples.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::task::Task;
use super::write::{Style, scratch_beside};
use super::{Cancel, Engine, Error};
pub use examples::Example;
use geometry::model::{Assembly, Schema, Unit};

impl Engine {
    /// `output` appears whole, or not at all.
    pub fn example(&self, example: Example, output: &Path) -> Result<(), Error> {
        let cancel = Cancel::default();
        let assembly = self.call(&Build(example), self.limits.read_deadline, &cancel)?;
        let scratch = scratch_beside(output)?;
        let title = output.file_name().unwrap_or_default().to_string_lossy();
        let style = Style {
            schema: Schema::Ap214,
            unit: Unit::Mm,
            converts: true,
            title: &title,
        };
        let written = self.write(assembly, style, scratch.path(), &cancel)?;
        Ok(written.publish(output)?)
    }
}

#[derive(Deserialize, Serialize)]
pub struct Build(Example);

impl Task for Build {
    type Reply = Assembly;
    const DOING: &'static str = "building the example";

    fn run(self) -> kernel::Result<Assembly> {
        self.0.build()
    }
}
