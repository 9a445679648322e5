//! Cuts a feature history's volumes into cells.

use std::sync::Arc;

use features::history;
use geometry::model::{History, Part};
use kernel::Shape;
use serde::{Deserialize, Serialize};

use crate::exec::Task;

#[derive(Deserialize, Serialize)]
pub struct MergeHistory {
    pub history: History,
    pub seconds: f64,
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
