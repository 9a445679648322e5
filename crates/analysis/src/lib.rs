//! Questions about meshes: whether one contains another, how near a cable comes, what shows from outside, and what they look like.
//!
//! It never knows the kernel.
//!
//! Internal: no promise to users, whose API is `alphasim::run`.

pub mod clearance;
pub mod containment;
pub mod preview;
mod raster;
pub mod visibility;
