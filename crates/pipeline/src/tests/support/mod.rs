//! Models to send in, and ways to look at what comes out.

mod cases;
mod input;
mod outcome;
mod piece;

pub use cases::{closed_unit, lid, tub, unit};
pub use input::{Input, simplify};
pub use outcome::Outcome;
pub use piece::{ELL, Piece, block, cuboid, drilled_plate, group, part, prism, tilt};
pub use serde_json::json;

/// `share` is of the expected value.
#[track_caller]
pub fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(
        (found - expected).abs() <= share * expected.abs(),
        "found {found}, expected {expected}"
    );
}
