//! Every component in its place, with its path.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::collections::HashMap;
use std::ops::Range;

use formats::step::Flaw;
use geometry::model::{Assembly, Bounds, Instance, Part, Product};
use glam::DAffine3;

use crate::error::Error;
use crate::params::{Glob, Sieve};
use crate::report::Warning;

const MOST_COMPONENTS: usize = 1_000_000;
/// A pattern matches a revision only if it starts so, or `A*` would match most parts.
const REVISION: &str = "revision:";
/// Of all paths, part numbers, revisions and instance names together.
const MOST_PATH_BYTES: usize = 256 << 20;

/// Nodes are in depth-first order, so the root is 0 and a subtree is a range.
#[derive(Clone)]
pub struct Tree {
    pub assembly: Assembly,
    pub nodes: Vec<Node>,
    /// The node whose children are the sub-models; a leaf if the tree never forks.
    fork: usize,
}

#[derive(Clone)]
pub struct Node {
    pub name: String,
    pub path: String,
    pub product: usize,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// The node itself and all below it.
    pub subtree: Range<usize>,
    /// How the parent places it.
    pub instance: Instance,
    /// Into the model's axes.
    pub world: DAffine3,
}

impl Tree {
    pub fn new(assembly: Assembly) -> Result<Self, Error> {
        let count = checked_size(&assembly)?;
        let root = Instance::new("", assembly.root(), DAffine3::IDENTITY);
        let name = display_name(&assembly, &root);
        let mut nodes: Vec<Node> = Vec::with_capacity(count);
        let mut pending = vec![(None::<usize>, root, name.clone(), name)];
        while let Some((parent, instance, name, path)) = pending.pop() {
            let index = nodes.len();
            let below = assembly.products[instance.product].instances();
            for (child, (name, step)) in below.iter().zip(path_steps(&assembly, below)).rev() {
                pending.push((Some(index), child.clone(), name, format!("{path}/{step}")));
            }
            let outer = parent.map_or(DAffine3::IDENTITY, |parent| nodes[parent].world);
            if let Some(parent) = parent {
                nodes[parent].children.push(index);
            }
            let (product, world) = (instance.product, outer * instance.placement);
            let (children, subtree) = (Vec::new(), index..index + 1);
            nodes.push(Node {
                name,
                path,
                product,
                parent,
                children,
                subtree,
                instance,
                world,
            });
        }
        for index in (0..nodes.len()).rev() {
            if let Some(&last) = nodes[index].children.last() {
                nodes[index].subtree.end = nodes[last].subtree.end;
            }
        }
        let mut fork = 0;
        while let [only] = nodes[fork].children[..] {
            fork = only;
        }
        Ok(Self {
            assembly,
            nodes,
            fork,
        })
    }

    pub fn product(&self, node: usize) -> &Product {
        &self.assembly.products[self.nodes[node].product]
    }

    /// The node's part, if it is one that has faces.
    pub fn part(&self, node: usize) -> Option<&Part> {
        self.product(node).part().filter(|part| part.faces > 0)
    }

    /// The parts with faces at and below a node.
    pub fn parts(&self, node: usize) -> impl Iterator<Item = (usize, &Part)> {
        self.nodes[node]
            .subtree
            .clone()
            .filter_map(|each| Some((each, self.part(each)?)))
    }

    pub fn is_submodel(&self, node: usize) -> bool {
        self.nodes[node].parent == Some(self.fork)
            || (node == self.fork && self.nodes[node].children.is_empty())
    }

    /// Whether the node holds several sub-models.
    pub fn is_above_submodels(&self, node: usize) -> bool {
        node <= self.fork && !self.is_submodel(node)
    }

    /// By name, by path, or by an [alias](Self::aliases).
    pub fn matches(&self, node: usize, glob: &Glob) -> bool {
        let Node { name, path, .. } = &self.nodes[node];
        let asks_for_revision = (glob.as_str().get(..REVISION.len()))
            .is_some_and(|start| start.eq_ignore_ascii_case(REVISION));
        let fits = |alias: &Cow<str>| {
            asks_for_revision == alias.starts_with(REVISION) && glob.matches(alias, "")
        };
        glob.matches(name, path) || self.aliases(node).iter().any(fits)
    }

    /// What else it is known by: its instance's name and designator, its part number and its revision.
    fn aliases(&self, node: usize) -> Vec<Cow<'_, str>> {
        let (Node { name, instance, .. }, identity) =
            (&self.nodes[node], &self.product(node).identity);
        let texts = [
            Some(&*instance.name),
            instance.given_name(),
            self.designator(node),
            Some(identity.part_number.trim()),
        ];
        let mut aliases = Vec::from_iter(
            texts
                .into_iter()
                .flatten()
                .filter(|text| !text.is_empty() && text != name)
                .map(Cow::from),
        );
        aliases.dedup();
        aliases.extend(
            self.revision(node)
                .map(|revision| format!("{REVISION}{revision}").into()),
        );
        aliases
    }

    /// If it has one of a connector, such as `J1`.
    pub fn designator(&self, node: usize) -> Option<&str> {
        let Node { name, instance, .. } = &self.nodes[node];
        let said = instance
            .usage
            .iter()
            .flat_map(|own| [&own.designator, &own.name, &own.description, &own.id]);
        said.chain([&instance.name, name])
            .find_map(|label| connectors::designator(label, name))
    }

    pub fn part_number(&self, node: usize) -> Option<String> {
        given(&self.product(node).identity.part_number)
    }

    pub fn revision(&self, node: usize) -> Option<String> {
        given(&self.product(node).identity.revision)
    }

    pub fn instance_name(&self, node: usize) -> Option<String> {
        self.nodes[node].instance.given_name().map(Into::into)
    }

    /// Those of a sieve's patterns that may [match](Self::matches) the node.
    pub fn candidates(&self, node: usize, sieve: &Sieve) -> Vec<usize> {
        let Node { name, path, .. } = &self.nodes[node];
        let aliases = LazyCell::new(|| self.aliases(node));
        let later =
            std::iter::once(&aliases).flat_map(|aliases| aliases.iter().map(|alias| &**alias));
        sieve.candidates([name.as_str(), path].into_iter().chain(later))
    }

    /// From the axes of `node` into those of its ancestor. Made of the placements between the two
    /// alone, so that every instance of the ancestor gives the very same numbers.
    pub fn placement_in(&self, ancestor: usize, mut node: usize) -> DAffine3 {
        let mut placement = DAffine3::IDENTITY;
        while let Some(parent) = self.nodes[node].parent.filter(|_| node != ancestor) {
            placement = self.nodes[node].instance.placement * placement;
            node = parent;
        }
        placement
    }

    /// Around the edges of some parts, in the model's axes.
    pub fn bounds(&self, parts: impl IntoIterator<Item = usize>) -> Bounds {
        Bounds::around(parts.into_iter().flat_map(|node| {
            let corners = self
                .part(node)
                .map_or(Bounds::EMPTY, |part| part.bounds)
                .corners();
            corners.map(move |corner| self.nodes[node].world.transform_point3(corner))
        }))
    }

    /// For a part that holds only curves, or what cannot be read.
    pub fn faceless_warning(&self, node: usize) -> Option<Warning> {
        let part = self.product(node).part().filter(|part| part.faces == 0)?;
        let message = format!(
            "no envelope covers this part, since {}; `keep` passes it on",
            part.missing.as_ref()?
        );
        Some(Warning::new(
            "no_faces",
            Some(&self.nodes[node].path),
            message,
        ))
    }

    pub fn model_bounds(&self) -> Bounds {
        self.bounds(self.nodes[0].subtree.clone())
    }
}

/// The number of nodes, unless the tree would be too large. It costs no more than the file has.
fn checked_size(assembly: &Assembly) -> Result<usize, Error> {
    // For each product: its nodes, and the bytes of their paths from it on.
    let mut sizes: Vec<(usize, usize)> = Vec::new();
    for product in &assembly.products {
        let labels = [
            &product.name,
            &product.identity.part_number,
            &product.identity.revision,
        ];
        labels
            .into_iter()
            .try_for_each(|label| Flaw::check_name(label))?;
        let (mut count, mut bytes) = (1usize, labels[1].len() + labels[2].len());
        for instance in product.instances() {
            let given = instance.given_name().unwrap_or_default();
            Flaw::check_name(&instance.name).and(Flaw::check_name(given))?;
            let (below, their_bytes) = sizes[instance.product];
            let steps = below.saturating_mul(display_name(assembly, instance).len() + 1);
            count = count.saturating_add(below);
            bytes = [steps, their_bytes, instance.name.len().max(given.len())]
                .into_iter()
                .fold(bytes, usize::saturating_add);
        }
        sizes.push((count, bytes));
    }
    let (count, bytes) = sizes.pop().unwrap_or_default();
    let root = assembly.products.last().map_or(0, |root| root.name.len());
    if count > MOST_COMPONENTS {
        return Err(Error::TooManyComponents(MOST_COMPONENTS));
    }
    if bytes.saturating_add(count * root) > MOST_PATH_BYTES {
        return Err(Error::PathsTooLong(MOST_PATH_BYTES >> 20));
    }
    Ok(count)
}

fn given(text: &str) -> Option<String> {
    Some(text.trim())
        .filter(|text| !text.is_empty())
        .map(Into::into)
}

fn display_name(assembly: &Assembly, instance: &Instance) -> String {
    let names = [&assembly.products[instance.product].name, &instance.name];
    names
        .iter()
        .map(|name| name.trim())
        .find(|name| !name.is_empty())
        .unwrap_or("unnamed")
        .into()
}

/// Each sibling's name, and its step in a path: the name, with an index where it is not the only one.
fn path_steps(assembly: &Assembly, siblings: &[Instance]) -> Vec<(String, String)> {
    let names: Vec<String> = siblings
        .iter()
        .map(|each| display_name(assembly, each))
        .collect();
    let mut counts: HashMap<&str, (usize, usize)> = HashMap::new();
    for name in &names {
        counts.entry(name).or_default().0 += 1;
    }
    let mut steps = Vec::new();
    for name in &names {
        let (total, seen) = counts.entry(name).or_default();
        *seen += 1;
        steps.push((
            name.clone(),
            if *total > 1 {
                format!("{name}[{seen}]")
            } else {
                name.clone()
            },
        ));
    }
    steps
}
