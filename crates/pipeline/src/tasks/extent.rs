//! Measures a STEP part by its true faces.

use formats::step::top_representations;
use formats::step_mesher;
use geometry::model::{Bounds, Brep};
use glam::DAffine3;
use serde::{Deserialize, Serialize};

use super::mesh_part::index_of;
use crate::exec::Task;

/// The box around a part in all its places, and around what is known.
#[derive(Deserialize, Serialize)]
pub struct Extent {
    pub text: Brep,
    pub places: Vec<DAffine3>,
    pub known: Bounds,
}

impl Task for Extent {
    type Reply = Bounds;
    const DOING: &'static str = "measuring a part";

    fn run(self) -> kernel::Result<Bounds> {
        let index = index_of(&self.text)?;
        let bodies = top_representations(&index);
        Ok(step_mesher::extent(&bodies, &self.places, self.known))
    }
}
