//! Whether the result contains parts that were removed, or that lost material.

use std::collections::HashMap;

use analysis::containment::{self, Claim, Verdict};
use geometry::model::Bounds;
use serde::{Deserialize, Serialize};

use super::proof::{Originals, faces_of_result, placed};
use crate::data::Scene;
use crate::exec::Task;

/// An ordinary mesh strays less than so many deflections from its faces, by a wide margin.
pub const SURELY_BEYOND: f64 = 4.0;

/// Both sides have their parts' geometry, and are in the model's axes.
#[derive(Deserialize, Serialize)]
pub struct Covered {
    pub result: Scene,
    pub groups: Vec<Scene>,
    pub tolerance: f64,
}

impl Task for Covered {
    /// One for each group.
    type Reply = Vec<Verdict>;
    const DOING: &'static str = "checking the removed material";

    fn run(self) -> kernel::Result<Vec<Verdict>> {
        let meshes = self.groups.iter().map(Scene::mesh);
        let deflections = self
            .groups
            .iter()
            .chain([&self.result])
            .map(Scene::deflection);
        let error = SURELY_BEYOND * deflections.fold(0.0, f64::max);
        let refuted = containment::refute(meshes, &self.result.mesh(), error, self.tolerance);

        let (claim, mut faces) = (Claim::plain(self.tolerance), HashMap::new());
        let breps: Vec<_> = self.result.with_breps().collect();
        let boxes = self.result.bounds_of_places();
        let mut prove = |originals: &Scene| {
            let bounds = Bounds::around(originals.hull_points()).grown(error + self.tolerance);
            let places = self.result.instanced().1.iter().zip(&boxes);
            let near: Vec<_> = places
                .filter(|(_, own)| own.overlaps(&bounds))
                .map(|(place, _)| *place)
                .collect();
            for &(part, _) in &near {
                let (meshed, brep) = breps[part];
                (faces.entry(part))
                    .or_insert_with(|| faces_of_result(brep, meshed.deflection, self.tolerance));
            }
            let near = near
                .iter()
                .map(|(part, placement)| Some((faces[part].as_deref()?, *placement)));
            let result = near.collect::<Option<Vec<_>>>().map(placed);
            Originals::new(originals, claim).inside(result).verdict
        };
        // They mostly lie in the same few envelopes, which one proof for all has to close only once.
        let open = self
            .groups
            .iter()
            .zip(&refuted)
            .filter(|(_, verdict)| verdict.is_none());
        let open: Vec<&Scene> = open.map(|(group, _)| group).collect();
        let together = (open.len() > 1)
            .then(|| prove(&Scene::joined(&open)))
            .filter(Verdict::is_proven);
        let verdict = |(group, refuted): (&Scene, Option<Verdict>)| {
            refuted.or(together.clone()).unwrap_or_else(|| prove(group))
        };
        Ok(self.groups.iter().zip(refuted).map(verdict).collect())
    }
}
