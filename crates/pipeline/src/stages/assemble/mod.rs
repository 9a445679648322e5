//! Puts envelopes and kept components back into the original's tree.

mod anonymise;

use std::collections::HashMap;

use geometry::model::{Assembly, Colour, Content, Instance, Part, Product};
use glam::DAffine3;

use self::anonymise::give_neutral_names;
use crate::data::{Aliases, Fate, Group, Model, Outcome, Replacement};
use crate::error::Error;

/// Nodes that agree in this become one product, so what was instanced stays instanced.
#[derive(Eq, Hash, PartialEq)]
struct Likeness {
    product: usize,
    replacement: Option<*const Part>,
    /// Each child that is left: its position among its siblings, and its product in the result.
    children: Vec<(usize, usize)>,
}

/// With aliases where the job asks for neutral names.
pub fn assemble(model: &Model, outcomes: &[Outcome]) -> Result<(Assembly, Option<Aliases>), Error> {
    let mut assembly = put_together(model, outcomes);
    let is_anonymous = model.selection.params().output.anonymise;
    let aliases = is_anonymous
        .then(|| give_neutral_names(model, &mut assembly))
        .transpose()?;
    Ok((assembly, aliases))
}

fn put_together(model: &Model, outcomes: &[Outcome]) -> Assembly {
    let Model {
        tree, selection, ..
    } = model;
    let made_at: HashMap<usize, (&Group, &Replacement)> = (selection.groups.iter().zip(outcomes))
        .filter(|(_, outcome)| outcome.replacement.part().is_some())
        .map(|(group, outcome)| (group.node, (group, &outcome.replacement)))
        .collect();
    let (mut assembly, mut known) = (Assembly::default(), HashMap::new());
    let mut results: Vec<Option<usize>> = vec![None; tree.nodes.len()];

    // Backwards, so that children come before their parents.
    for (node, placed) in tree.nodes.iter().enumerate().rev() {
        let made = made_at.get(&node).copied();
        let surviving = placed.children.iter().enumerate();
        let children: Vec<_> = surviving
            .filter_map(|(position, &child)| Some((position, results[child]?)))
            .collect();
        let is_kept_leaf = placed.children.is_empty()
            && matches!(selection.fates[node], Fate::Keep | Fate::Reduce(_));
        if made.is_none() && children.is_empty() && !is_kept_leaf {
            continue;
        }
        let likeness = Likeness {
            product: placed.product,
            replacement: made.and_then(|(_, replacement)| replacement.identity()),
            children,
        };
        results[node] = Some(*known.entry(likeness).or_insert_with_key(|likeness| {
            let original = tree.product(node);
            let mut instances: Vec<Instance> = (likeness.children.iter())
                .map(|&(position, product)| Instance {
                    product,
                    ..original.instances()[position].clone()
                })
                .collect();
            if let Some((group, Replacement::Envelope(envelope))) = made {
                let content = Content::Part(envelope.part.clone());
                let body = Product {
                    name: original.name.clone(),
                    colour: main_colour(model, group),
                    content,
                };
                if instances.is_empty() {
                    return assembly.add(body);
                }
                let name = format!("{} envelope", placed.name);
                let product = assembly.add(Product {
                    name: name.clone(),
                    ..body
                });
                instances.insert(0, Instance::new(name, product, DAffine3::IDENTITY));
            }
            let content = if let Some((_, Replacement::Reduced(reduced_part))) = made {
                Content::Part(reduced_part.part.clone())
            } else if is_kept_leaf {
                original.content.clone()
            } else {
                Content::Instances(instances)
            };
            assembly.add(Product {
                name: original.name.clone(),
                colour: original.colour,
                content,
            })
        }));
    }
    assembly
}

/// The group's own colour, or else that of its largest part that has one.
fn main_colour(model: &Model, group: &Group) -> Option<Colour> {
    let Model { tree, meshes, .. } = model;
    let coloured = group.parts.iter().filter_map(|&node| {
        let part = tree.part(node)?;
        let colours: Vec<Colour> = match &part.excerpt {
            Some(excerpt) => excerpt.colours.iter().map(|(_, colour)| *colour).collect(),
            None => part.tints.iter().map(|tint| tint.colour).collect(),
        };
        let uses = |colour: &Colour| colours.iter().filter(|other| *other == colour).count();
        let commonest = || {
            colours
                .iter()
                .copied()
                .step_by(1 + colours.len() / 32)
                .max_by_key(uses)
        };
        let inner_instance = tree.nodes[node]
            .instance
            .colour
            .filter(|_| node != group.node);
        Some((
            meshes.of(tree, node).area,
            inner_instance
                .or(tree.product(node).colour)
                .or_else(commonest)?,
        ))
    });
    let largest = || {
        coloured
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, colour)| colour)
    };
    tree.product(group.node).colour.or_else(largest)
}
