//! Files as text: recognising them, finishing what the kernel wrote, and reading it a second way.

mod encoding;
mod finish;
mod recognise;
mod second_reader;
mod step_string;

pub use encoding::{Detected, detect_encoding};
pub use finish::{Names, finish};
pub use recognise::{Unreadable, recognise};
pub use second_reader::{SECOND_READER, count_faces};
