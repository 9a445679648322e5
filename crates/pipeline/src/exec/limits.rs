//! What kernel processes may take.

use std::thread;
use std::time::Duration;

#[derive(Clone, Debug)]
pub struct Limits {
    pub processes: usize,
    /// For each process.
    pub memory_bytes: u64,
    /// For reading or writing one file.
    pub read_deadline: Duration,
    /// For meshing one part, or simplifying one component.
    pub component_deadline: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            processes: thread::available_parallelism().map_or(1, usize::from),
            memory_bytes: 8 << 30,
            read_deadline: Duration::from_secs(1800),
            component_deadline: Duration::from_secs(180),
        }
    }
}
