//! What the proof has found. Anyone may doubt, but only this module's parent can prove or refute.

use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

/// The worst comes last.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub enum Finding {
    Proven,
    Unknown,
    Escapes,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Verdict {
    finding: Finding,
    /// In millimetres: how far the original may stick out of a result that is proven.
    tolerance: f64,
    reason: Option<String>,
    at: Option<DVec3>,
    /// How far the original sticks out there, at least.
    escape: f64,
}

impl Verdict {
    pub(super) fn proven(tolerance: f64) -> Self {
        Self {
            finding: Finding::Proven,
            tolerance,
            reason: None,
            at: None,
            escape: 0.0,
        }
    }

    pub(super) fn escapes(tolerance: f64, escape: f64, at: DVec3) -> Self {
        let reason = match escape.is_finite() {
            true => format!("the original sticks out by at least {escape:.3} mm"),
            false => "no solid of the result is near the original".into(),
        };
        Self {
            finding: Finding::Escapes,
            escape,
            ..Self::unknown(tolerance, reason, Some(at))
        }
    }

    pub fn unknown(tolerance: f64, reason: impl Into<String>, at: Option<DVec3>) -> Self {
        Self {
            finding: Finding::Unknown,
            reason: Some(reason.into()),
            at,
            ..Self::proven(tolerance)
        }
    }

    pub fn finding(&self) -> Finding {
        self.finding
    }

    pub fn is_proven(&self) -> bool {
        self.finding == Finding::Proven
    }

    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// None if it is proven.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    pub fn at(&self) -> Option<DVec3> {
        self.at
    }

    pub fn escape(&self) -> f64 {
        self.escape
    }

    pub fn moved(self, motion: DAffine3) -> Self {
        let at = self.at.map(|at| motion.transform_point3(at));
        Self { at, ..self }
    }

    /// Puts words before its reason.
    pub fn about(self, subject: &str) -> Self {
        let reason = self.reason.map(|reason| format!("{subject}: {reason}"));
        Self { reason, ..self }
    }

    /// For two originals, or two conditions on one: the worse counts.
    pub fn and(self, other: Self) -> Self {
        let tolerance = self.tolerance.max(other.tolerance);
        let is_worse = (other.finding, other.escape) > (self.finding, self.escape);
        Self {
            tolerance,
            ..if is_worse { other } else { self }
        }
    }
}
