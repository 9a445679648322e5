//! Writes one part as STEP, and has a result read a second way.

use std::ffi::OsString;
use std::fs;

use geometry::model::{Excerpt, Part, Tint, Unit};
use kernel::{Shape, step};
use serde::{Deserialize, Serialize};

use crate::exec::Task;

#[derive(Deserialize, Serialize)]
pub struct WritePart {
    pub part: Part,
    pub unit: Unit,
}

impl Task for WritePart {
    type Reply = Excerpt;
    const DOING: &'static str = "writing the result";

    fn run(self) -> kernel::Result<Excerpt> {
        let part = step::read(&self.part)?;
        as_step(
            &Shape::from_brep(&part.brep)?,
            &part.tints,
            self.unit,
            part.needs_pcurves,
        )
    }
}

/// The shape as it would stand in a result.
pub fn as_step(
    shape: &Shape,
    tints: &[Tint],
    unit: Unit,
    pcurves: bool,
) -> kernel::Result<Excerpt> {
    let text = step::write(shape, tints, unit, pcurves)?;
    formats::step::excerpt_of_file(&text.file, &text.colours)
        .map_err(|flaw| kernel::Error(flaw.to_string()))
}

/// A task, since the second reader holds the whole file in memory and may panic.
#[derive(Deserialize, Serialize)]
pub struct CountFaces(pub OsString);

impl Task for CountFaces {
    type Reply = u64;
    const DOING: &'static str = "reading the result a second way";

    fn run(self) -> kernel::Result<u64> {
        let text = fs::read_to_string(&self.0).map_err(|error| kernel::Error(error.to_string()))?;
        Ok(formats::count_faces(&text).unwrap_or(0))
    }
}
