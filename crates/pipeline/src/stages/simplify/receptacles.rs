//! Keeps kept components within reach, and warns of connectors that are not.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use geometry::model::Bounds;

use crate::data::{Connector, Envelope, Fate, Group, Model, Replacement};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;
use crate::tasks::access::{FindBuried, Uncover};

fn kept_groups(model: &Model) -> Vec<&Group> {
    let groups = model.selection.groups.iter();
    groups.filter(|group| group.fate == Fate::Keep).collect()
}

/// Opens the envelopes that close over a kept component.
pub fn free_receptacles(
    executor: &Executor,
    model: &Model,
    replacements: &mut [Replacement],
) -> Result<(), Error> {
    let Model {
        tree, selection, ..
    } = model;
    let kept = kept_groups(model);
    if kept.is_empty() || replacements.iter().all(|each| each.envelope().is_none()) {
        return Ok(());
    }
    let in_model = |group: &Group| model.scene(&group.parts);
    let kept_bounds: Vec<Bounds> = kept
        .iter()
        .map(|group| Bounds::around(in_model(group).hull_points()))
        .collect();

    let (mut openings, mut known, mut uses) = (Vec::new(), HashMap::new(), Vec::new());
    for (index, (group, replacement)) in selection.groups.iter().zip(&*replacements).enumerate() {
        let Some(envelope) = replacement.envelope() else {
            continue;
        };
        let world = tree.nodes[group.node].world;
        let bounds = Bounds::around(
            envelope
                .meshed
                .hull
                .iter()
                .map(|&point| world.transform_point3(point)),
        );
        let near = kept
            .iter()
            .zip(&kept_bounds)
            .filter(|(_, other)| bounds.overlaps(other));
        let near: Vec<&Group> = near.map(|(group, _)| *group).collect();
        if near.is_empty() || envelope.method != "alpha_sim" {
            continue;
        }
        let seen_from_group: Vec<_> = (near.iter().flat_map(|kept| &kept.parts))
            .map(|&node| {
                let placement = (world.inverse() * tree.nodes[node].world).to_cols_array();
                (
                    tree.nodes[node].product,
                    placement.map(|value| (value * 1e6).round() as i64),
                )
            })
            .collect();
        let opening = *known
            .entry((replacement.identity(), seen_from_group))
            .or_insert_with(|| {
                openings.push((group, envelope, near));
                openings.len() - 1
            });
        uses.push((index, opening));
    }
    let opened =
        executor.map(
            &openings,
            |_| 0,
            |_| (),
            |(group, envelope, near)| {
                Ok(uncover(executor, model, group, envelope, near)?.map(Arc::new))
            },
        )?;
    for (group, opening) in uses {
        if let Some(envelope) = &opened[opening] {
            replacements[group] = Replacement::Envelope(envelope.clone());
        }
    }
    Ok(())
}

/// Names the connectors that were not kept, and the kept components that stay buried.
pub fn out_of_reach(
    executor: &Executor,
    model: &Model,
    replacements: &[Replacement],
) -> Result<Vec<Warning>, Error> {
    let (tree, mut kept, mut warnings) =
        (&model.tree, kept_groups(model), unkept_connectors(model));
    // Their rooms are cut free or warned of, and may be too narrow for the search's lines of sight.
    let has_room = |own: &&Connector| {
        own.site
            .room
            .as_ref()
            .is_some_and(|room| !room.shafts.is_empty())
    };
    let with_room = model.connectors.iter().filter(has_room);
    let with_room: HashSet<usize> = with_room
        .flat_map(|own| tree.nodes[own.node].subtree.clone())
        .collect();
    kept.retain(|group| !with_room.contains(&group.node));
    if kept.is_empty() || replacements.iter().all(|each| each.envelope().is_none()) {
        return Ok(warnings);
    }
    let task = FindBuried {
        envelopes: Replacement::placed_envelopes(replacements, model).collect(),
        kept: kept.iter().map(|group| model.scene(&group.parts)).collect(),
    };
    let are_buried = match executor.call_persistently(&task) {
        Err(error) if !error.is_cancelled() => {
            let message =
                format!("it is not known whether cables can reach the kept components: {error}");
            warnings.push(Warning::new("reach_unknown", None, message));
            Vec::new()
        }
        outcome => outcome?,
    };
    for (group, is_buried) in kept.iter().zip(are_buried) {
        if is_buried {
            let message = "this kept component lies inside an envelope, so no cable can reach it";
            warnings.push(Warning::new(
                "kept_component_buried",
                Some(&tree.nodes[group.node].path),
                message,
            ));
        }
    }
    Ok(warnings)
}

/// None where the envelope needs no opening, or none can be made.
fn uncover(
    executor: &Executor,
    model: &Model,
    group: &Group,
    envelope: &Envelope,
    kept: &[&Group],
) -> Result<Option<Envelope>, Error> {
    let Model {
        tree, selection, ..
    } = model;
    let to_own = tree.nodes[group.node].world.inverse();
    let in_own_axes =
        |group: &Group| model.scene_with(&group.parts, |node| to_own * tree.nodes[node].world);
    let task = Uncover {
        envelope: Envelope {
            is_cached: false,
            ..envelope.clone()
        },
        original: model.exact_scene(&group.parts, |node| to_own * tree.nodes[node].world),
        kept: kept.iter().map(|group| in_own_axes(group)).collect(),
        max_faces: selection.settings[selection.settings_of[group.node]]
            .alpha_sim
            .max_faces,
    };
    match executor.call(&task, executor.limits.component_deadline) {
        Err(error) if error.is_cancelled() => Err(error),
        Err(error) => Ok(Some(Envelope {
            why: Some(error.to_string()),
            ..task.envelope
        })),
        outcome => outcome,
    }
}

fn unkept_connectors(model: &Model) -> Vec<Warning> {
    let Model {
        tree, selection, ..
    } = model;
    let is_lost = |node: &usize| {
        let mut fates = tree.nodes[*node]
            .subtree
            .clone()
            .map(|each| selection.fates[each]);
        matches!(selection.fates[*node], Fate::Wrap(_)) && !fates.any(|fate| fate == Fate::Keep)
    };
    let message = "this is named like a connector, but was simplified; set `keep_connectors` to pass it on untouched";
    let lost = selection.connectors.iter().copied().filter(is_lost);
    lost.map(|node| Warning::new("connector_not_kept", Some(&tree.nodes[node].path), message))
        .collect()
}
