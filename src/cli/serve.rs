//! `alphasim serve`: the HTTP API and its workers in one process.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, value_parser};
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tracing_subscriber::EnvFilter;

use super::failure::Failure;
use super::limits::LimitFlags;
use super::{signals, text};
use crate::api::Api;
use crate::jobs::Queue;

/// How long requests in flight may take once the server is told to stop.
const GRACE: Duration = Duration::from_secs(5);

/// Run the HTTP service
#[derive(Args)]
pub struct Serve {
    /// The address to listen on; port 0 picks a free one
    #[arg(
        long,
        value_name = "HOST:PORT",
        env = "ALPHASIM_LISTEN",
        default_value = "127.0.0.1:8080"
    )]
    listen: String,

    /// The folder for the database, uploads and results; made if it is missing
    #[arg(
        long,
        value_name = "DIR",
        env = "ALPHASIM_DATA",
        default_value = "alphasim-data"
    )]
    data: PathBuf,

    /// How many jobs run at once; 0 only queues them
    #[arg(long, value_name = "N", env = "ALPHASIM_WORKERS", default_value_t = 2)]
    workers: u8,

    /// How long after a crash the jobs that were running start again
    #[arg(
        long,
        value_name = "SECONDS",
        env = "ALPHASIM_LEASE",
        default_value_t = 10
    )]
    #[arg(value_parser = value_parser!(u64).range(2..=3600))]
    lease: u64,

    /// The largest file that is accepted
    #[arg(
        long,
        value_name = "MIB",
        env = "ALPHASIM_MAX_UPLOAD",
        default_value_t = 1024
    )]
    #[arg(value_parser = value_parser!(u64).range(1..=1 << 20))]
    max_upload: u64,

    #[command(flatten)]
    limits: LimitFlags,
}

impl Serve {
    pub fn run(self) -> Result<(), Failure> {
        let filter = EnvFilter::try_from_env("ALPHASIM_LOG").unwrap_or_else(|_| "info".into());
        tracing_subscriber::fmt()
            .with_env_filter(filter)
            .with_writer(io::stderr)
            .with_ansi(io::stderr().is_terminal())
            .with_target(false)
            .init();
        let runtime = tokio::runtime::Runtime::new()?;
        let outcome = runtime.block_on(self.serve());
        // Dropping it would wait without end for a probe that a hung kernel process holds up.
        runtime.shutdown_timeout(GRACE);
        outcome
    }

    async fn serve(self) -> Result<(), Failure> {
        let signal = signals::catch()?;
        let listener = self.bind().await?;
        let queue = Queue::open(&self.data, Arc::new(self.limits.engine()))
            .await
            .map_err(|error| {
                Failure::Failed(format!(
                    "cannot use the data folder {}: {error}",
                    self.data.display()
                ))
            })?;
        let address = listener.local_addr()?;
        if !address.ip().is_loopback() {
            tracing::warn!(
                "there is no authentication: whoever reaches {address} can read every job"
            );
        }
        text::print_lines(&[format!(
            "Listening on http://{address} (the API is described at /docs)"
        )])?;

        let lease = Duration::from_secs(self.lease);
        let workers: JoinSet<()> = (0..self.workers)
            .map(|_| queue.clone().work(lease))
            .collect();
        let api = Api {
            queue: queue.clone(),
            max_upload_bytes: self.max_upload << 20,
        };
        let closing = CancellationToken::new();
        let server = axum::serve(listener, api.into_router())
            .with_graceful_shutdown(closing.clone().cancelled_owned());
        let server = tokio::spawn(server.into_future());

        signal.await;
        tracing::info!("stopping; running jobs go back into the queue");
        closing.cancel();
        queue.stop();
        workers.join_all().await;
        let drained = tokio::time::timeout(GRACE, async {
            let _ = server.await;
            queue.close().await;
        });
        if drained.await.is_err() {
            tracing::warn!("some requests were cut off");
        }
        Ok(())
    }

    async fn bind(&self) -> Result<TcpListener, Failure> {
        TcpListener::bind(&self.listen).await.map_err(|error| {
            let message = format!(
                "cannot listen on {}: {error}; choose another --listen",
                self.listen
            );
            match error.kind() {
                io::ErrorKind::InvalidInput => Failure::BadInput(message),
                _ => Failure::Failed(message),
            }
        })
    }
}
