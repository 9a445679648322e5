//! The flags that bound the kernel processes.

use std::time::Duration;

use clap::{Args, value_parser};

use pipeline::{Engine, Limits};

const MAX_SECONDS: u64 = 7 * 24 * 3600;

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// How many kernel processes may work at once [default: one for each core]
    #[arg(long, value_name = "N", env = "ALPHASIM_KERNEL_PROCESSES")]
    #[arg(default_value_t = Limits::default().processes as u64, hide_default_value = true)]
    #[arg(value_parser = value_parser!(u64).range(1..=1024))]
    kernel_processes: u64,

    /// How many more may start for jobs that would have to wait [default: as many again, at least 2]
    #[arg(long, value_name = "N", env = "ALPHASIM_SPARE_PROCESSES")]
    #[arg(value_parser = value_parser!(u16).range(..=1024))]
    spare_processes: Option<u16>,

    /// The memory that each kernel process may take
    #[arg(long, value_name = "MIB", env = "ALPHASIM_KERNEL_MEMORY")]
    #[arg(default_value_t = Limits::default().memory_bytes >> 20)]
    #[arg(value_parser = value_parser!(u64).range(256..=1 << 30))]
    kernel_memory: u64,

    /// The time for reading or writing a file, after which the job fails
    #[arg(long, value_name = "SECONDS", env = "ALPHASIM_READ_TIMEOUT")]
    #[arg(default_value_t = Limits::default().read_deadline.as_secs())]
    #[arg(value_parser = value_parser!(u64).range(1..=MAX_SECONDS))]
    read_timeout: u64,

    /// The time for one component, after which it gets a plainer stand-in
    #[arg(long, value_name = "SECONDS", env = "ALPHASIM_COMPONENT_TIMEOUT")]
    #[arg(default_value_t = Limits::default().component_deadline.as_secs())]
    #[arg(value_parser = value_parser!(u64).range(1..=MAX_SECONDS))]
    component_timeout: u64,
}

impl LimitFlags {
    pub fn engine(&self) -> Engine {
        let processes = self.kernel_processes as usize;
        Engine::new(Limits {
            processes,
            spare_processes: (self.spare_processes)
                .map_or(Limits::spares_for(processes), usize::from),
            memory_bytes: self.kernel_memory << 20,
            read_deadline: Duration::from_secs(self.read_timeout),
            component_deadline: Duration::from_secs(self.component_timeout),
        })
    }
}
