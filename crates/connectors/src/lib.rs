//! Where things attach to a model: which components are connectors, where each is plugged, the room
//! that its plug needs, and mounting holes.
//!
//! It never knows files or the kernel.
//!
//! Internal: no promise to users, whose API is `alphasim::run`.

mod designator;
mod holes;
mod names;
mod port;
mod shaft;
mod sides;
mod surroundings;
#[cfg(test)]
mod tests;

pub use designator::designator;
pub use holes::Hole;
pub use names::{Entry, Naming};
pub use port::{Given, Port};
pub use shaft::{Section, Shaft};
pub use sides::Sides;
pub use surroundings::{Around, Surroundings};
