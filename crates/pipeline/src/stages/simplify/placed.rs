//! The parts whose features count.

use std::collections::BTreeMap;

use features::feature_lod::PartFeatures;

use crate::data::{Fate, Model};

/// By product, and whether only features that add material were sought.
pub type Recognised = BTreeMap<(usize, bool), PartFeatures>;

/// A part whose features count: one that is reduced, kept or removed, but not wrapped.
pub struct Placed {
    pub node: usize,
    pub fate: Fate,
    pub settings: usize,
    /// Into [`Recognised`].
    pub key: (usize, bool),
}

pub fn placed_parts(model: &Model) -> Vec<Placed> {
    let Model {
        tree, selection, ..
    } = model;
    let place = |node: usize| {
        let (fate, settings) = (selection.fates[node], selection.settings_of[node]);
        let key = (
            tree.nodes[node].product,
            selection.settings[settings].feature_lod.enclose,
        );
        (!matches!(fate, Fate::Wrap(_))).then_some(Placed {
            node,
            fate,
            settings,
            key,
        })
    };
    tree.parts(0).filter_map(|(node, _)| place(node)).collect()
}

impl Placed {
    pub fn is_reduced(&self) -> bool {
        matches!(self.fate, Fate::Reduce(_))
    }
}
