//! The methods that work on a part's true faces: feature LOD, feature histories and mid-surfaces.
//!
//! It never knows jobs, their parameters or their reports.
//!
//! Internal: no promise to users, whose API is `alphasim::run`.

pub mod feature_lod;
pub mod history;
pub mod midsurface;
mod topology;
