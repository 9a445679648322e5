//! A job's parameters, checked once at the door.
//!
//! They are read from JSON by hand (see [`field`]), so that every error names its key and says
//! what would be right. They are written "as resolved", with every default filled in, in a form
//! that reads back the same.

mod alpha_sim;
mod budget;
mod choices;
mod colour;
mod feature_lod;
mod field;
mod glob;
mod hidden;
mod ignored;
mod input;
mod job;
mod kept_hole;
mod length;
mod levels;
mod lod_values;
mod material;
mod midsurface;
mod output;
mod planes;
mod plug_room;
mod poses;
mod rule;
mod selector;
mod sieve;
#[cfg(test)]
mod tests;

pub use alpha_sim::AlphaSimParams;
pub use budget::Budget;
pub use choices::{Group, Method, ShapeKind};
pub use feature_lod::FeatureLodParams;
pub use field::ParamsError;
pub use geometry::model::Unit;
pub use glob::Glob;
pub use hidden::{HiddenParams, HiddenTest};
pub use input::{InputParams, Invisible};
pub use job::Params;
pub use kept_hole::KeptHole;
pub use length::Length;
pub use lod_values::{Lod, Port, Protection};
pub use midsurface::MidsurfaceParams;
pub use output::{Format, OutputParams};
pub use planes::{SplitPlane, Splits};
pub use plug_room::PlugRoom;
pub use poses::{Move, Turn};
pub use rule::Rule;
pub use selector::Selector;
pub(crate) use sieve::Sieve;
