//! Writes one of the built-in examples.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::assemble::Assembled;
use super::task::Task;
use super::write::scratch_beside;
use super::{Cancel, Engine, Error};
pub use crate::examples::Example;
use crate::kernel;
use crate::model::{Assembly, Schema, Unit};

impl Engine {
    /// `output` appears whole, or not at all.
    pub fn example(&self, example: Example, output: &Path) -> Result<(), Error> {
        let cancel = Cancel::default();
        let assembly = self.call(&Build(example), self.limits.read_deadline, &cancel)?;
        let scratch = scratch_beside(output)?;
        let title = output.file_name().unwrap_or_default().to_string_lossy();
        let model = Assembled {
            assembly,
            needs_pcurves: false,
        };
        let written = self.write(
            model,
            Schema::Ap214,
            Unit::Mm,
            scratch.path(),
            &title,
            &cancel,
        )?;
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
