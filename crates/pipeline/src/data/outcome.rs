//! What becomes of each group of parts.

use std::sync::Arc;

use analysis::containment::Verdict;
use analysis::standoff::Standoff;
use envelope::alpha_sim::AreaError;
use geometry::model::Part;
use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use super::meshed_part::MeshedPart;
use super::model::Model;
use super::selection::{Fate, Group, Selection};
use crate::report::{Abstraction, FeatureChanges, LodScope, Warning};

/// One result of a job: what takes each group's place.
pub struct Simplified {
    /// In the order of the selection's groups.
    pub groups: Vec<Replacement>,
    /// The job's own comes last. Empty where no features are counted.
    pub lod_scopes: Vec<LodScope>,
    /// Those that are about no single group.
    pub warnings: Vec<Warning>,
    pub seconds: f64,
}

/// The same, once it has been held against the original.
pub struct Outcomes {
    pub groups: Vec<Outcome>,
    /// On the whole job.
    pub verdict: Verdict,
    pub lod_scopes: Vec<LodScope>,
    pub warnings: Vec<Warning>,
    pub seconds: f64,
}

/// Instances that got the same share one `Arc`.
#[derive(Clone)]
pub enum Replacement {
    Kept,
    Removed,
    Envelope(Arc<Envelope>),
    Reduced(Arc<ReducedPart>),
}

/// All that the report says of a group.
pub struct Outcome {
    pub replacement: Replacement,
    /// In the model's axes.
    pub verdict: Verdict,
    /// Why it did not get what was asked for.
    pub why: Option<String>,
    pub warnings: Vec<Warning>,
}

/// What takes a group's place.
#[derive(Clone, Deserialize, Serialize)]
pub struct Envelope {
    pub part: Part,
    pub meshed: Arc<MeshedPart>,
    pub verdict: Verdict,
    pub method: String,
    /// Why it is plainer than was asked.
    pub why: Option<String>,
    pub feature_size: f64,
    pub clearance: f64,
    /// In the group's axes. None if it could not be measured.
    pub standoff: Option<Standoff>,
    /// What that should stay within, the clearance included.
    pub allowed_standoff: f64,
    /// The middle of a hole below the feature size that is still open.
    pub small_hole: Option<DVec3>,
    pub area_error: AreaError,
    /// Whether a deadline may have made it plainer.
    pub is_hurried: bool,
    pub seconds: f64,
    /// Whether an earlier run made it.
    pub is_cached: bool,
}

/// What takes a part's place.
#[derive(Clone, Deserialize, Serialize)]
pub struct ReducedPart {
    pub part: Part,
    pub meshed: Arc<MeshedPart>,
    pub area_error: AreaError,
    pub verdict: Verdict,
    pub changes: FeatureChanges,
    /// Once it has been thinned.
    pub abstraction: Option<Abstraction>,
    /// Why it was left as it is.
    pub why: Option<String>,
    pub seconds: f64,
    /// Whether an earlier run made it.
    pub is_cached: bool,
}

impl Envelope {
    pub fn stays_near(&self) -> bool {
        self.standoff
            .is_some_and(|standoff| standoff.bound <= self.allowed_standoff)
    }
}

impl Replacement {
    /// For each group, before any method has worked on it.
    pub fn unchanged(selection: &Selection) -> Vec<Self> {
        let of = |group: &Group| match group.fate {
            Fate::Remove => Self::Removed,
            _ => Self::Kept,
        };
        selection.groups.iter().map(of).collect()
    }

    pub fn envelope(&self) -> Option<&Arc<Envelope>> {
        match self {
            Self::Envelope(envelope) => Some(envelope),
            _ => None,
        }
    }

    /// The part that a method made.
    pub fn part(&self) -> Option<&Part> {
        match self {
            Self::Envelope(envelope) => Some(&envelope.part),
            Self::Reduced(reduced) => Some(&reduced.part),
            Self::Kept | Self::Removed => None,
        }
    }

    /// Equal for the instances that share that part.
    pub fn identity(&self) -> Option<*const Part> {
        self.part().map(std::ptr::from_ref)
    }

    /// The meshes of all the envelopes, each with its placement in the model.
    pub fn placed_envelopes<'a>(
        all: &'a [Self],
        model: &'a Model,
    ) -> impl Iterator<Item = (&'a Arc<MeshedPart>, DAffine3)> {
        let groups = model.selection.groups.iter().zip(all);
        groups.filter_map(|(group, each)| {
            Some((&each.envelope()?.meshed, model.tree.nodes[group.node].world))
        })
    }
}
