//! Parameters and a file in, a result and a report out. `run.rs` is the list of a job's stages:
//!
//! ```text
//! read → select → mesh → prune → connect → simplify → prove → assemble → write → report
//! ```
//!
//! It never knows HTTP or SQL.
//!
//! Internal: no promise to users, whose API is `alphasim::run`.

mod commands;
mod data;
mod engine;
mod error;
mod exec;
pub mod params;
mod registry;
mod report;
mod run;
mod stages;
mod tasks;
#[cfg(test)]
mod tests;

pub use analysis::clearance;
pub use commands::deliver::Delivery;
pub use commands::meshes::{MESH_LAYOUT, MeshSource};
pub use commands::rewrite::Rewrite;
pub use data::{NEUTRAL_NAME, level_path};
pub use engine::Engine;
pub use error::Error;
pub use examples::Example;
pub use exec::{CacheFolder, CacheKey, CacheStore, Limits};
pub use formats::history::{HistoryFile, schema as history_schema};
pub use kernel::Cancel;
pub use params::{Params, ParamsError};
pub use registry::serve_kernel_process;
pub use report::*;
pub use run::Run;
pub use stages::recognise;
pub use tasks::mesh_products::MeshProduct;
pub use tasks::skin::Side;
