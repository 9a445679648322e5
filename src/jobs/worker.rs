//! A worker claims one job at a time under a lease, runs it, and publishes the outcome.
//!
//! The lease is the only link between a job and its worker. Cancelling or erasing the job takes
//! the lease away, which the next heartbeat notices. A worker that dies stops renewing it, and
//! another claims the job once it has run out.

use std::mem::replace;
use std::path::{Path, PathBuf};
use std::pin::pin;
use std::time::Duration;

use tokio::sync::watch;
use tokio::task::spawn_blocking;
use tracing::Instrument;

use super::changes::Change;
use super::db::{Claim, Lease};
use super::failure::Failure;
use super::{Error, Queue};
use crate::pipeline::{self, Cancel, Engine, Params, Progress, Report, Run, Stage};

/// A job whose workers keep dying is probably what kills them.
const MAX_ATTEMPTS: i64 = 3;
/// Also the longest that progress within a stage, or a cancel by another process, goes unseen.
const HEARTBEAT: Duration = Duration::from_millis(500);

/// A run of the pipeline that owns what it needs, for a thread of its own.
struct Task {
    input: PathBuf,
    output: PathBuf,
    name: String,
    params: Params,
    cancel: Cancel,
    progress: watch::Sender<Progress>,
}

impl Task {
    fn run(&self, engine: &Engine) -> Result<Report, pipeline::Error> {
        engine.simplify(&Run {
            input: &self.input,
            output: &self.output,
            name: &self.name,
            params: &self.params,
            cancel: &self.cancel,
            // A new stage is recorded at once; steps within one wait for the heartbeat.
            progress: &|now| {
                self.progress
                    .send_if_modified(|last| replace(last, now).stage != last.stage);
            },
        })
    }
}

impl Queue {
    /// Runs jobs, one at a time, until the queue stops.
    pub async fn work(self, lease_time: Duration) {
        let mut listener = self.changes.listen();
        while !self.stopping.is_cancelled() {
            match self.db.claim(lease_time).await {
                Ok(Some(claim)) => {
                    let span = tracing::info_span!("job", id = %claim.lease.job);
                    self.attend(claim).instrument(span).await;
                    continue;
                }
                Ok(None) => {}
                Err(error) => tracing::error!(%error, "could not claim a job"),
            }
            let news = listener.wait_for(&[Change::Queued]);
            self.stopping.run_until_cancelled(news).await;
        }
    }

    async fn attend(&self, claim: Claim) {
        let lease = &claim.lease;
        tracing::info!(attempt = claim.attempt, "started");
        self.changes.announce(Change::Progressed(lease.job));
        let recorded = match self.run(&claim).await {
            Ok(()) => Ok(true),
            Err(_) if self.stopping.is_cancelled() => {
                tracing::info!("handed back");
                self.db.hand_back(lease).await
            }
            Err(failure) => {
                tracing::info!(code = failure.code, "ended without a result");
                self.db.fail(lease, &failure).await
            }
        };
        if let Err(error) = recorded {
            tracing::error!(%error, "could not record the outcome; the job will run again");
        }
        self.changes.announce(Change::Ended(lease.job));
    }

    async fn run(&self, claim: &Claim) -> Result<(), Failure> {
        if claim.attempt > MAX_ATTEMPTS {
            let detail = format!(
                "the server died {MAX_ATTEMPTS} times while it ran this job; \
                 check its memory and its log"
            );
            return Err(Failure::new("worker_lost", detail, true));
        }
        let params = Params::from_json(&claim.params)
            .map_err(|error| Failure::new("invalid_params", error.to_string(), false))?;
        Ok(self.simplify(claim, params).await?)
    }

    async fn simplify(&self, claim: &Claim, params: Params) -> Result<(), Error> {
        let folder = self.scratch.folder()?;
        let output = folder.path().join("result.step");
        let cancel = Cancel::default();
        let (progress, latest) = watch::channel(Progress::new(Stage::Read, 0, 1));
        let mut work = pin!(async {
            let task = Task {
                input: self.blobs.local_path(&claim.blob, folder.path()).await?,
                output: output.clone(),
                name: claim.name.clone(),
                params,
                cancel: cancel.clone(),
                progress,
            };
            let (engine, span) = (self.engine.clone(), tracing::Span::current());
            let report = spawn_blocking(move || span.in_scope(|| task.run(&engine))).await??;
            self.publish(&claim.lease, &output, &report).await
        });
        tokio::select! {
            outcome = &mut work => return outcome,
            () = self.hold(&claim.lease, latest) => {}
            () = self.stopping.cancelled() => {}
        }
        // The folder must outlive the kernel's last write to it.
        cancel.cancel();
        work.await
    }

    /// Renews the lease and records progress. Returns when the lease is lost.
    async fn hold(&self, lease: &Lease, mut progress: watch::Receiver<Progress>) {
        let mut listener = self.changes.listen();
        let ended = [Change::Ended(lease.job)];
        loop {
            let now = progress.borrow_and_update().clone();
            match self.db.renew(lease, &now).await {
                Ok(true) => self.changes.announce(Change::Progressed(lease.job)),
                Ok(false) => return,
                Err(error) => tracing::warn!(%error, "could not renew the lease"),
            }
            tokio::select! {
                () = tokio::time::sleep(HEARTBEAT) => {}
                () = listener.wait_for(&ended) => {}
                Ok(()) = progress.changed() => {}
            }
        }
    }

    async fn publish(&self, lease: &Lease, output: &Path, report: &Report) -> Result<(), Error> {
        // Named after the lease, so that a worker that lost it cannot touch its successor's file.
        let blob = format!("results/{}-{}", lease.job, lease.token);
        self.blobs.put(&blob, output).await?;
        let published = self.db.succeed(lease, &blob, report).await;
        match published {
            Ok(true) => tracing::info!(seconds = report.metrics.seconds, "succeeded"),
            _ => self.blobs.discard(&blob).await,
        }
        published.map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jobs::{Source, Submission, Tenant};

    #[tokio::test]
    async fn a_job_that_outlives_three_workers_fails() {
        let data = tempfile::tempdir().unwrap();
        let engine = Engine::in_process().into();
        let queue = Queue::open(data.path(), engine).await.unwrap();
        let mut upload = queue.begin_upload("a.step").await.unwrap();
        upload
            .write(b"ISO-10303-21; END-ISO-10303-21;")
            .await
            .unwrap();
        let submission = Submission {
            source: Source::Upload(upload.finish().await.unwrap()),
            params: Params::default(),
            idempotency_key: None,
        };
        let tenant = Tenant::anonymous();
        let job = queue.submit(&tenant, submission).await.unwrap();
        for _ in 0..MAX_ATTEMPTS {
            queue.db.claim(Duration::ZERO).await.unwrap().unwrap();
        }

        let patience = Duration::from_secs(60);
        tokio::spawn(queue.clone().work(patience));
        let job = queue.wait(&tenant, job, patience).await.unwrap();

        assert_eq!(job.error.unwrap().code, "worker_lost");
    }
}
