//! `alphasim worker`: runs the jobs of a queue that it shares with a server.

use clap::Args;

use super::lifetime::{self, ServiceFlags};
use crate::api;
use crate::cli::failure::Failure;
use crate::cli::text;

/// Run jobs from the same database and storage as a server, with no API
#[derive(Args)]
pub struct Worker {
    /// An address for /healthz, /readyz and /metrics alone [default: none]
    #[arg(long, value_name = "HOST:PORT", env = "ALPHASIM_WORKER_LISTEN")]
    listen: Option<String>,

    #[command(flatten)]
    service: ServiceFlags,
}

impl Worker {
    pub fn run(self) -> Result<(), Failure> {
        if self.service.workers == 0 {
            let message = "a worker with --workers 0 would do nothing";
            return Err(Failure::BadInput(message.into()));
        }
        let addresses = self
            .listen
            .as_deref()
            .map(lifetime::addresses)
            .transpose()?;
        self.service.run(async |service| {
            let mut line = "Waiting for jobs".to_owned();
            if let Some(addresses) = addresses {
                let router = api::operations(service.queue.clone());
                let address = service.listen(&addresses, router).await?;
                line += &format!("; probes and metrics are on http://{address}");
            }
            Ok(text::print_lines(&[line])?)
        })
    }
}
