//! Which components are connectors, mostly by what they and the components within them are called.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use connectors::Naming;

use super::tree::Tree;
use crate::params::{Glob, Rule};

pub struct ConnectorSearch<'a> {
    tree: &'a Tree,
    further: &'a [Glob],
    sockets: &'a BTreeSet<usize>,
    namings: HashMap<&'a str, Naming>,
    ruled_out: Range<usize>,
    pub found: Vec<usize>,
}

impl<'a> ConnectorSearch<'a> {
    /// `further` are the user's own names for connectors, and `sockets` the parts that are shaped like one.
    pub fn new(tree: &'a Tree, further: &'a [Glob], sockets: &'a BTreeSet<usize>) -> Self {
        let (namings, found) = (HashMap::new(), Vec::new());
        Self {
            tree,
            further,
            sockets,
            namings,
            ruled_out: 0..0,
            found,
        }
    }

    /// For each node in turn. `rule` holds for it, and `is_own` if it does not for its parent.
    /// What is within a connector is no connector itself.
    pub fn visit(&mut self, node: usize, rule: Option<&Rule>, is_own: bool) -> bool {
        let tree = self.tree;
        let is_within = self
            .found
            .last()
            .is_some_and(|&last| tree.nodes[last].subtree.contains(&node));
        let is_one = match rule {
            _ if is_within => false,
            Some(rule) if rule.connector == Some(false) => false,
            Some(rule) if is_own && rule.names_a_connector() => true,
            _ if tree.is_above_submodels(node) => false,
            _ => {
                self.further.iter().any(|glob| tree.matches(node, glob))
                    || self.looks_like_one(node)
            }
        };
        let is_one = is_one && tree.parts(node).next().is_some();
        self.found.extend(is_one.then_some(node));
        is_one
    }

    fn looks_like_one(&mut self, node: usize) -> bool {
        let (tree, identity) = (self.tree, &self.tree.product(node).identity);
        let placed = &tree.nodes[node];
        // Less the number that tells instances apart, so that they share their naming.
        let label = placed.instance.given_name().unwrap_or_default();
        let label = label
            .rsplit_once([':', '.'])
            .map_or(label, |(stem, _)| stem);
        let namings = [
            &placed.name,
            &identity.part_number,
            &identity.description,
            label,
        ]
        .map(|text| self.naming(text));
        // An exporter may wrap a nameless solid in a component that has the name.
        let mut wrapped = placed.subtree.clone();
        let is_socket = !self.ruled_out.contains(&node)
            && wrapped
                .clone()
                .all(|inner| tree.nodes[inner].children.len() <= 1)
            && wrapped.any(|inner| self.sockets.contains(&inner));
        let is_likely = is_socket
            || tree.designator(node).is_some()
            || namings.iter().any(|own| own.is_connector);
        if namings[0].is_other || !is_likely {
            // Nor is that solid one, then.
            if is_socket {
                self.ruled_out = placed.subtree.clone();
            }
            return false;
        }
        // A sub-assembly may be a board, or a folder, with the word in its name.
        let (mut designated, mut named) = (0, 0);
        for inner in placed.subtree.clone().skip(1) {
            let naming = self.naming(&tree.nodes[inner].name);
            if naming.is_board {
                return false;
            }
            designated += usize::from(tree.designator(inner).is_some());
            named += usize::from(naming.is_connector);
        }
        let is_folder = namings[0].is_plural && placed.children.len() > 1;
        !(is_folder && designated + named > 0 || designated > 1)
    }

    fn naming(&mut self, text: &'a str) -> Naming {
        *self.namings.entry(text).or_insert_with(|| Naming::of(text))
    }
}
