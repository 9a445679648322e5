//! Colours the faces of the envelopes whose parts have more than one colour.

use std::collections::HashMap;
use std::sync::Arc;

use geometry::model::{Colour, Part, Unit};

use crate::data::{Envelope, Group, Model, Replacement};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;
use crate::tasks::paint::{Coloured, Paint};

/// `warnings` are by group.
pub fn paint_envelopes(
    executor: &Executor,
    model: &Model,
    replacements: &mut [Replacement],
    warnings: &mut [Vec<Warning>],
) -> Result<(), Error> {
    let Model {
        tree, selection, ..
    } = model;
    let (mut due, mut known, mut uses) = (Vec::new(), HashMap::new(), Vec::new());
    for (index, group) in selection.groups.iter().enumerate() {
        let Some(envelope) = replacements[index]
            .envelope()
            .filter(|_| selection.colour(group.node).is_none())
        else {
            continue;
        };
        let members = Vec::from_iter(group.parts.iter().map(|part| part - group.node));
        let likeness = (
            replacements[index].identity(),
            tree.nodes[group.node].product,
            members,
        );
        let task = *known.entry(likeness).or_insert_with(|| {
            is_motley(model, group).then(|| {
                due.push((group, envelope.clone()));
                due.len() - 1
            })
        });
        uses.extend(task.map(|task| (index, task)));
    }
    let painted = executor.map(
        &due,
        |(group, _)| group.parts.len() as u64,
        |_| (),
        |(group, envelope)| match executor.call_cached(
            &task(model, group, envelope),
            executor.limits.component_deadline,
        ) {
            Err(error) if !error.is_cancelled() => Ok(Err(error.to_string())),
            outcome => Ok(Ok(Arc::new(Envelope {
                part: outcome?.reply,
                ..Envelope::clone(envelope)
            }))),
        },
    )?;
    for (index, task) in uses {
        match &painted[task] {
            Ok(envelope) => replacements[index] = Replacement::Envelope(envelope.clone()),
            Err(why) => {
                let (path, message) = (
                    &tree.nodes[selection.groups[index].node].path,
                    format!("the envelope has only one colour: {why}"),
                );
                warnings[index].push(Warning::new("colours_lost", Some(path), message));
            }
        }
    }
    Ok(())
}

/// That of the faces which have none of their own, as far as the group says.
fn base_colour(model: &Model, group: &Group, mut node: usize) -> Option<Colour> {
    loop {
        let placed = &model.tree.nodes[node];
        let own = placed
            .instance
            .colour
            .filter(|_| node != group.node)
            .or(model.tree.product(node).colour);
        match placed.parent {
            Some(parent) if own.is_none() && node != group.node => node = parent,
            _ => return own,
        }
    }
}

fn colours_by_entity(part: &Part) -> &[(u32, Colour)] {
    part.excerpt
        .as_ref()
        .map_or(&[], |excerpt| &excerpt.colours)
}

fn is_motley(model: &Model, group: &Group) -> bool {
    let parts = group
        .parts
        .iter()
        .filter_map(|&node| Some((node, model.tree.part(node)?)));
    let mut colours = parts.flat_map(|(node, part)| {
        let own = colours_by_entity(part).iter().map(|(_, colour)| *colour);
        let own = own.chain(part.tints.iter().map(|tint| tint.colour));
        let is_covered = colours_by_entity(part).len().max(part.tints.len()) as u64 >= part.faces;
        own.map(Some)
            .chain((!is_covered).then(|| base_colour(model, group, node)))
    });
    colours
        .next()
        .is_some_and(|first| colours.any(|other| other != first))
}

fn task(model: &Model, group: &Group, envelope: &Envelope) -> Paint {
    let (tree, mut parts, mut places, mut known) =
        (&model.tree, Vec::new(), Vec::new(), HashMap::new());
    for (node, part) in group
        .parts
        .iter()
        .filter_map(|&node| Some((node, tree.part(node)?)))
    {
        let index = *known.entry(tree.nodes[node].product).or_insert_with(|| {
            parts.push(Coloured {
                meshed: model.meshed(node).clone(),
                brep: part.brep.clone(),
                colours: colours_by_entity(part).into(),
                tints: part.tints.clone(),
            });
            parts.len() - 1
        });
        places.push((
            index,
            tree.placement_in(group.node, node),
            base_colour(model, group, node),
        ));
    }
    Paint {
        envelope: envelope.part.clone(),
        parts,
        places,
        needs_tints: model.unit != Unit::Mm || model.is_iges,
    }
}
