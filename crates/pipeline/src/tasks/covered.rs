//! Whether the result contains material that was removed.

use geometry::{Solid, closed, witnesses};
use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::data::Scene;
use crate::exec::Task;

/// How far a point may seem to stick out, in deflections: both meshes have their error.
const BOTH_MESHES: f64 = 2.5;

/// Nearly every loss shows in this many of a part's corners, at a fraction of the full check's cost.
const PROBES: usize = 64;

/// Whether each group lies inside the envelopes.
#[derive(Deserialize, Serialize)]
pub struct Covered {
    pub envelopes: Scene,
    pub groups: Vec<Scene>,
}

impl Task for Covered {
    type Reply = Vec<bool>;
    const DOING: &'static str = "checking the removed parts";

    fn run(self) -> kernel::Result<Vec<bool>> {
        let mesh = self.envelopes.mesh();
        let (envelopes, allowance) = (Solid::new(&mesh), BOTH_MESHES * self.envelopes.deflection());
        let is_covered = |group: &Scene| {
            let original = group.mesh();
            let points = witnesses(&original, &closed(&original, allowance));
            envelopes.worst_escape(&points, 0.0, allowance).is_none()
        };
        Ok(self.groups.iter().map(is_covered).collect())
    }
}

#[derive(Deserialize, Serialize)]
pub struct StillCovered {
    pub result: Scene,
    /// The originals of the parts that lost material, group by group.
    pub groups: Vec<Scene>,
}

impl Task for StillCovered {
    type Reply = Vec<bool>;
    const DOING: &'static str = "checking the hidden material";

    fn run(self) -> kernel::Result<Vec<bool>> {
        let allowance = BOTH_MESHES * self.result.deflection();
        let mesh = closed(&self.result.mesh(), self.result.deflection());
        let result = Solid::new(&mesh);
        let probes: Vec<Vec<DVec3>> = self.groups.iter().map(probes).collect();
        let mut are_inside = result.inside(&probes.concat()).into_iter();
        let is_covered = |(group, probes): (&Scene, &Vec<DVec3>)| {
            let own: Vec<bool> = are_inside.by_ref().take(probes.len()).collect();
            let is_held = |(&point, is_inside): (&DVec3, bool)| {
                is_inside || result.distance(point) <= allowance
            };
            probes.iter().zip(own).all(is_held) && {
                let original = group.mesh();
                let points = witnesses(&original, &closed(&original, allowance));
                result.worst_escape(&points, 0.0, allowance).is_none()
            }
        };
        Ok(self.groups.iter().zip(&probes).map(is_covered).collect())
    }
}

fn probes(group: &Scene) -> Vec<DVec3> {
    let (meshes, places) = group.instanced();
    let of_part = places.iter().flat_map(|&(mesh, placement)| {
        let points = &meshes[mesh].points;
        let spread = points.iter().step_by(1 + points.len() / PROBES);
        spread.map(move |&point| placement.transform_point3(point))
    });
    of_part.collect()
}
