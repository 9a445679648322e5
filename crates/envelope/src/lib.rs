//! A mesh in, the recipe of a solid that contains it out: by [`alpha_sim`], or one of the [`primitives`].
//!
//! It never knows the kernel or files.
//!
//! Internal: no promise to users, whose API is `alphasim::run`.

pub mod alpha_sim;
pub mod primitives;

pub mod growth;
