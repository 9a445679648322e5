//! The proof that a result contains its original: every point of every face, to a tolerance.
//!
//! Both sides are triangles with a bound on their distance from the true faces. The result's are
//! closed, and lifted by half the tolerance, so that faces which are flush do not touch them. Then:
//!
//! 1. A triangle that stays farther from the walls than the errors allow for lies on one side of
//!    them, and one point tells which. So does a whole part whose box stays that far off. Across a
//!    plane and along a hole's axis, a triangle has no error to allow for.
//! 2. Otherwise the rougher of the two is halved, with its new corner on the true surface.
//! 3. Once both are fine, the triangle is cut where it crosses walls. A piece outside must be
//!    within the tolerance of one wall.
//! 4. A face that the result has too needs none of this. A flat face is first tried without the
//!    holes that the result fills, since what holds that holds the face.
//! 5. No cavity of the result may lie in the original's material.

mod budget;
mod cavities;
mod container;
mod examine;
mod outside;
mod proof;
mod shortcuts;
#[cfg(test)]
mod tests;
mod triangles;
mod twins;
mod verdict;

pub use budget::Budget;
pub use container::PlacedFace;
pub use examine::Miss;
pub use proof::{Claim, FaceMesher, FacePlugger, Original, Proof, prove};
pub use shortcuts::{prove_in_box, prove_unchanged, refute};
pub use twins::Twins;
pub use verdict::{Finding, Verdict};

/// In millimetres, unless a file states a larger uncertainty.
pub const TOLERANCE: f64 = 0.01;
