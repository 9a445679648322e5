//! The commands that work on a queue: `serve`, `worker` and `key`.

mod key;
mod lifetime;
mod log;
mod places;
mod secret;
mod serve;
mod time;
mod worker;

pub use key::Key;
pub use serve::Serve;
pub use worker::Worker;
