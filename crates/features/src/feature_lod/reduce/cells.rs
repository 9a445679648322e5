//! The merged set of a recognised solid.
//!
//! A feature that heals is a closed volume: its own faces on one side, and what its neighbours gain
//! on the other. Each such cell is worked out once, on the way to the plainest level, and any level
//! is then a selection of cells, with nothing left to intersect.

use std::collections::BTreeMap;

use super::replay::{Replay, Try, Wishes};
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
    pub fn split(original: &Body, plainest: &Wishes, restraints: &Restraints) -> Self {
        let mut body = original.merged(&restraints.frozen);
        let (end, tries) = plainest.replay(body.clone(), &restraints.banned);
        body.take_spares_of(end);
        Self { body, tries }
    }

    /// `wishes` go no farther than those that it was split for.
    pub fn select(&self, wishes: &Wishes) -> Replay {
        let mut replay = Replay::new(self.body.clone(), wishes.features);
        for (index, outcome) in &self.tries {
            match (
                wishes.order.contains(index) && wishes.still_wants(*index, &replay.removed),
                outcome,
            ) {
                (true, _) => replay.note(wishes.features, *index, outcome.clone()),
                // Later cells may border on this one.
                (false, Ok(_)) => break,
                (false, Err(_)) => {}
            }
        }
        replay
    }
}
