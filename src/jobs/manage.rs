//! Reading, cancelling and erasing jobs.

use uuid::Uuid;

use super::changes::Change;
use super::{Erasure, Error, Job, JobPage, Queue, Status, Tenant, uninterrupted};

impl Queue {
    pub async fn job(&self, tenant: &Tenant, id: Uuid) -> Result<Job, Error> {
        self.db.job(tenant, id).await?.ok_or(Error::NoSuchJob)
    }

    /// Up to `limit` jobs that are older than `cursor`.
    pub async fn list(
        &self,
        tenant: &Tenant,
        status: Option<Status>,
        cursor: Option<Uuid>,
        limit: u16,
    ) -> Result<JobPage, Error> {
        let before = cursor.unwrap_or(Uuid::max());
        // One more than asked for tells whether another page follows.
        let fetched = i64::from(limit) + 1;
        let mut jobs = self.db.jobs_before(tenant, status, before, fetched).await?;
        let more = jobs.len() > limit.into();
        jobs.truncate(limit.into());
        let next_cursor = jobs.last().filter(|_| more).map(|job| job.id);
        Ok(JobPage { jobs, next_cursor })
    }

    /// The report as JSON, but without the components if it is large.
    pub async fn report_head(&self, tenant: &Tenant, id: Uuid) -> Result<String, Error> {
        self.succeeded_job(tenant, id).await?;
        self.db.report(tenant, id).await?.ok_or(Error::NoSuchJob)
    }

    pub(super) async fn succeeded_job(&self, tenant: &Tenant, id: Uuid) -> Result<Job, Error> {
        let job = self.job(tenant, id).await?;
        match job.status {
            Status::Succeeded => Ok(job),
            Status::Queued | Status::Running => Err(Error::NotFinished(job.status)),
            Status::Failed | Status::Cancelled => Err(Error::NoResult(job.status)),
        }
    }

    /// Cancels a job, which takes its lease away and so stops its worker. Twice is as good as once.
    pub async fn cancel(&self, tenant: &Tenant, id: Uuid) -> Result<Job, Error> {
        if self.db.cancel_job(tenant, id).await? {
            tracing::info!(job_id = %id, "cancelled");
            self.metrics.count_end(Status::Cancelled);
            self.changes.announce(Change::Ended(id));
        }
        let job = self.job(tenant, id).await?;
        match job.status {
            Status::Cancelled => Ok(job),
            status => Err(Error::AlreadyEnded(status)),
        }
    }

    /// Erases a job and its result, and its upload unless something else needs that.
    pub async fn delete(&self, tenant: &Tenant, id: Uuid) -> Result<Erasure, Error> {
        let (queue, tenant) = (self.clone(), tenant.clone());
        uninterrupted(async move {
            let litter = queue.db.delete_job(&tenant, id).await?;
            tracing::info!(job_id = %id, "erased");
            queue.changes.announce(Change::Ended(id));
            Ok(queue.clear_away(&litter).await)
        })
        .await
    }
}
