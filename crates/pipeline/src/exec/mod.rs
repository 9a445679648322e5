//! Runs tasks in kernel processes. It knows none of them by name.

mod cache;
mod cache_folder;
mod executor;
mod limits;
mod stopwatch;
mod task;

pub use cache::{CacheKey, CacheStore, Digest, Recalled};
pub use cache_folder::CacheFolder;
pub use executor::{Backend, Executor, again_if_crashed};
pub use limits::Limits;
pub use stopwatch::Stopwatch;
pub use task::{Handler, Task, answer, handler};
