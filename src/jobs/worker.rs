//! A worker claims one job at a time under a lease, runs it, and records the outcome.
//!
//! The lease is the only link between a job and its worker. Cancelling or erasing the job takes
//! the lease away, which the next heartbeat notices. A worker that dies stops renewing it, and
//! another claims the job once it has run out.

use std::time::Duration;

use tokio::time::{Instant, sleep};
use tracing::Instrument;

use super::changes::Change;
use super::db::Claim;
use super::failure::Failure;
use super::running::{Ending, Stored};
use super::{Error, Queue, Seats, Status, blob_keys, jittered};
use pipeline::Params;

/// A job whose workers keep dying is probably what kills them.
const MAX_ATTEMPTS: i64 = 3;
/// The pause after a passing fault doubles from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(300);
/// How long a finished job's outcome is kept for a database that is away, and how often it is offered.
const RECORDING_PATIENCE: Duration = Duration::from_secs(300);
const RECORDING_PAUSE: Duration = Duration::from_millis(500);
/// Enough for a worker to connect again and send a heartbeat.
const RENEWAL_TIME: Duration = Duration::from_secs(4);

#[derive(Clone, Copy)]
pub struct WorkRules {
    pub lease: Duration,
    /// For one run of a job.
    pub job_timeout: Duration,
    /// How often a job is run again after a passing fault.
    pub retries: u8,
}

impl Queue {
    /// Runs jobs, one at a time, until the queue stops.
    pub async fn work(self, rules: WorkRules, seats: Seats) {
        let mut listener = self.changes.listen();
        while !self.stopping.is_cancelled() {
            listener.catch_up();
            match self.db.claim(rules.lease, &seats).await {
                Ok(Some(claim)) => {
                    let span = tracing::info_span!("job", job_id = %claim.lease.job, tenant = %claim.tenant);
                    self.attend(claim, rules).instrument(span).await;
                    continue;
                }
                Ok(None) => {}
                Err(error) => {
                    tracing::error!(%error, "could not claim a job");
                    self.stopping.run_until_cancelled(self.sit_out(rules)).await;
                }
            }
            let news = listener.wait_for(&[Change::Queued]);
            self.stopping.run_until_cancelled(news).await;
        }
    }

    /// An outage of the database lets every lease run out. Once it is back, their holders get the
    /// time to renew them.
    async fn sit_out(&self, rules: WorkRules) {
        while self.db.probe().await.is_err() {
            sleep(RECORDING_PAUSE).await;
        }
        sleep(rules.lease.min(RENEWAL_TIME)).await;
    }

    async fn attend(&self, claim: Claim, rules: WorkRules) {
        tracing::info!(attempt = claim.attempt, retries = claim.retries, "started");
        self.metrics.observe_wait(claim.waited);
        self.changes.announce(Change::Progressed(claim.lease.job));
        let ending = match vet(&claim) {
            Ok(params) => self.run(&claim, params, rules.job_timeout).await,
            Err(failure) => Ending::Refused(failure),
        };
        if let Err(error) = self.record(&claim, ending, rules).await {
            tracing::error!(%error, "could not record the outcome; the job will run again");
        }
        self.changes.announce(Change::Ended(claim.lease.job));
    }

    async fn record(&self, claim: &Claim, ending: Ending, rules: WorkRules) -> Result<(), Error> {
        match ending {
            Ending::Stored(result) => self.publish(claim, &result).await,
            Ending::Refused(failure) => self.fail(claim, &failure).await,
            Ending::LeaseLost => {
                tracing::info!("dropped; it was cancelled or erased, or another worker has it");
                Ok(())
            }
            Ending::HandedBack => self.put_back(claim, None).await,
            Ending::Failed(Error::Pipeline(error)) if error.is_bad_input() => {
                self.fail(claim, &Error::Pipeline(error).into()).await
            }
            // The signal that stops this process may have hit its kernel processes too.
            Ending::Failed(_) if self.stopping.is_cancelled() => self.put_back(claim, None).await,
            Ending::Failed(error) if error.is_passing() && claim.retries < rules.retries.into() => {
                tracing::warn!(%error, "met a fault that may pass");
                self.metrics.count_retry();
                self.put_back(claim, Some(jittered(pause_after(claim.retries))))
                    .await
            }
            Ending::Failed(error) => self.fail(claim, &error.into()).await,
        }
    }

    async fn publish(&self, claim: &Claim, result: &Stored) -> Result<(), Error> {
        let (
            lease,
            Stored {
                blob,
                report,
                report_blob,
            },
        ) = (&claim.lease, result);
        // A try whose answer was lost may have been committed, and then the next finds no lease.
        let published = self
            .insist(|| self.db.succeed(lease, blob, report, report_blob.as_deref()))
            .await?
            || (self.db.result_blob(&claim.tenant, lease.job).await?).as_ref() == Some(blob);
        if published {
            tracing::info!(seconds = report.metrics.seconds, "succeeded");
            self.metrics.count_end(Status::Succeeded);
            self.metrics.observe_run(report);
        } else {
            tracing::info!("lost its lease, so the result is dropped");
            self.discard(blob).await;
            // If the job was erased, what this run has stored since then is still there.
            if self.db.job(&claim.tenant, lease.job).await?.is_none() {
                self.discard(&blob_keys::all_derived(lease.job)).await;
            }
        }
        Ok(())
    }

    async fn fail(&self, claim: &Claim, failure: &Failure) -> Result<(), Error> {
        if self.insist(|| self.db.fail(&claim.lease, failure)).await? {
            // The detail may quote the model.
            tracing::info!(code = failure.code, "failed");
            self.metrics.count_end(Status::Failed);
        }
        Ok(())
    }

    async fn put_back(&self, claim: &Claim, pause: Option<Duration>) -> Result<(), Error> {
        if self
            .insist(|| self.db.hand_back(&claim.lease, pause))
            .await?
        {
            tracing::info!(
                pause = pause.map(|pause| pause.as_secs_f64()),
                "handed back"
            );
        }
        Ok(())
    }

    /// Repeats a write while the database is away, so that a restart of it wastes no work.
    async fn insist<F>(&self, write: impl Fn() -> F) -> Result<bool, Error>
    where
        F: Future<Output = Result<bool, Error>>,
    {
        let deadline = Instant::now() + RECORDING_PATIENCE;
        loop {
            let may_wait = Instant::now() < deadline && !self.handing_back.is_cancelled();
            match write().await {
                Err(error) if may_wait && error.is_passing() => {
                    tracing::warn!(%error, "could not record the outcome yet");
                    sleep(RECORDING_PAUSE).await;
                }
                outcome => return outcome,
            }
        }
    }
}

/// The job's parameters, unless it must not be run.
fn vet(claim: &Claim) -> Result<Params, Failure> {
    if claim.attempt > MAX_ATTEMPTS {
        let detail = format!(
            "{MAX_ATTEMPTS} workers died or lost touch while they ran this job; \
             check their memory and their logs"
        );
        return Err(Failure::new("worker_lost", detail, true));
    }
    Params::from_json(&claim.params)
        .map_err(|error| Failure::new("invalid_params", error.to_string(), false))
}

pub(super) fn pause_after(retries: i64) -> Duration {
    let factor = 2u32.saturating_pow(retries as u32);
    FIRST_PAUSE.saturating_mul(factor).min(LONGEST_PAUSE)
}
