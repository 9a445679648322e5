//! Questions about meshes: whether one contains another and how far it stands off, how near a cable
//! comes, what shows from outside, and what they look like.
//!
//! It never knows the kernel.
//!
//! Internal: no promise to users, whose API is `alphasim::run`.

pub mod clearance;
pub mod containment;
pub mod holes;
pub mod preview;
mod raster;
pub mod standoff;
pub mod visibility;
