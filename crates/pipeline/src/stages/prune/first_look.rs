//! A first look, at the meshes that were made straight from the file. It finds the parts of which
//! nothing shows, so that the kernel has to read only the others.

use std::collections::BTreeMap;

use analysis::visibility::Interest;
use geometry::model::Part;

use super::edits::{Edits, Substitute};
use super::look::{is_mixed, is_unread, look, set_up};
use super::variants::Sorting;
use crate::data::{Model, Poses};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::{SolidVisibility, Verdict};
use crate::tasks::load::load_part;
use crate::tasks::mesh_part::MeshPart;

#[derive(Default)]
pub struct FirstLook {
    /// Drops the unseen parts, and puts in the kernel's reading of those that may change.
    pub loading: Edits,
    /// By node, for the parts that are dropped.
    pub unseen: BTreeMap<usize, Vec<SolidVisibility>>,
}

pub fn first_look(executor: &Executor, model: &Model, poses: &Poses) -> Result<FirstLook, Error> {
    let Model {
        tree, selection, ..
    } = model;
    let mut first = FirstLook::default();
    let is_wanted = |node: usize| {
        let has_several = tree.part(node).is_some_and(|part| part.solids != 1);
        let may_change = (selection.hidden(node)).is_some_and(|own| own.features || has_several);
        is_unread(tree, node) && (may_change || is_mixed(tree, node))
    };
    if !tree.parts(0).any(|(node, _)| is_wanted(node)) {
        return Ok(first);
    }
    let scenery = set_up(executor, model, poses)?;
    let sights = look(executor, model, &scenery, Interest::Solids)?;
    let mut wanted: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (node, solids) in Sorting::new(model, &scenery.nodes, &sights).solids {
        if (solids.iter()).all(|solid| solid.removed && solid.verdict == Verdict::Unseen) {
            first.loading.dropped.insert(node);
            first.unseen.insert(node, solids);
        } else if is_wanted(node) {
            let instances = wanted.entry(tree.nodes[node].product).or_default();
            instances.push(node);
        }
    }
    let wanted: Vec<(&Part, Vec<usize>)> = (wanted.into_values())
        .filter_map(|nodes| Some((tree.part(nodes[0])?, nodes)))
        .collect();
    let loaded = executor.map(
        &wanted,
        |(part, _)| part.faces,
        |_| (),
        |(part, nodes)| read_whole(executor, model, part, nodes[0]),
    )?;
    for ((_, nodes), substitute) in wanted.iter().zip(loaded) {
        if let Some(substitute) = substitute {
            first.loading.substitute(nodes, substitute);
        }
    }
    Ok(first)
}

/// None if the kernel loses any of the part's faces. It is then copied as the file has it.
fn read_whole(
    executor: &Executor,
    model: &Model,
    part: &Part,
    node: usize,
) -> Result<Option<Substitute>, Error> {
    let read = load_part(executor, part)?;
    let Some(part) = read.ok().filter(|read| read.faces >= part.faces) else {
        return Ok(None);
    };
    let task = MeshPart {
        brep: part.brep.clone(),
        deflection: Some(model.meshed(node).deflection),
        diagonal: part.bounds.diagonal(),
    };
    match executor.call_cached(&task, executor.limits.component_deadline) {
        Err(error) if !error.is_cancelled() => Ok(None),
        outcome => Ok(Some(Substitute {
            part,
            meshed: outcome?.reply.into(),
        })),
    }
}
