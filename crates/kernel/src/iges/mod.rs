//! IGES files in and out of the kernel.
//!
//! A subfigure definition (type 308) is a product and its instances (408) place it. Solids are
//! type 186. Names are properties (406), and colours are in sRGB (314).

mod colour;
mod pieces;
mod read;
mod write;

pub use read::{Contents, Fault, Options, read};
pub use write::write;
