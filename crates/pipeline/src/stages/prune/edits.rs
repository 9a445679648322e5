//! Parts to drop or to replace, instance by instance, and the model that this leaves.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use geometry::model::{Content, Instance, Part};

use crate::data::{Concealment, Fate, MeshedPart, MeshedParts, Model, Selection, Tree};
use crate::error::Error;
use crate::report::Warning;

/// What takes the place of a part.
#[derive(Clone)]
pub struct Substitute {
    pub part: Part,
    pub meshed: Arc<MeshedPart>,
}

/// Everything is by node.
#[derive(Default)]
pub struct Edits {
    pub dropped: BTreeSet<usize>,
    /// The parts that have lost solids, cavities or features.
    pub lightened: BTreeSet<usize>,
    /// For the parts whose features are ranked.
    pub concealments: BTreeMap<usize, Arc<Concealment>>,
    pub warnings: Vec<Warning>,
    substitutes: Vec<Substitute>,
    substituted: BTreeMap<usize, usize>,
}

impl Edits {
    pub fn substitute(&mut self, nodes: &[usize], substitute: Substitute) {
        let index = self.substitutes.len();
        self.substitutes.push(substitute);
        (self.substituted).extend(nodes.iter().map(|&node| (node, index)));
    }

    /// A part as the edits so far have left it.
    pub fn now(&self, original: &Model, node: usize) -> Option<Substitute> {
        match self.substituted.get(&node) {
            Some(&index) => Some(self.substitutes[index].clone()),
            None => Some(Substitute {
                part: original.tree.part(node)?.clone(),
                meshed: original.meshed(node).clone(),
            }),
        }
    }

    pub fn applied_to(&self, original: &Model) -> Result<Model, Error> {
        if self.dropped.is_empty() && self.substitutes.is_empty() && self.concealments.is_empty() {
            return Ok(original.clone());
        }
        let (tree, meshes) = self.tree(original)?;
        Ok(Model {
            tree: Arc::new(tree),
            meshes,
            selection: self.selection(&original.selection)?,
            ..original.clone()
        })
    }

    /// Each substitute is a new product, and so is each assembly that holds one.
    fn tree(&self, original: &Model) -> Result<(Tree, MeshedParts), Error> {
        let tree = &original.tree;
        let (mut assembly, mut meshes) = (tree.assembly.clone(), original.meshes.clone());
        let mut products: Vec<usize> = tree.nodes.iter().map(|node| node.product).collect();
        let mut known = HashMap::new();
        // Backwards, so that children come before their parents, and the root last.
        for (node, placed) in tree.nodes.iter().enumerate().rev() {
            let (old, substitute) = (tree.product(node), self.substituted.get(&node));
            let below: Vec<usize> = placed.children.iter().map(|&at| products[at]).collect();
            let instances = || old.instances().iter().zip(&below);
            if substitute.is_none() && instances().all(|(old, &new)| old.product == new) {
                continue;
            }
            let key = (placed.product, substitute, below.clone());
            products[node] = *known.entry(key).or_insert_with(|| {
                let renewed = |(old, &product): (&Instance, _)| Instance {
                    product,
                    ..old.clone()
                };
                let content = match substitute.map(|&index| self.substitutes[index].clone()) {
                    Some(Substitute { part, meshed }) => {
                        meshes.insert(assembly.products.len(), meshed);
                        Content::Part(part)
                    }
                    None => Content::Instances(instances().map(renewed).collect()),
                };
                assembly.add(old.with_content(content))
            });
        }
        Ok((Tree::new(assembly)?, meshes))
    }

    fn selection(&self, original: &Selection) -> Result<Selection, Error> {
        let mut selection = original.clone();
        for &node in &self.dropped {
            selection.fates[node] = Fate::Remove;
        }
        for group in &mut selection.groups {
            group.parts.retain(|node| !self.dropped.contains(node));
            if group.parts.is_empty() {
                group.fate = Fate::Remove;
            }
        }
        selection.concealments = self.concealments.clone();
        match selection
            .groups
            .iter()
            .all(|group| group.fate == Fate::Remove)
        {
            true => Err(Error::NothingLeft),
            false => Ok(selection),
        }
    }
}
