//! Has the kernel read one part of a STEP file.

use geometry::model::{Brep, Part};
use kernel::step;
use serde::{Deserialize, Serialize};

use super::mesh_part::outer_box;
use crate::error::Error;
use crate::exec::{Executor, Task, again_if_crashed};

#[derive(Deserialize, Serialize)]
pub struct Load(Part);

impl Task for Load {
    type Reply = Part;
    const DOING: &'static str = "reading a part";

    fn run(self) -> kernel::Result<Part> {
        Ok(Part {
            excerpt: None,
            ..step::read(&self.0)?
        })
    }
}

#[derive(Deserialize, Serialize)]
pub struct BoxPart(pub Brep);

impl Task for BoxPart {
    type Reply = Part;
    const DOING: &'static str = "boxing a part that cannot be read";

    fn run(self) -> kernel::Result<Part> {
        outer_box(&self.0)?.0.to_part()
    }
}

/// The inner error is why the kernel cannot read it.
pub fn load_part(executor: &Executor, part: &Part) -> Result<Result<Part, String>, Error> {
    let deadline = executor.limits.read_deadline;
    let outcome = again_if_crashed(|| executor.call_cached(&Load(part.unmarked()), deadline));
    match outcome {
        Ok(read) => Ok(Ok(Part {
            // What refers to missing entities must not be copied into a result.
            excerpt: part.excerpt.clone().filter(|excerpt| !excerpt.is_damaged),
            ..read.reply
        })),
        Err(error) if ["cancelled", "kernel_unavailable"].contains(&error.code()) => Err(error),
        Err(error) => Ok(Err(error.to_string())),
    }
}
