//! Where files are kept: blobs that last, and scratch space that does not.

mod blobs;
mod scratch;

pub use blobs::{Blobs, Download};
pub use scratch::Scratch;
