//! What is to become of each component.

use std::collections::BTreeMap;
use std::sync::Arc;

use geometry::model::Colour;

use super::concealment::Concealment;
use crate::params::{Format, HiddenParams, Params, Rule};
use crate::report::Warning;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Fate {
    Keep,
    Remove,
    /// Simplified with the settings of this index.
    Wrap(usize),
    /// Each part loses features, and may then be thinned, by the settings of this index.
    Reduce(usize),
}

/// Parts that share a fate, and the component that the report names for them.
#[derive(Clone, Debug)]
pub struct Group {
    pub node: usize,
    pub fate: Fate,
    pub parts: Vec<usize>,
}

#[derive(Clone)]
pub struct Selection {
    /// Each rule's settings, then the job's own.
    pub settings: Vec<Params>,
    pub groups: Vec<Group>,
    /// For each node.
    pub fates: Vec<Fate>,
    /// For each node, the index of its settings.
    pub settings_of: Vec<usize>,
    /// For each node: whether `keep` or a lock passes it on as it is, which the method `keep` does not.
    pub is_untouched: Vec<bool>,
    /// By node, the hidden features of parts that are reduced. The `hidden` stage fills it in.
    pub concealments: BTreeMap<usize, Arc<Concealment>>,
    /// The nodes that are connectors, whatever their fate.
    pub connectors: Vec<usize>,
    pub warnings: Vec<Warning>,
}

impl Selection {
    /// For another level, which changes no fate.
    pub fn with_settings_of(&self, params: &Params) -> Self {
        Self {
            settings: params.with_each_rule(),
            ..self.clone()
        }
    }

    /// The job's own settings.
    pub fn params(&self) -> &Params {
        &self.settings[self.settings.len() - 1]
    }

    /// Whether a part must be read by the kernel for a result in this format.
    pub fn needs_kernel(&self, node: usize, format: Format) -> bool {
        match self.fates[node] {
            Fate::Reduce(_) => true,
            Fate::Keep => format != Format::Step,
            Fate::Wrap(_) | Fate::Remove => false,
        }
    }

    /// Neutral names must not tell which of the renamed components were called connectors.
    pub fn kept_connectors(&self) -> impl Iterator<Item = usize> {
        let is_told = |node: usize| self.is_untouched[node] || !self.params().output.anonymise;
        let all = self.connectors.iter().copied();
        all.filter(move |&node| self.fates[node] == Fate::Keep && is_told(node))
    }

    pub fn rule(&self, node: usize) -> Option<&Rule> {
        self.params().rules.get(self.settings_of[node])
    }

    /// The one that a rule gives it.
    pub fn colour(&self, node: usize) -> Option<Colour> {
        self.rule(node)?.colour.map(Colour::from)
    }

    pub fn looks_for_hidden(&self) -> bool {
        self.settings.iter().any(|own| own.hidden.is_some())
    }

    /// None where the stage has to leave the node alone.
    pub fn hidden(&self, node: usize) -> Option<&HiddenParams> {
        let own = self.settings[self.settings_of[node]].hidden.as_ref();
        own.filter(|_| !self.is_untouched[node])
    }
}
