//! Puts envelopes and kept components back into the original's tree.

mod anonymise;
mod identity;

use std::collections::HashMap;
use std::sync::Arc;

use geometry::model::{Assembly, Colour, Content, Instance, Part, Product};
use glam::DAffine3;

use self::anonymise::give_neutral_names;
use self::identity::{add_ports, of_envelope, within_assembly};
use crate::data::{Aliases, Fate, Group, Model, Pruned, Replacement, Scales};
use crate::error::Error;

/// Nodes that agree in this become one product, so what was instanced stays instanced.
#[derive(Eq, Hash, PartialEq)]
struct Likeness {
    product: usize,
    replacement: Option<*const Part>,
    /// The colour of a rule, and the mass, which rules may make differ between instances.
    colour: Option<[u32; 4]>,
    mass: Option<u64>,
    /// Each child that is left: its position among its siblings, and its product in the result.
    children: Vec<(usize, usize)>,
}

/// With aliases where the job asks for neutral names.
pub fn assemble<'a>(
    pruned: &Pruned,
    replacements: impl IntoIterator<Item = &'a Replacement>,
) -> Result<(Assembly, Option<Aliases>), Error> {
    let model = &pruned.model;
    let mut assembly = put_together(pruned, replacements);
    let is_anonymous = model.selection.params().output.anonymise;
    let aliases = is_anonymous
        .then(|| give_neutral_names(model, &mut assembly))
        .transpose()?;
    if let Some(root) = assembly.products.last_mut() {
        add_ports(model, root);
    }
    Ok((assembly, aliases))
}

fn put_together<'a>(
    pruned: &Pruned,
    replacements: impl IntoIterator<Item = &'a Replacement>,
) -> Assembly {
    let (model, scales) = (&pruned.model, Scales::new(&pruned.original));
    let Model {
        tree, selection, ..
    } = model;
    let groups = selection
        .groups
        .iter()
        .zip(&pruned.original.selection.groups);
    let made_at: HashMap<usize, (&Group, &Group, &Replacement)> = (groups.zip(replacements))
        .filter(|(_, replacement)| replacement.part().is_some())
        .map(|((group, whole), replacement)| (group.node, (group, whole, replacement)))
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
        let weight = (made.filter(|(.., replacement)| replacement.envelope().is_some())).and_then(
            |(_, whole, _)| scales.weigh(&whole.parts, |part| tree.placement_in(node, part)),
        );
        let ruled = selection.colour(node);
        let likeness = Likeness {
            product: placed.product,
            replacement: made.and_then(|(.., replacement)| replacement.identity()),
            colour: ruled.map(|colour| colour.0.map(f32::to_bits)),
            mass: weight.and_then(|own| Some(own.mass?.amount.to_bits())),
            children,
        };
        results[node] = Some(*known.entry(likeness).or_insert_with_key(|likeness| {
            let original = tree.product(node);
            let mut instances: Vec<Instance> = (likeness.children.iter())
                .map(|&(position, product)| {
                    let own = &original.instances()[position];
                    let colour = own
                        .colour
                        .filter(|_| selection.colour(placed.children[position]).is_none());
                    Instance {
                        product,
                        colour,
                        ..own.clone()
                    }
                })
                .collect();
            if let Some((group, _, Replacement::Envelope(envelope))) = made {
                let is_painted =
                    (envelope.part.excerpt.as_ref()).is_some_and(|own| !own.colours.is_empty());
                let colour = ruled.or_else(|| main_colour(model, group).filter(|_| !is_painted));
                let identity = of_envelope(model, group, weight);
                let body =
                    Product::new(&original.name, colour, Content::Part(envelope.part.clone()));
                if instances.is_empty() {
                    return assembly.add(Product {
                        identity: identity.into(),
                        ..body
                    });
                }
                let name = format!("{} envelope", placed.name);
                let product = assembly.add(Product {
                    name: name.clone(),
                    identity: within_assembly(identity).into(),
                    ..body
                });
                instances.insert(0, Instance::new(name, product, DAffine3::IDENTITY));
            }
            let content = if let Some((.., Replacement::Reduced(reduced_part))) = made {
                Content::Part(reduced_part.part.clone())
            } else if is_kept_leaf {
                original.content.clone()
            } else {
                Content::Instances(instances)
            };
            let mut product = original.with_content(content);
            if let Some(colour) = ruled {
                recolour(&mut product, colour);
            }
            assembly.add(product)
        }));
    }
    assembly
}

/// An assembly stays as it is, since each of its parts has its own rule.
fn recolour(product: &mut Product, colour: Colour) {
    if let Content::Part(part) = &mut product.content {
        product.colour = Some(colour);
        part.tints.clear();
        if let Some(excerpt) = &mut part.excerpt {
            Arc::make_mut(excerpt).colours.clear();
        }
    }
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
