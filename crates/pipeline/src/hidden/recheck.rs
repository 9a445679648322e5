//! Looks at the model again once features have gone. The corner that takes a hidden chamfer's place
//! may stand out through the part that hid it, and then the chamfer comes back.

use std::collections::BTreeMap;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::lighten::Opened;
use super::look::Stage;
use super::prune::Lightened;
use crate::run::Context;
use crate::task::Task;
use crate::{Engine, Error};
use analysis::visibility;
use geometry::model::Mesh;

/// A part that still looks different in the last of these gets all its features back.
const ROUNDS: usize = 3;
/// Fewer changed pixels than this, in all the views, shine through gaps between meshes.
const LEAST_PIXELS: usize = 8;

impl Engine {
    /// `lightened` has an entry for each of `opened`.
    pub(super) fn restore_what_shows(
        &self,
        context: &Context,
        stage: &Stage,
        opened: &mut [Opened],
        lightened: &mut [Lightened],
    ) -> Result<(), Error> {
        // With a threshold for features, a change of looks is what was asked for.
        let is_bound = |&index: &usize| opened[index].variant.least_exposure.is_none();
        let mut suspects: Vec<usize> = (0..opened.len()).filter(is_bound).collect();
        for round in 1..=ROUNDS {
            let (mut changed, mut removed) = (Vec::new(), Vec::new());
            for &index in &suspects {
                let pruned = lightened[index].pruned.as_ref();
                if let Some(pruned) = pruned.filter(|pruned| !pruned.removed.is_empty()) {
                    let nodes = opened[index].variant.nodes.iter();
                    let parts = nodes.map(|&node| stage.part_at(node)).collect();
                    changed.push((pruned.survey.mesh.clone(), parts));
                    removed.push((index, &pruned.removed));
                }
            }
            if changed.is_empty() {
                break;
            }
            let stage = stage.clone();
            let task = Recheck { stage, changed };
            let found = self.call(&task, self.limits.read_deadline, context.run.cancel)?;
            suspects.clear();
            for ((index, removed), points) in removed.into_iter().zip(found) {
                let blamed = opened[index].blamed(removed, &points);
                if blamed.is_empty() {
                    continue;
                }
                let Opened {
                    found, concealment, ..
                } = &mut opened[index];
                for &feature in if round == ROUNDS { removed } else { &blamed } {
                    concealment.overrule(&found.features[feature], false);
                }
                suspects.push(index);
            }
            let again = self.map(
                &suspects,
                |&index| opened[index].original.faces,
                |_| (),
                |&index| self.prune(context, &opened[index]),
            )?;
            for (&index, outcome) in suspects.iter().zip(again) {
                lightened[index] = outcome;
            }
        }
        Ok(())
    }
}

impl Opened<'_> {
    /// Those of the removed features that are the nearest to enough of the points.
    fn blamed(&self, removed: &[usize], points: &[DVec3]) -> Vec<usize> {
        let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
        for &point in points {
            let distance = |index: usize| {
                let bounds = self.found.features[index].bounds;
                let outside = point.distance(point.max(bounds.min).min(bounds.max));
                // Of boxes that all hold the point, the largest is likeliest to have covered it.
                (outside, -bounds.diagonal())
            };
            let nearest = removed.iter().copied().min_by(|&a, &b| {
                let (a, b) = (distance(a), distance(b));
                a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))
            });
            if let Some(nearest) = nearest {
                *counts.entry(nearest).or_default() += 1;
            }
        }
        counts.retain(|_, count| *count >= LEAST_PIXELS);
        counts.into_keys().collect()
    }
}

#[derive(Deserialize, Serialize)]
pub struct Recheck {
    stage: Stage,
    /// Each new mesh, with the parts that get it.
    changed: Vec<(Mesh, Vec<usize>)>,
}

impl Task for Recheck {
    /// For each new mesh, where it shows to differ from the old.
    type Reply = Vec<Vec<DVec3>>;
    const DOING: &'static str = "checking that the model looks the same";

    fn run(self) -> kernel::Result<Self::Reply> {
        let Stage { scene, parts, .. } = &self.stage;
        let (mut meshes, mut after) = (scene.instanced().0, parts.clone());
        let first_new = meshes.len();
        for (mesh, users) in &self.changed {
            for &user in users {
                let part = &mut after[user];
                // Its faces have other numbers now.
                part.is_clear = vec![part.is_clear.contains(&true); mesh.patches.len()];
                part.mesh = meshes.len();
            }
            meshes.push(mesh);
        }
        let mut found = vec![Vec::new(); self.changed.len()];
        for (part, point) in visibility::changes(&meshes, parts, &after, scene.deflection()) {
            found[after[part].mesh - first_new].push(point);
        }
        Ok(found)
    }
}
