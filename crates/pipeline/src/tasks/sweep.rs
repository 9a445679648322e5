//! Meshes all the space that a moving part passes through.

use std::sync::Arc;

use super::proof::Exact;
use geometry::model::Brep;
use geometry::{RoughFace, hull_points, swept};
use glam::DAffine3;
use serde::{Deserialize, Serialize};

use crate::data::MeshedPart;
use crate::exec::Task;

#[derive(Deserialize, Serialize)]
pub struct Sweep {
    pub meshed: Arc<MeshedPart>,
    pub brep: Brep,
    pub stops: Vec<DAffine3>,
    pub steps: Vec<[DAffine3; 3]>,
    pub grain: f64,
}

impl Task for Sweep {
    type Reply = MeshedPart;
    const DOING: &'static str = "sweeping a moving part";

    fn run(mut self) -> kernel::Result<MeshedPart> {
        self.stops.dedup();
        // What is swept is a mesh, so the true faces pass within its error of the hulls.
        let exact = Exact::of(&self.brep, &self.meshed).ok();
        let error = exact
            .as_ref()
            .and_then(|exact| RoughFace::worst_error(&exact.faces));
        let body = exact
            .as_ref()
            .map_or(&self.meshed.mesh, |exact| &exact.mesh);
        let mesh = swept(body, &self.stops, &self.steps, self.grain);
        drop(exact);
        Ok(MeshedPart {
            hull: hull_points(&mesh.points),
            faces: error.map_or_else(Vec::new, |error| RoughFace::of_patches(&mesh, error)),
            mesh,
            is_swept: true,
            ..Arc::unwrap_or_clone(self.meshed)
        })
    }
}
