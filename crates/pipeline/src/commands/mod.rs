//! What users can ask for besides a plain job, put together from its stages.

pub mod deliver;
pub mod example;
pub mod inspect;
pub mod list_features;
pub mod meshes;
pub mod rewrite;
mod true_bounds;
