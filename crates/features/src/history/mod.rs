//! Feature histories at any level of detail, after the survey of feature-based multiresolution
//! modelling (`docs/internals/features.md` has the method).
//!
//! ```text
//! details of each sketch ─ merge all volumes into cells ─ rearrange ─ select cells ─ extract a solid
//! ```
//!
//! Only [`merge`] intersects anything. A level is a selection of cells.

mod booleans;
mod details;
mod effective;
mod extract;
mod merge;
mod rearrange;
mod selection;
#[cfg(test)]
mod tests;

pub use booleans::by_booleans;
pub use effective::Arrangement;
pub use extract::Extractor;
pub use merge::merge;
pub use rearrange::{base, contributions, rearrange};
pub use selection::Selection;
