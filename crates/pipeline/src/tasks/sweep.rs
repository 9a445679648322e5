//! Meshes all the space that a moving part passes through.

use std::sync::Arc;

use geometry::{hull_points, swept};
use glam::DAffine3;
use serde::{Deserialize, Serialize};

use crate::data::MeshedPart;
use crate::exec::Task;

#[derive(Deserialize, Serialize)]
pub struct Sweep {
    pub meshed: Arc<MeshedPart>,
    pub stops: Vec<DAffine3>,
    pub steps: Vec<[DAffine3; 3]>,
    pub grain: f64,
}

impl Task for Sweep {
    type Reply = MeshedPart;
    const DOING: &'static str = "sweeping a moving part";

    fn run(mut self) -> kernel::Result<MeshedPart> {
        self.stops.dedup();
        let mesh = swept(&self.meshed.mesh, &self.stops, &self.steps, self.grain);
        Ok(MeshedPart {
            hull: hull_points(&mesh.points),
            mesh,
            is_swept: true,
            ..Arc::unwrap_or_clone(self.meshed)
        })
    }
}
