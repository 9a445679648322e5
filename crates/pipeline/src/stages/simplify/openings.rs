//! Takes the kept holes, and the room for each plug, out of the envelopes.

use std::collections::HashMap;
use std::sync::Arc;

use connectors::Shaft;
use geometry::model::Bounds;

use super::kept_holes::KeptHoles;
use crate::data::{Envelope, Model, Replacement, Room};
use crate::error::Error;
use crate::exec::{Executor, Recalled};
use crate::report::Warning;
use crate::tasks::cut::{Cut, Cuts, Opening};

/// Gives the warnings of each group.
pub fn cut_openings(
    executor: &Executor,
    model: &Model,
    holes: &KeptHoles,
    replacements: &mut [Replacement],
) -> Result<Vec<Vec<Warning>>, Error> {
    let Model {
        tree, selection, ..
    } = model;
    let (mut tasks, mut known, mut uses) = (Vec::new(), HashMap::new(), Vec::new());
    for (index, group) in selection.groups.iter().enumerate() {
        let Some(envelope) = replacements[index]
            .envelope()
            .filter(|_| holes.len() + model.connectors.len() > 0)
        else {
            continue;
        };
        let (world, bounds) = (
            tree.nodes[group.node].world,
            Bounds::around(envelope.meshed.hull.iter().copied()),
        );
        // Each with the node that a warning would be about.
        let own_holes = holes.get(&index).into_iter().flatten();
        let mut openings = Vec::from_iter(own_holes.map(|&hole| (group.node, Opening::Hole(hole))));
        for connector in model.connectors.iter() {
            let Some(room) = &connector.site.room else {
                continue;
            };
            let shafts = room.shafts.iter().map(|shaft| shaft.moved(world.inverse()));
            let room = Room {
                shafts: shafts
                    .filter(|shaft| shaft.bounds().overlaps(&bounds))
                    .collect(),
                way_out: room.way_out.moved(world.inverse()),
            };
            openings
                .extend((!room.shafts.is_empty()).then_some((connector.node, Opening::Room(room))));
        }
        if openings.is_empty() {
            continue;
        }
        let likeness = (replacements[index].identity(), rounded(&openings));
        let task = known
            .entry(likeness)
            .or_insert_with(|| {
                tasks.push(Cut {
                    envelope: Envelope {
                        is_cached: false,
                        seconds: 0.0,
                        ..Envelope::clone(envelope)
                    },
                    original: model
                        .exact_scene(&group.parts, |node| tree.placement_in(group.node, node)),
                    openings: openings
                        .iter()
                        .map(|(_, opening)| opening.clone())
                        .collect(),
                    max_faces: selection.settings[selection.settings_of[group.node]]
                        .alpha_sim
                        .max_faces,
                });
                (tasks.len() - 1, envelope.clone())
            })
            .0;
        uses.push((index, task, openings));
    }
    let before: HashMap<usize, Arc<Envelope>> = known.into_values().collect();
    let done = executor.map(
        &tasks,
        |task| task.original.faces(),
        |_| (),
        |task| cut(executor, task),
    )?;
    let done = Vec::from_iter(done.into_iter().enumerate().map(
        |(task, Recalled { reply, is_cached })| {
            let (is_cached, seconds) =
                (is_cached && before[&task].is_cached, before[&task].seconds);
            (
                reply.envelope.map(|cut| {
                    Arc::new(Envelope {
                        is_cached,
                        seconds,
                        ..cut
                    })
                }),
                reply.failures,
            )
        },
    ));

    let mut warnings = vec![Vec::new(); replacements.len()];
    for (index, task, openings) in uses {
        let (envelope, failures) = &done[task];
        if let Some(envelope) = envelope {
            replacements[index] = Replacement::Envelope(envelope.clone());
        }
        let failed = openings
            .iter()
            .zip(failures)
            .filter_map(|(opening, why)| Some((opening, why.as_ref()?)));
        warnings[index].extend(
            failed.map(|((node, opening), why)| warning(model, index, *node, opening, why)),
        );
    }
    Ok(warnings)
}

fn cut(executor: &Executor, task: &Cut) -> Result<Recalled<Cuts>, Error> {
    match executor.call_cached(task, executor.limits.component_deadline) {
        Err(error) if !error.is_cancelled() => {
            let failures = vec![Some(error.to_string()); task.openings.len()];
            Ok(Recalled {
                reply: Cuts {
                    envelope: None,
                    failures,
                },
                is_cached: false,
            })
        }
        outcome => outcome,
    }
}

/// The same for instances that are placed alike, whatever their last digits.
fn rounded(openings: &[(usize, Opening)]) -> Vec<[i64; 3]> {
    let shafts = openings.iter().flat_map(|(_, opening)| match opening {
        Opening::Hole(hole) => vec![hole.bore()],
        Opening::Room(room) => room.shafts.clone(),
    });
    let corners = shafts.flat_map(|shaft: Shaft| {
        [
            shaft.bounds().min,
            shaft.bounds().max,
            shaft.frame.matrix3.z_axis,
        ]
    });
    corners
        .map(|corner| (corner * 1e6).round().as_i64vec3().to_array())
        .collect()
}

fn warning(model: &Model, group: usize, node: usize, opening: &Opening, why: &str) -> Warning {
    let (own, path) = (
        &model.tree.nodes[model.selection.groups[group].node],
        Some(&*model.tree.nodes[node].path),
    );
    match opening {
        Opening::Hole(hole) => {
            let ([x, y, z], diameter) =
                (hole.moved(own.world).centre().to_array(), 2.0 * hole.radius);
            let message = format!(
                "the hole of {diameter:.2} mm at ({x:.1}, {y:.1}, {z:.1}) is not kept: {why}"
            );
            Warning::new("hole_not_kept", path, message)
        }
        Opening::Room(_) => {
            let message = format!(
                "the envelope of {:?} takes some of the room for this connector's plug: {why}",
                own.path
            );
            Warning::new("plug_room_not_free", path, message)
        }
    }
}
