//! What can be seen of a model from outside.
//!
//! After Kanai et al., "Appearance preserving simplification of 3D CAD model with large-scale
//! assembly structures". [`views`] draws the paper's 26 views and gives its three indices. What
//! they miss is sought down the [`bores`], and from the other end: [`search`] sends rays from a
//! surface to the outside.
//! [`six_rays`] is the cruder test of Yu et al. (assembly-lod, 3.2.3).
//!
//! Nothing here calls the kernel.

mod bores;
mod caster;
mod changes;
mod drawing;
mod indices;
mod look;
mod projection;
mod sampling;
mod scene;
mod search;
mod six_rays;
#[cfg(test)]
mod tests;
mod views;

pub use changes::changes;
pub use indices::Thresholds;
pub use look::{Interest, PartSight, Sight, SolidSight, exposures, look};
pub use projection::PIXELS;
pub use scene::{Placed, Subject};
