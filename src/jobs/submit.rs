//! Turning a request into a queued job, once.

use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::changes::Change;
use super::db::{NewJob, NewModel};
use super::upload::{Upload, hex};
use super::{Error, Job, Queue, Tenant, uninterrupted};
use crate::pipeline::Params;

/// The file that a job works on.
pub enum Source {
    Upload(Upload),
    Model(Uuid),
}

pub struct Submission {
    pub source: Source,
    pub params: Params,
    /// A repeat with the same key gets the first job instead of a new one.
    pub idempotency_key: Option<String>,
}

impl Queue {
    /// Queues a job. Once this returns, the job survives a crash.
    pub async fn submit(&self, tenant: &Tenant, submission: Submission) -> Result<Job, Error> {
        let (queue, tenant) = (self.clone(), tenant.clone());
        uninterrupted(async move { queue.enqueue(&tenant, submission).await }).await
    }

    async fn enqueue(&self, tenant: &Tenant, submission: Submission) -> Result<Job, Error> {
        let params = serde_json::to_string(&submission.params)?;
        let job = NewJob {
            id: Uuid::now_v7(),
            fingerprint: fingerprint(&submission.source, &params),
            params,
            idempotency_key: submission.idempotency_key,
        };
        if let Some(first) = self.first_with_same_key(tenant, &job).await? {
            return Ok(first);
        }
        let inserted = match &submission.source {
            Source::Model(model) => self.db.insert_job(tenant, &job, *model).await?,
            Source::Upload(upload) => self.insert_with_upload(tenant, &job, upload).await?,
        };
        match inserted {
            Some(job) => {
                tracing::info!(job = %job.id, "queued");
                self.changes.announce(Change::Queued);
                Ok(job)
            }
            // Either a twin of this request has just taken the key, or the model is not there.
            None => (self.first_with_same_key(tenant, &job).await?).ok_or(Error::NoSuchModel),
        }
    }

    async fn insert_with_upload(
        &self,
        tenant: &Tenant,
        job: &NewJob,
        upload: &Upload,
    ) -> Result<Option<Job>, Error> {
        let model = NewModel::named(&upload.name);
        self.blobs.put(&model.blob, &upload.path()).await?;
        let inserted = self.db.insert_job_with_model(tenant, job, &model).await;
        if !matches!(inserted, Ok(Some(_))) {
            self.blobs.discard(&model.blob).await;
        }
        inserted
    }

    async fn first_with_same_key(
        &self,
        tenant: &Tenant,
        job: &NewJob,
    ) -> Result<Option<Job>, Error> {
        let Some(key) = &job.idempotency_key else {
            return Ok(None);
        };
        match self.db.job_by_idempotency_key(tenant, key).await? {
            Some((_, fingerprint)) if fingerprint != job.fingerprint => {
                Err(Error::IdempotencyKeyReused)
            }
            found => Ok(found.map(|(first, _)| first)),
        }
    }
}

fn fingerprint(source: &Source, params: &str) -> String {
    let file = match source {
        Source::Upload(upload) => upload.sha256.clone(),
        Source::Model(id) => id.to_string(),
    };
    hex(&Sha256::digest(format!("{file} {params}")))
}
