//! Where files are kept: blobs that last, and scratch space that does not.

mod blobs;
mod folder;
mod location;
mod s3;
mod scratch;

pub use blobs::{Blobs, Download};
pub use location::StorageLocation;
pub use s3::choose_tls_provider;
pub use scratch::Scratch;
