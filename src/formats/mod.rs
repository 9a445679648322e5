//! Files as bytes and text: recognising, unpacking and parsing them, with no kernel.

pub mod archive;
pub mod export;
mod foreign;
pub mod history;
pub mod iges;
pub mod obj;
pub mod part21;
mod recognise;
mod second_reader;
mod soup;
pub mod stl;
pub mod tessellated;
mod text;
mod unreadable;

pub use recognise::{Kind, ModelKind, recognise};
pub use second_reader::{SECOND_READER, count_faces};
pub use soup::Soup;
pub use text::{CodePage, folded, plain};
pub use unreadable::Unreadable;
