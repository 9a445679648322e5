//! What kernel processes may take.

use std::thread;
use std::time::Duration;

use kernel::Capacity;

#[derive(Clone, Debug)]
pub struct Limits {
    pub processes: usize,
    /// For the runs that would otherwise wait while others hold all the processes.
    pub spare_processes: usize,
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
            processes: cores(),
            spare_processes: Self::spares_for(cores()),
            memory_bytes: 8 << 30,
            read_deadline: Duration::from_secs(1800),
            component_deadline: Duration::from_secs(180),
        }
    }
}

impl Limits {
    /// At least one for another job, and one for another tenant.
    pub fn spares_for(processes: usize) -> usize {
        processes.max(2)
    }

    pub(crate) fn capacity(&self) -> Capacity {
        Capacity {
            processes: self.processes,
            spare_processes: self.spare_processes,
            cores: cores(),
        }
    }
}

fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}
