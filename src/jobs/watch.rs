//! Following a job until it ends.

use std::pin::pin;
use std::time::Duration;

use futures_util::{Stream, StreamExt, stream};

use super::changes::{Change, Listener};
use super::{Error, Job, Queue, Tenant};

struct Watch {
    queue: Queue,
    tenant: Tenant,
    listener: Listener,
    last: Job,
}

impl Queue {
    /// `job`, and then the job again each time it changes. The stream ends with the job, with an
    /// error, or when the queue stops.
    pub fn watch(
        &self,
        tenant: &Tenant,
        job: Job,
    ) -> impl Stream<Item = Result<Job, Error>> + use<> {
        let watch = Watch {
            queue: self.clone(),
            tenant: tenant.clone(),
            listener: self.changes.listen(),
            last: job.clone(),
        };
        let later = stream::try_unfold(watch, |mut watch| async {
            let job = watch.next_state().await?;
            Ok(job.map(|job| (job, watch)))
        });
        let later = later.take_until(self.stopping.clone().cancelled_owned());
        stream::iter([Ok(job)]).chain(later)
    }

    /// The job once it has ended, or as it is when `patience` runs out.
    pub async fn wait(&self, tenant: &Tenant, job: Job, patience: Duration) -> Result<Job, Error> {
        let states = self.watch(tenant, job.clone());
        let mut states = pin!(states.take_until(tokio::time::sleep(patience)));
        let mut latest = job;
        while let Some(state) = states.next().await {
            match state {
                // The job is safe, and its owner must learn its id.
                Err(error) if error.is_passing() => break,
                state => latest = state?,
            }
        }
        Ok(latest)
    }
}

impl Watch {
    async fn next_state(&mut self) -> Result<Option<Job>, Error> {
        let id = self.last.id;
        while !self.last.status.has_ended() {
            self.listener.catch_up();
            let job = self.queue.job(&self.tenant, id).await?;
            if job != self.last {
                self.last = job.clone();
                return Ok(Some(job));
            }
            let news = [Change::Progressed(id), Change::Ended(id)];
            self.listener.wait_for(&news).await;
        }
        Ok(None)
    }
}
