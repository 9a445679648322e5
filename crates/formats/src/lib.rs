//! Bytes to models and back: STEP with its mesher, IGES as text, meshes, histories and archives.
//!
//! It never knows the kernel.
//!
//! Internal: no promise to users, whose API is `alphasim::run`.

pub mod archive;
pub mod export;
pub mod face_recovery;
mod foreign;
pub mod history;
pub mod iges;
pub mod obj;
pub mod plain_step;
mod recognise;
mod second_reader;
mod soup;
pub mod step;
pub mod step_mesher;
pub mod stl;
pub mod tessellated;
mod text;
pub mod typed;
mod unreadable;

pub use recognise::{Kind, ModelKind, recognise};
pub use second_reader::{SECOND_READER, count_faces};
pub use soup::Soup;
pub use text::{CodePage, folded, plain};
pub use unreadable::Unreadable;
