//! What a report says of whether the result contains the original.

use analysis::containment::{Finding, Verdict};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Whether every point of the original lies inside the result.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Containment {
    pub verdict: ContainmentVerdict,
    /// How far the original may stick out of a result that is proven, in millimetres.
    pub tolerance: f64,
    /// In words; null if it is proven.
    pub reason: Option<String>,
    /// Where the original escapes, or the proof stopped, in the model's axes; null if at no one place.
    pub at: Option<[f64; 3]>,
}

#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ContainmentVerdict {
    Proven,
    /// Some of the original lies outside the result.
    Escapes,
    /// Neither could be shown.
    Unknown,
}

impl From<&Verdict> for Containment {
    fn from(verdict: &Verdict) -> Self {
        Self {
            verdict: match verdict.finding() {
                Finding::Proven => ContainmentVerdict::Proven,
                Finding::Escapes => ContainmentVerdict::Escapes,
                Finding::Unknown => ContainmentVerdict::Unknown,
            },
            tolerance: verdict.tolerance(),
            reason: verdict.reason().map(Into::into),
            at: verdict.at().map(Into::into),
        }
    }
}

impl Containment {
    pub fn contains_original(&self) -> Option<bool> {
        (self.verdict != ContainmentVerdict::Unknown)
            .then_some(self.verdict == ContainmentVerdict::Proven)
    }

    /// For a result that was written again as a mesh, of which `mesh` is the verdict. Nothing gets better by it.
    pub(crate) fn after(&mut self, mesh: &Verdict) {
        self.tolerance += mesh.tolerance();
        if self.verdict == ContainmentVerdict::Proven && !mesh.is_proven() {
            // What sticks out of the mesh is the exact result, and need not be part of the original.
            self.verdict = ContainmentVerdict::Unknown;
            self.reason = Some(
                "the mesh is not proven to contain the exact result that it was made from".into(),
            );
        }
    }
}
