//! Lets `keep`, `remove` and rules reach the bodies of a part, and whatever is at a point.
//!
//! A part of which bodies are picked becomes an assembly of those bodies, and of one part with the rest.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use connectors::Naming;
use formats::step_mesher::Inventory;
use geometry::model::{Assembly, Bounds, Content, Excerpt, Identity, Instance, Part, Product};
use glam::{DAffine3, DVec3};

use crate::data::{Source, Tree};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::{Glob, Params};
use crate::report::Warning;
use crate::tasks::locate::Locate;

/// A point is on a body if it is nearer than this: millimetres, or a share of the body's diagonal.
const NEAR: (f64, f64) = (0.1, 0.002);
/// Curved faces bulge beyond the box of a body's edges by less than this share of its diagonal.
const BULGE: f64 = 0.5;
/// Of patterns with bodies, as placed.
const MOST_COMPARISONS: usize = 20_000_000;

/// A node, and one of its part's bodies or else all of it. Bodies count from 1.
type Pick = (usize, Option<u32>);

/// The selectors of the parameters that come back know their nodes.
pub fn pick_bodies(
    executor: &Executor,
    mut source: Source,
    params: &Params,
) -> Result<(Source, Params), Error> {
    let (tree, mut params) = (source.tree.clone(), params.clone());
    let names: HashMap<usize, Vec<BodyName>> = (tree.assembly.products.iter().enumerate())
        .filter_map(|(index, product)| Some((index, body_names(product.part()?)?)))
        .collect();
    let holders = (0..tree.nodes.len())
        .filter_map(|node| Some((node, &names.get(&tree.nodes[node].product)?[..])));
    let holders = Vec::from_iter(holders);
    let placed: usize = holders.iter().map(|(_, names)| names.len()).sum();

    let (mut picks, mut comparisons) = (Vec::<Vec<Pick>>::new(), 0);
    for selector in params.selectors() {
        let matches_a_component = || (0..tree.nodes.len()).any(|node| tree.matches(node, selector));
        picks.push(match selector.at {
            Some(point) => Vec::from_iter(at_point(executor, &tree, point.into())?),
            None if placed == 0 || matches_a_component() => Vec::new(),
            None if comparisons + placed > MOST_COMPARISONS => {
                let message = format!("{:?} was not tried on the bodies, of which there are too many for so many patterns", selector.as_str());
                source.warnings.push(Warning::new("bodies_not_searched", None, message));
                Vec::new()
            }
            None => {
                comparisons += placed;
                named(&tree, &holders, selector)
            }
        });
    }
    let mut parted = BTreeMap::<usize, BTreeSet<u32>>::new();
    for &(node, body) in picks.iter().flatten() {
        if let Some(body) = body {
            parted
                .entry(tree.nodes[node].product)
                .or_default()
                .insert(body);
        }
    }
    for (&product, names) in names.iter().filter(|_| params.keep_connectors) {
        if !Naming::of(&tree.assembly.products[product].name).is_connector {
            let is_connector = |own: &&BodyName| {
                Naming::of(&own.label).is_connector
                    || connectors::designator(&own.label, &own.label).is_some()
                    || params
                        .connector_names
                        .iter()
                        .any(|glob| glob.matches(&own.label, ""))
            };
            for own in names.iter().filter(is_connector) {
                parted.entry(product).or_default().insert(own.body);
            }
        }
    }
    let mut children = HashMap::new();
    if !parted.is_empty() {
        source.tree = Arc::new(Tree::new(split(
            &tree.assembly,
            &parted,
            &names,
            &mut children,
        ))?);
    }
    let (mut renumbered, mut next) = (Vec::new(), 0);
    for node in &tree.nodes {
        renumbered.push(next);
        next += 1 + children.get(&node.product).map_or(0, Vec::len);
    }
    for (selector, picks) in params.selectors().zip(picks) {
        let node_of = |(node, body): Pick| match body {
            None => Some(renumbered[node]),
            Some(_) => {
                let position = children
                    .get(&tree.nodes[node].product)?
                    .iter()
                    .position(|own| *own == body)?;
                Some(renumbered[node] + 1 + position)
            }
        };
        selector.nodes = picks.into_iter().filter_map(node_of).collect();
    }
    Ok((source, params))
}

struct BodyName {
    body: u32,
    /// Empty if it has none.
    label: String,
    /// No other body of its part has this one.
    name: String,
}

/// None unless the part has several.
fn body_names(part: &Part) -> Option<Vec<BodyName>> {
    let excerpt = part
        .excerpt
        .as_deref()
        .filter(|own| own.has_several_bodies() && part.brep.is_step())?;
    let label = |body: u32| excerpt.marks.label(body).unwrap_or_default().trim();
    let mut uses = HashMap::<&str, usize>::new();
    excerpt
        .bodies()
        .for_each(|body| *uses.entry(label(body)).or_default() += 1);
    let names = excerpt.bodies().map(|body| BodyName {
        body,
        label: label(body).into(),
        name: match label(body) {
            "" => format!("body[{body}]"),
            label if uses[label] > 1 => format!("{label}[{body}]"),
            label => label.into(),
        },
    });
    Some(names.collect())
}

fn named(tree: &Tree, holders: &[(usize, &[BodyName])], glob: &Glob) -> Vec<Pick> {
    // Or `*body*`, which was meant for a valve's body, would pick them all.
    let is_by_index = glob.as_str().to_lowercase().contains("body[");
    let mut picks = Vec::new();
    for &(node, names) in holders {
        let fits = |name: &str| {
            !name.is_empty() && glob.matches(name, &format!("{}/{name}", tree.nodes[node].path))
        };
        let is_picked = |own: &&BodyName| {
            !own.label.is_empty() && (fits(&own.label) || own.name != own.label && fits(&own.name))
                || is_by_index && fits(&format!("body[{}]", own.body))
        };
        picks.extend(
            names
                .iter()
                .filter(is_picked)
                .map(|own| (node, Some(own.body))),
        );
    }
    picks
}

/// The smallest body that holds the point, or else the nearest that it is on.
fn at_point(executor: &Executor, tree: &Tree, point: DVec3) -> Result<Option<Pick>, Error> {
    let mut candidates = Vec::new();
    for (node, part) in tree.parts(0) {
        let point = tree.nodes[node].world.inverse().transform_point3(point);
        let may_hold = |bounds: Bounds| {
            bounds
                .grown(NEAR.0 + BULGE * bounds.diagonal())
                .contains(point)
        };
        if !may_hold(part.bounds) {
            continue;
        }
        let task = |part: &Part| Locate {
            brep: part.brep.clone(),
            diagonal: part.bounds.diagonal(),
            point,
        };
        let several = part
            .excerpt
            .as_deref()
            .filter(|own| own.has_several_bodies() && part.brep.is_step());
        let Some(inventory) = several.and_then(Inventory::new) else {
            candidates.push(((node, None), task(part)));
            continue;
        };
        for body in inventory
            .bodies()
            .iter()
            .filter(|body| may_hold(body.outline.bounds))
        {
            let alone = inventory.only(|entity| entity == body.entity);
            let alone =
                alone.map(|(excerpt, outline)| task(&Part::unread(excerpt.into(), outline)));
            candidates.extend(alone.map(|task| ((node, Some(body.entity)), task)));
        }
    }
    let distances = executor.map(
        &candidates,
        |(_, task)| task.brep.0.len() as u64,
        |_| (),
        |(_, task)| {
            match executor.call(task, executor.limits.component_deadline) {
                // The mesh stage tells of a part that cannot be meshed.
                Err(error) if !error.is_cancelled() => Ok(f64::INFINITY),
                outcome => outcome,
            }
        },
    )?;
    let near = (candidates.iter().zip(distances))
        .filter(|((_, task), distance)| *distance <= NEAR.0.max(NEAR.1 * task.diagonal));
    let best = near.min_by(|((_, a), to_a), ((_, b), to_b)| {
        to_a.total_cmp(to_b).then(a.diagonal.total_cmp(&b.diagonal))
    });
    Ok(best.map(|((pick, _), _)| *pick))
}

/// `children` gets, for each product that is split, the body that each child is; none for the rest.
fn split(
    original: &Assembly,
    parted: &BTreeMap<usize, BTreeSet<u32>>,
    names: &HashMap<usize, Vec<BodyName>>,
    children: &mut HashMap<usize, Vec<Option<u32>>>,
) -> Assembly {
    let (mut assembly, mut renumbered) = (Assembly::default(), Vec::<usize>::new());
    for (index, product) in original.products.iter().enumerate() {
        let pieces = parted
            .get(&index)
            .and_then(|bodies| pieces(product, bodies, &names[&index]));
        let content = match (pieces, &product.content) {
            (Some(pieces), _) => {
                children.insert(index, pieces.iter().map(|(body, _)| *body).collect());
                let placed =
                    |(_, piece)| Instance::new("", assembly.add(piece), DAffine3::IDENTITY);
                Content::Instances(pieces.into_iter().map(placed).collect())
            }
            (None, Content::Instances(instances)) => {
                let moved = |each: &Instance| Instance {
                    product: renumbered[each.product],
                    ..each.clone()
                };
                Content::Instances(instances.iter().map(moved).collect())
            }
            (None, part) => part.clone(),
        };
        renumbered.push(assembly.add(product.with_content(content)));
    }
    assembly
}

fn pieces(
    product: &Product,
    picked: &BTreeSet<u32>,
    names: &[BodyName],
) -> Option<Vec<(Option<u32>, Product)>> {
    let part = product.part()?;
    let inventory = Inventory::new(part.excerpt.as_deref()?)?;
    let piece = |name: &str, (mut excerpt, outline): (Excerpt, _)| {
        let of_bodies = excerpt
            .bodies()
            .flat_map(|body| excerpt.marks.layers_of(body));
        let layers = Vec::from_iter(BTreeSet::from_iter(of_bodies.cloned()));
        let colour = excerpt.take_common_colour().or(product.colour);
        let content = Content::Part(Part::unread(excerpt.into(), outline).in_place_of(part));
        Product {
            identity: Identity {
                layers,
                ..Identity::default()
            }
            .into(),
            ..Product::new(name, colour, content)
        }
    };
    let rest = inventory.only(|entity| !picked.contains(&entity));
    let mut pieces = Vec::from_iter(rest.map(|rest| (None, piece(&product.name, rest))));
    for own in names.iter().filter(|own| picked.contains(&own.body)) {
        pieces.push((
            Some(own.body),
            piece(&own.name, inventory.only(|entity| entity == own.body)?),
        ));
    }
    Some(pieces)
}
