//! Parameters and a file in, a result and a report out. Knows no HTTP and no SQL.
//!
//! ```text
//! read ─ select ─ survey each part ─ remove the hidden ─ reduce and thin parts ─ wrap groups ─ assemble ─ write
//! ```
//!
//! Whatever touches geometry is a [`task::Task`], and runs in a kernel process.

mod anonymise;
mod assemble;
mod cache;
mod edition;
mod engine;
mod envelope;
mod error;
mod example;
mod finish;
mod graft;
mod hidden;
mod iges;
mod inspect;
mod levels;
mod load;
mod lod;
mod mass;
mod meshes;
mod metrics;
pub mod params;
mod placement;
mod poses;
mod progress;
mod read;
mod receptacles;
mod report;
mod rewrite;
mod run;
mod scale;
mod select;
mod survey;
mod survey_step;
mod sweep;
mod task;
#[cfg(test)]
mod tests;
mod thin;
mod tree;
mod verify;
mod wrap;
mod write;

pub use analysis::clearance;
pub use anonymise::NEUTRAL_NAME;
pub use cache::{CacheFolder, CacheKey, CacheStore};
pub use engine::{Engine, Limits};
pub use error::Error;
pub use example::Example;
pub use formats::history::{HistoryFile, schema as history_schema};
pub use kernel::Cancel;
pub use levels::{Level, level_path};
pub use lod::PartFeatureList;
pub use meshes::{Delivery, MESH_LAYOUT, MeshProduct, MeshSource, Side};
pub use params::{Params, ParamsError};
pub use progress::{Progress, Stage};
pub use read::recognise;
pub use report::*;
pub use rewrite::Rewrite;
pub use run::Run;
pub use task::serve_kernel_process;
