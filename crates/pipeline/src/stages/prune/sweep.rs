//! `alpha_sim.sweep`: gives each moving part the mesh of all the space that it passes through, so
//! that its envelope covers that.

use std::sync::Arc;

use glam::DAffine3;

use super::edits::{Edits, Substitute};
use crate::data::{Fate, Model, Poses};
use crate::error::Error;
use crate::exec::Executor;
use crate::tasks::sweep::Sweep;

/// Hollows below this share of the diagonal of a group's moving parts may be filled.
const GRAIN: f64 = 0.1;

pub fn sweep(
    executor: &Executor,
    model: &Model,
    poses: &Poses,
    edits: &mut Edits,
) -> Result<(), Error> {
    let Model {
        tree, selection, ..
    } = model;
    let mut moving = Vec::new();
    for group in &selection.groups {
        if matches!(group.fate, Fate::Wrap(own) if selection.settings[own].alpha_sim.sweep) {
            let parts = group.parts.iter().copied();
            let parts = parts.filter(|node| poses.moves(*node) && !edits.dropped.contains(node));
            let grain = GRAIN * tree.bounds(parts.clone()).diagonal();
            moving.extend(parts.filter_map(|node| Some((node, edits.now(model, node)?, grain))));
        }
    }
    let meshes = executor.map(
        &moving,
        |(_, now, _)| now.part.faces,
        |_| (),
        |&(node, ref now, grain)| {
            let world = tree.nodes[node].world;
            let in_own_axes = |motion: DAffine3| world.inverse() * motion * world;
            let steps = poses.steps(node).into_iter();
            let task = Sweep {
                meshed: now.meshed.clone(),
                brep: now.part.brep.clone(),
                stops: poses.motions(node).map(in_own_axes).collect(),
                steps: steps.map(|step| step.map(in_own_axes)).collect(),
                grain,
            };
            executor.call_persistently(&task)
        },
    )?;
    for ((node, now, _), meshed) in moving.into_iter().zip(meshes) {
        let meshed = Arc::new(meshed);
        edits.substitute(&[node], Substitute { meshed, ..now });
    }
    Ok(())
}
