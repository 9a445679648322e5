//! Looks at the model again once features have gone. The corner that takes a hidden chamfer's place
//! may stand out through the part that hid it, and then the chamfer comes back.

use std::collections::BTreeMap;

use glam::DVec3;

use super::hidden_features::{Lightened, remove_features};
use super::opened::Opened;
use crate::data::Model;
use crate::error::Error;
use crate::exec::Executor;
use crate::tasks::look::{Recheck, Scenery};

/// A part that still looks different in the last of these gets all its features back.
const ROUNDS: usize = 3;

/// Fewer changed pixels than this, in all the views, shine through gaps between meshes.
const LEAST_PIXELS: usize = 8;

/// `lightened` has an entry for each of `opened`.
pub fn restore_what_shows(
    executor: &Executor,
    model: &Model,
    scenery: &Scenery,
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
                let parts = nodes.map(|&node| scenery.part_at(node)).collect();
                changed.push((pruned.meshed.mesh.clone(), parts));
                removed.push((index, &pruned.removed));
            }
        }
        if changed.is_empty() {
            break;
        }
        let scenery = scenery.clone();
        let task = Recheck { scenery, changed };
        let found = executor.call(&task, executor.limits.read_deadline)?;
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
        let again = executor.map(
            &suspects,
            |&index| opened[index].original.faces,
            |_| (),
            |&index| remove_features(executor, model, &opened[index]),
        )?;
        for (&index, outcome) in suspects.iter().zip(again) {
            lightened[index] = outcome;
        }
    }
    Ok(())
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
