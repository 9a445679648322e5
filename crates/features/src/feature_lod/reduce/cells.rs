//! The merged set of a recognised solid.
//!
//! A feature that heals is a closed volume: its own faces on one side, and what its neighbours gain
//! on the other. Each such cell is worked out once, on the way to the plainest level, and any level
//! is then a selection of cells, with nothing left to intersect.

use std::collections::BTreeMap;

use super::replay::{Removals, Replay, Try};
use crate::feature_lod::body::Body;

/// What audits have ruled out.
#[derive(Clone, Default, PartialEq)]
pub struct Restraints {
    /// Faces that keep their shape.
    pub frozen: Vec<usize>,
    /// Features that stay, each with the reason.
    pub banned: BTreeMap<usize, String>,
}

pub struct Cells {
    /// With all its features, and spare edges for all the cells.
    body: Body,
    /// In the order that they were made.
    tries: Vec<Try>,
}

impl Cells {
    pub fn split(original: &Body, plainest: &Removals, restraints: &Restraints) -> Self {
        let mut body = original.merged(&restraints.frozen);
        let (end, tries) = plainest.replay(body.clone(), &restraints.banned);
        body.take_spares_of(end);
        Self { body, tries }
    }

    /// `removals` go no farther than those that it was split for.
    pub fn select(&self, removals: &Removals) -> Replay {
        let mut replay = Replay::new(self.body.clone(), removals.features);
        for (index, outcome) in &self.tries {
            match (
                removals.order.contains(index) && removals.still_wants(*index, &replay.removed),
                outcome,
            ) {
                (true, _) => replay.note(removals.features, *index, outcome.clone()),
                // Later cells may border on this one.
                (false, Ok(_)) => break,
                (false, Err(_)) => {}
            }
        }
        replay
    }
}
