//! Open CASCADE: the only C++ and the only `unsafe`, and the processes that it runs in.
//!
//! [`Shape`] and [`step`] call the kernel in this process, which may then hang or crash. Anything
//! that comes from a user therefore goes to a child of a [`Pool`].
//!
//! It never decides what a result should be.
//!
//! Internal: no promise to users, whose API is `alphasim::run`.

pub mod boundary;
mod boundary_ffi;
mod cancel;
pub mod cells;
mod child;
mod colours;
mod evaluate;
mod exchange_ffi;
mod faceted;
mod ffi;
pub mod iges;
mod meshing;
mod pool;
mod sewing;
mod shape;
pub mod step;
mod surfacing;
mod surfacing_ffi;
#[cfg(test)]
mod tests;
mod watchdog;
mod wire;

pub use cancel::Cancel;
pub use child::serve;
pub use evaluate::{PATIENCE, evaluate};
pub use pool::{Capacity, Failure, Lane, Pool};
pub use shape::Shape;
pub use watchdog::is_stuck;

/// A kernel call that failed, in the kernel's words.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub String);

pub type Result<T> = std::result::Result<T, Error>;

impl From<cxx::Exception> for Error {
    fn from(exception: cxx::Exception) -> Self {
        Self(exception.what().into())
    }
}
