//! One run of a claimed job: fetch the upload, simplify it and store the result, with a heartbeat.

use std::mem::{replace, take};
use std::path::{Path, PathBuf};
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tokio::task::spawn_blocking;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use super::cache::TenantCache;
use super::changes::Change;
use super::db::{Claim, Lease};
use super::failure::Failure;
use super::files::is_large;
use super::{Error, Queue, blob_keys};
use pipeline::{Cancel, Delivery, Engine, Params, Progress, Report, Run, Stage, level_path};

/// Also the longest that progress within a stage, or a cancel by another process, goes unseen.
const HEARTBEAT: Duration = Duration::from_millis(500);

/// How a run ended. None of it is in the database yet.
pub enum Ending {
    Stored(Stored),
    Failed(Error),
    /// By a rule of the queue.
    Refused(Failure),
    LeaseLost,
    HandedBack,
}

/// A result that is whole and durable.
pub struct Stored {
    pub blob: String,
    /// Without its components, if they are in `report_blob`.
    pub report: Box<Report>,
    pub report_blob: Option<String>,
}

/// A run of the pipeline that owns what it needs, for a thread of its own.
struct Task {
    input: PathBuf,
    output: PathBuf,
    name: String,
    params: Params,
    cache: Arc<TenantCache>,
    cancel: Cancel,
    progress: watch::Sender<Progress>,
}

impl Task {
    fn run(&self, engine: &Engine) -> Result<Report, pipeline::Error> {
        let run = Run {
            input: &self.input,
            output: &self.output,
            name: &self.name,
            params: &self.params,
            cache: Some(&*self.cache),
            cancel: &self.cancel,
            // A new stage is recorded at once; steps within one wait for the heartbeat.
            progress: &|now| {
                self.progress
                    .send_if_modified(|last| replace(last, now).stage != last.stage);
            },
        };
        engine.deliver(&run, Delivery::Exact)
    }
}

/// Stops a run, whether it is fetching its file or in the kernel.
#[derive(Default)]
struct Brake {
    fetch: CancellationToken,
    kernel: Cancel,
}

impl Queue {
    pub(super) async fn run(&self, claim: &Claim, params: Params, limit: Duration) -> Ending {
        let brake = Brake::default();
        let (progress, latest) = watch::channel(Progress::new(Stage::Read, 0, 1));
        let mut work = pin!(async {
            let folder = self.scratch.folder()?;
            self.simplify(claim, params, folder.path(), &brake, progress)
                .await
        });
        let interruption = tokio::select! {
            outcome = &mut work => return outcome.map_or_else(Ending::Failed, Ending::Stored),
            () = self.hold(&claim.lease, latest) => Ending::LeaseLost,
            () = self.handing_back.cancelled() => Ending::HandedBack,
            () = sleep(limit) => Ending::Refused(too_slow(limit)),
        };
        brake.fetch.cancel();
        brake.kernel.cancel();
        // The folder must outlive the kernel's last write to it.
        work.await.map_or(interruption, Ending::Stored)
    }

    async fn simplify(
        &self,
        claim: &Claim,
        params: Params,
        folder: &Path,
        brake: &Brake,
        progress: watch::Sender<Progress>,
    ) -> Result<Stored, Error> {
        let input = self.blobs.local_path(&claim.blob, folder);
        let input = brake.fetch.run_until_cancelled(input).await;
        let output = folder.join("result.step");
        let cache = Arc::new(TenantCache::new(self, &claim.tenant, folder, &brake.fetch));
        let task = Task {
            input: input.unwrap_or(Err(std::io::ErrorKind::Interrupted.into()))?,
            output: output.clone(),
            name: claim.name.clone(),
            params,
            cache: cache.clone(),
            cancel: brake.kernel.clone(),
            progress,
        };
        let (engine, span) = (
            self.engine.for_run_of(&claim.tenant.0),
            tracing::Span::current(),
        );
        let mut report = spawn_blocking(move || span.in_scope(|| task.run(&engine))).await??;
        let blob = blob_keys::result(claim.lease.job, claim.lease.token);
        for (level, own) in take(&mut report.level_reports).into_iter().enumerate() {
            let key = blob_keys::level(claim.lease.job, &blob, level);
            self.store_report(&blob_keys::report_beside(&key), own, folder)
                .await?;
            self.blobs.put(&key, &level_path(&output, level)).await?;
        }
        let report_blob =
            is_large(&report).then(|| blob_keys::report(claim.lease.job, claim.lease.token));
        if let Some(key) = &report_blob {
            report = self.store_report(key, report, folder).await?;
        }
        self.blobs.put(&blob, &output).await?;
        cache.store(claim).await;
        let report = Box::new(report);
        Ok(Stored {
            blob,
            report,
            report_blob,
        })
    }

    /// Renews the lease and records progress. Returns when the lease is lost.
    async fn hold(&self, lease: &Lease, mut progress: watch::Receiver<Progress>) {
        let mut listener = self.changes.listen();
        let ended = [Change::Ended(lease.job)];
        loop {
            tokio::select! {
                () = sleep(HEARTBEAT) => {}
                () = listener.wait_for(&ended) => {}
                Ok(()) = progress.changed() => {}
            }
            let now = progress.borrow_and_update().clone();
            // A connection that has gone silent must leave time to try another.
            match timeout(lease.time / 2, self.db.renew(lease, &now)).await {
                Ok(Ok(true)) => self.changes.announce(Change::Progressed(lease.job)),
                Ok(Ok(false)) => return,
                Ok(Err(error)) => tracing::warn!(%error, "could not renew the lease"),
                Err(_) => tracing::warn!("the database is slow to renew the lease"),
            }
        }
    }
}

fn too_slow(limit: Duration) -> Failure {
    let detail = format!(
        "the job ran for longer than this server's limit of {} s (--job-timeout); \
         send a part of the model, or choose a larger feature size or a plainer method",
        limit.as_secs()
    );
    Failure::new("job_timeout", detail, false)
}
