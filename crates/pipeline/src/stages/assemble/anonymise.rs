//! `output.anonymise`: neutral names in the result.
//!
//! The writer's only texts are a title, names, identities, usages and marks. All but the names of kept components go.

use std::collections::BTreeSet;

use geometry::model::{Assembly, Content};

use crate::data::{Aliases, Fate, Model, NEUTRAL_NAME, Tree};
use crate::error::Error;

/// Renames the result. Only what is in it is numbered, so no gap tells of a part that went.
pub fn give_neutral_names(model: &Model, result: &mut Assembly) -> Result<Aliases, Error> {
    let before = Tree::new(result.clone())?;
    let pairs = counterparts(model, &before);
    let (mut named_products, mut named_instances) = (BTreeSet::new(), BTreeSet::new());
    for &(node, own) in &pairs {
        if model.selection.is_untouched[node] {
            named_products.insert(before.nodes[own].product);
            named_instances.extend(before.nodes[own].parent.map(|parent| {
                let parent = &before.nodes[parent];
                (
                    parent.product,
                    parent.children.partition_point(|&at| at < own),
                )
            }));
        }
    }
    let (mut parts, mut assemblies, mut renamed) = (0, 0, BTreeSet::new());
    for node in &before.nodes {
        if named_products.contains(&node.product) || !renamed.insert(node.product) {
            continue;
        }
        let (word, count) = match node.children.is_empty() {
            true => ("part", &mut parts),
            false => ("assembly", &mut assemblies),
        };
        result.products[node.product].name = match node.parent {
            None => NEUTRAL_NAME.into(),
            Some(_) => {
                *count += 1;
                format!("{word} {count}")
            }
        };
    }
    let names: Vec<String> = (result.products.iter())
        .map(|each| each.name.clone())
        .collect();
    for (index, product) in result.products.iter_mut().enumerate() {
        product.identity = Default::default();
        if let Content::Part(part) = &mut product.content {
            *part = part.unmarked();
        }
        if let Content::Instances(instances) = &mut product.content {
            for (position, instance) in instances.iter_mut().enumerate() {
                instance.usage = None;
                if !named_instances.contains(&(index, position)) {
                    instance.name = names[instance.product].clone();
                }
            }
        }
    }
    let after = Tree::new(result.clone())?;
    let paths = |(node, own): (usize, usize)| {
        (
            model.tree.nodes[node].path.clone(),
            after.nodes[own].path.clone(),
        )
    };
    Ok(pairs.into_iter().map(paths).collect())
}

/// Each node that is in the result, with its node there.
fn counterparts(model: &Model, result: &Tree) -> Vec<(usize, usize)> {
    let Model {
        tree, selection, ..
    } = model;
    let mut survives = vec![false; tree.nodes.len()];
    for group in &selection.groups {
        survives[group.node] |= matches!(group.fate, Fate::Wrap(_));
    }
    for (node, placed) in tree.nodes.iter().enumerate().rev() {
        let is_passed_on = matches!(selection.fates[node], Fate::Keep | Fate::Reduce(_));
        survives[node] |= placed.children.iter().any(|&child| survives[child])
            || (placed.children.is_empty() && is_passed_on);
    }
    let (mut pairs, mut pending) = (Vec::new(), vec![(0, 0)]);
    while let Some((node, own)) = pending.pop() {
        pairs.push((node, own));
        // From the end, since an envelope comes before the components that it leaves out.
        let children = tree.nodes[node].children.iter().copied().rev();
        let theirs = result.nodes[own].children.iter().copied().rev();
        pending.extend(children.filter(|&child| survives[child]).zip(theirs));
    }
    pairs
}
