//! The model that the methods work on: the file's, less what is hidden, and with its motion.
//!
//! It has the same nodes and the same groups as the original, so that each can be held against the
//! other. A part that went is still a node, whose fate is to be removed.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use super::hidden::{Concealment, HiddenReport};
use super::poses::Poses;
use super::run::Context;
use super::select::{Fate, Selection};
use super::survey::{Survey, Surveys};
use super::tree::Tree;
use super::{Engine, Error, Warning};
use geometry::model::{Content, Instance, Part, Product};

/// What takes the place of a part.
#[derive(Clone)]
pub struct Substitute {
    pub part: Part,
    pub survey: Arc<Survey>,
}

/// Everything is by node.
#[derive(Default)]
pub struct Edits {
    pub dropped: BTreeSet<usize>,
    /// The parts that have lost solids, cavities or features.
    pub thinned: BTreeSet<usize>,
    /// For the parts whose features are ranked.
    pub concealments: BTreeMap<usize, Arc<Concealment>>,
    pub warnings: Vec<Warning>,
    substitutes: Vec<Substitute>,
    substituted: BTreeMap<usize, usize>,
}

/// Empty where it is the original.
pub struct Model(Option<(Tree, Surveys, Selection)>);

pub struct Edition {
    pub edits: Edits,
    pub model: Model,
    pub report: Option<HiddenReport>,
}

impl Edits {
    pub fn substitute(&mut self, nodes: &[usize], substitute: Substitute) {
        let index = self.substitutes.len();
        self.substitutes.push(substitute);
        (self.substituted).extend(nodes.iter().map(|&node| (node, index)));
    }

    /// A part as the edits so far have left it.
    pub fn now(&self, original: &Context, node: usize) -> Option<Substitute> {
        match self.substituted.get(&node) {
            Some(&index) => Some(self.substitutes[index].clone()),
            None => Some(Substitute {
                part: original.tree.part(node)?.clone(),
                survey: original.surveys.of(original.tree, node).clone(),
            }),
        }
    }

    pub fn applied_to(&self, original: &Context) -> Result<Model, Error> {
        if self.dropped.is_empty() && self.substitutes.is_empty() && self.concealments.is_empty() {
            return Ok(Model(None));
        }
        let (tree, surveys) = self.tree(original)?;
        Ok(Model(Some((
            tree,
            surveys,
            self.selection(original.selection)?,
        ))))
    }

    /// Each substitute is a new product, and so is each assembly that holds one.
    fn tree(&self, original: &Context) -> Result<(Tree, Surveys), Error> {
        let tree = original.tree;
        let (mut assembly, mut surveys) = (tree.assembly.clone(), original.surveys.clone());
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
                    Some(Substitute { part, survey }) => {
                        surveys.insert(assembly.products.len(), survey);
                        Content::Part(part)
                    }
                    None => Content::Instances(instances().map(renewed).collect()),
                };
                assembly.add(Product {
                    name: old.name.clone(),
                    colour: old.colour,
                    content,
                })
            });
        }
        Ok((Tree::new(assembly)?, surveys))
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

impl Model {
    pub fn context<'a>(&'a self, original: &Context<'a>) -> Context<'a> {
        match &self.0 {
            Some((tree, surveys, selection)) => Context {
                tree,
                surveys,
                selection,
                ..*original
            },
            None => Context { ..*original },
        }
    }
}

impl Engine {
    pub(super) fn edit(&self, original: &Context) -> Result<Edition, Error> {
        let poses = Poses::new(original.tree, &original.run.params.poses);
        let mut edits = Edits::default();
        edits.warnings.extend(poses.unmatched());
        edits.warnings.extend(idle_poses_warning(original));
        let report = self.remove_hidden(original, &poses, &mut edits)?;
        self.sweep(original, &poses, &mut edits)?;
        Ok(Edition {
            model: edits.applied_to(original)?,
            edits,
            report,
        })
    }
}

fn idle_poses_warning(context: &Context) -> Option<Warning> {
    let (selection, has_poses) = (context.selection, !context.run.params.poses.is_empty());
    let sweeps = (selection.settings.iter()).any(|settings| settings.alpha_sim.sweep);
    let message = match has_poses {
        true if !sweeps && !selection.looks_for_hidden() => {
            "`poses` has no effect without `hidden` or `alpha_sim.sweep`"
        }
        false if sweeps => "`alpha_sim.sweep` has no effect without `poses`",
        _ => return None,
    };
    Some(Warning::new("poses_unused", None, message))
}
