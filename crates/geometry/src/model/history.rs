//! How a part was modelled: solids that were added or taken away, in order.

use glam::DAffine3;
use serde::{Deserialize, Serialize};

use super::{Brep, Recipe};

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct History {
    /// The part's; it may be empty.
    pub name: String,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Step {
    /// Unique in its history.
    pub name: String,
    pub adds: bool,
    pub tool: Tool,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub enum Tool {
    Recipe(Recipe),
    /// The solids of another file, which has yet to be read.
    File {
        name: String,
        placement: DAffine3,
    },
    Solids(Vec<(Brep, DAffine3)>),
}
