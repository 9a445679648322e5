//! Sets the model up to be looked at, and has a kernel process look.

use std::collections::{BTreeMap, BTreeSet};

use analysis::visibility::{Interest, PartSight, Placed};
use geometry::model::Part;

use crate::data::{Fate, Model, Poses, Tree};
use crate::error::Error;
use crate::exec::Executor;
use crate::tasks::look::{FindClearFaces, Look, Scenery, lets_light_through};

pub fn set_up(executor: &Executor, model: &Model, poses: &Poses) -> Result<Scenery, Error> {
    let Model {
        tree,
        selection,
        meshes,
        ..
    } = model;
    let nodes: Vec<usize> = (tree.parts(0).map(|(node, _)| node))
        .filter(|&node| selection.fates[node] != Fate::Remove)
        .collect();
    let own_colours = clear_faces(executor, model, &nodes)?;
    let scene = model.scene(&nodes);
    let place = |(&node, &(mesh, world)): (&usize, &(usize, glam::DAffine3))| {
        let meshed = meshes.of(tree, node);
        let (faces, by_default) = (meshed.mesh.patches.len(), is_clear(tree, node));
        let is_clear = match own_colours.get(&tree.nodes[node].product) {
            // Its mesh is only a box, which must hide nothing.
            _ if meshed.trouble.is_some() => vec![true; faces],
            _ if is_unread(tree, node) && is_mixed(tree, node) => vec![true; faces],
            Some(own) => own.iter().map(|own| own.unwrap_or(by_default)).collect(),
            None if by_default => vec![true; faces],
            None => Vec::new(),
        };
        Placed {
            mesh,
            placements: poses.motions(node).map(|motion| motion * world).collect(),
            is_clear,
        }
    };
    let parts = nodes.iter().zip(scene.instanced().1).map(place).collect();
    Ok(Scenery {
        nodes,
        scene,
        parts,
    })
}

/// By product, for those whose faces may differ in this.
fn clear_faces(
    executor: &Executor,
    model: &Model,
    nodes: &[usize],
) -> Result<BTreeMap<usize, Vec<Option<bool>>>, Error> {
    let Model { tree, .. } = model;
    let products = (nodes.iter()).filter(|&&node| is_mixed(tree, node) && !is_unread(tree, node));
    let products = BTreeSet::from_iter(products.map(|&node| tree.nodes[node].product));
    let parts: Vec<(usize, &Part)> = products
        .into_iter()
        .filter_map(|product| Some((product, tree.assembly.products[product].part()?)))
        .collect();
    let found = executor.map(
        &parts,
        |(_, part)| part.faces,
        |_| (),
        |&(product, part)| {
            let faces = executor.call_persistently(&FindClearFaces(part.clone()))?;
            Ok((product, faces))
        },
    )?;
    Ok(found.into_iter().collect())
}

/// A failure fails the job: going on would give away what was to be removed.
pub fn look(
    executor: &Executor,
    model: &Model,
    scenery: &Scenery,
    most: Interest,
) -> Result<Vec<PartSight>, Error> {
    let has_features = |node: usize| {
        !model
            .tree
            .part(node)
            .is_some_and(|part| part.brep.is_mesh())
    };
    let interest = |&node: &usize| match model.selection.hidden(node) {
        Some(settings) if settings.features && has_features(node) => most,
        _ => Interest::Solids,
    };
    let task = Look {
        scenery: scenery.clone(),
        interests: scenery.nodes.iter().map(interest).collect(),
    };
    executor.call(&task, executor.limits.read_deadline)
}

/// Whether the part is still STEP text. Its mesh then numbers the faces in its own way.
pub fn is_unread(tree: &Tree, node: usize) -> bool {
    tree.part(node).is_some_and(|part| part.brep.is_step())
}

/// Whether some of its faces let light through, and others may not. Until the kernel has read such
/// a part, it hides nothing.
pub fn is_mixed(tree: &Tree, node: usize) -> bool {
    let Some(part) = tree.part(node) else {
        return false;
    };
    let in_text = part.excerpt.iter().flat_map(|excerpt| &excerpt.colours);
    let mut colours =
        (in_text.map(|(_, colour)| *colour)).chain(part.tints.iter().map(|tint| tint.colour));
    let by_default = is_clear(tree, node);
    colours.any(|colour| lets_light_through(colour) != by_default)
}

/// For the faces that have no colour of their own. The nearest colour up the tree counts.
fn is_clear(tree: &Tree, node: usize) -> bool {
    std::iter::successors(Some(node), |&node| tree.nodes[node].parent)
        .find_map(|node| {
            tree.nodes[node]
                .instance
                .colour
                .or(tree.product(node).colour)
        })
        .is_some_and(lets_light_through)
}
