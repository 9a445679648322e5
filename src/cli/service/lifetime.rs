//! What `serve` and `worker` share: opening the queue, running its workers, and stopping in order.

use std::io;
use std::net::{SocketAddr, ToSocketAddrs};
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use clap::{Args, value_parser};
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use super::log::{self, LogFormat};
use super::places::PlaceFlags;
use super::secret;
use crate::api;
use crate::cli::failure::Failure;
use crate::cli::limits::LimitFlags;
use crate::cli::signals;
use crate::jobs::{Queue, Seats, WorkRules};

/// How long handing jobs back and closing may take, once the grace is over.
const LAST_STEPS: Duration = Duration::from_secs(5);

#[derive(Args)]
#[command(next_help_heading = "Jobs")]
pub struct ServiceFlags {
    /// How many jobs of one tenant this process runs at once; with 0, a server only queues them
    #[arg(long, value_name = "N", env = "ALPHASIM_WORKERS", default_value_t = 2)]
    pub workers: u8,

    /// How many more jobs it runs, of other tenants, so that one cannot hold every worker [default: 1, or 0 with --workers 1]
    #[arg(long, value_name = "N", env = "ALPHASIM_SPARE_WORKERS")]
    spare_workers: Option<u8>,

    /// How long after a crash the jobs that were running start again
    #[arg(
        long,
        value_name = "SECONDS",
        env = "ALPHASIM_LEASE",
        default_value_t = 10
    )]
    #[arg(value_parser = value_parser!(u64).range(2..=3600))]
    lease: u64,

    /// How long a job may run, after which it fails
    #[arg(
        long,
        value_name = "SECONDS",
        env = "ALPHASIM_JOB_TIMEOUT",
        default_value_t = 3600
    )]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    job_timeout: u32,

    /// How often a job is run again after a fault of the storage or the machine
    #[arg(long, value_name = "N", env = "ALPHASIM_RETRIES", default_value_t = 10)]
    retries: u8,

    /// After SIGTERM, how long running jobs may go on before they are handed back
    #[arg(
        long,
        value_name = "SECONDS",
        env = "ALPHASIM_GRACE",
        default_value_t = 3
    )]
    grace: u32,

    /// The form of the log on standard error; ALPHASIM_LOG sets its level
    #[arg(
        long,
        value_name = "FORMAT",
        env = "ALPHASIM_LOG_FORMAT",
        default_value = "auto"
    )]
    log_format: LogFormat,

    #[command(flatten)]
    places: PlaceFlags,

    #[command(flatten)]
    limits: LimitFlags,
}

/// An open queue, and the tasks that must end before the process does.
pub struct Service {
    pub queue: Queue,
    pub tasks: TaskTracker,
    closing: CancellationToken,
}

impl ServiceFlags {
    /// Opens the queue, lets `start` add its own tasks, and works until a signal comes.
    pub fn run(
        &self,
        start: impl AsyncFnOnce(&Service) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        log::start(self.log_format);
        secret::hide_from_children();
        let runtime = tokio::runtime::Runtime::new()?;
        let outcome = runtime.block_on(async {
            // Caught, a file over the size limit fails its request as on a full disk.
            let _file_too_large =
                signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?;
            let service = self.open().await?;
            let signal = signals::catch()?;
            start(&service).await?;
            let seats = Seats::new(self.workers.into());
            for _ in (0..self.workers).chain(0..self.spares()) {
                service
                    .tasks
                    .spawn(service.queue.clone().work(self.rules(), seats.clone()));
            }
            signal.await;
            service.stop(Duration::from_secs(self.grace.into())).await
        });
        // Dropping it would wait without end for a probe that a hung kernel process holds up.
        runtime.shutdown_timeout(LAST_STEPS);
        outcome
    }

    async fn open(&self) -> Result<Service, Failure> {
        let queue = Queue::open(&self.places.places()?, Arc::new(self.limits.engine())).await;
        Ok(Service {
            queue: queue.map_err(|error| Failure::Failed(error.to_string()))?,
            tasks: TaskTracker::new(),
            closing: CancellationToken::new(),
        })
    }

    /// One job at a time is how an operator keeps tenants' files apart, so that stays as it is.
    fn spares(&self) -> u8 {
        match self.workers {
            0 => 0,
            workers => self.spare_workers.unwrap_or((workers > 1).into()),
        }
    }

    fn rules(&self) -> WorkRules {
        WorkRules {
            lease: Duration::from_secs(self.lease),
            job_timeout: Duration::from_secs(self.job_timeout.into()),
            retries: self.retries,
        }
    }
}

impl Service {
    /// Gives the address that was taken.
    pub async fn listen(&self, at: &[SocketAddr], router: Router) -> Result<SocketAddr, Failure> {
        let listener = TcpListener::bind(at).await.map_err(|error| {
            let at: Vec<_> = at.iter().map(SocketAddr::to_string).collect();
            Failure::Failed(cannot_listen(&at.join(" or "), &error))
        })?;
        let address = listener.local_addr()?;
        self.tasks
            .spawn(api::listen(listener, router, self.closing.clone()));
        Ok(address)
    }

    async fn stop(&self, grace: Duration) -> Result<(), Failure> {
        let second_signal = signals::catch()?;
        tracing::info!("stopping; jobs that do not end within {grace:?} go back into the queue");
        self.closing.cancel();
        self.queue.stop();
        self.tasks.close();
        tokio::select! {
            () = self.tasks.wait() => {}
            () = sleep(grace) => {}
            _ = second_signal => {}
        }
        self.queue.hand_back();
        let last_steps = async {
            self.tasks.wait().await;
            self.queue.close().await;
        };
        if timeout(LAST_STEPS, last_steps).await.is_err() {
            tracing::warn!("some work was cut off; any job among it runs again after its lease");
        }
        Ok(())
    }
}

/// The addresses that `--listen` stands for.
pub fn addresses(listen: &str) -> Result<Vec<SocketAddr>, Failure> {
    let found = listen.to_socket_addrs();
    Ok(found
        .map_err(|error| Failure::BadInput(cannot_listen(listen, &error)))?
        .collect())
}

fn cannot_listen(at: &str, error: &io::Error) -> String {
    format!("cannot listen on {at}: {error}; choose another --listen")
}
