//! Turning a request into a queued job, once.

use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::changes::Change;
use super::db::{NewJob, NewModel};
use super::{Error, Job, Queue, Target, Tenant, Upload, uninterrupted};
use pipeline::Params;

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
    /// Is told when the job has ended.
    pub webhook: Option<Target>,
    /// How many jobs the tenant may have queued.
    pub max_queued: u32,
}

impl Queue {
    /// Refuses a job that [`Self::submit`] would have no room for, before its file is sent.
    pub async fn admit(
        &self,
        tenant: &Tenant,
        idempotency_key: Option<&str>,
        max_queued: u32,
    ) -> Result<(), Error> {
        if self.db.queued(tenant).await? < max_queued.into() {
            return Ok(());
        }
        match idempotency_key {
            // A repeat takes no room.
            Some(key) if self.db.first_use(tenant, key).await?.is_some() => Ok(()),
            _ => Err(Error::QueueFull(max_queued)),
        }
    }

    /// Queues a job. Once this returns, the job survives a crash.
    pub async fn submit(&self, tenant: &Tenant, submission: Submission) -> Result<Job, Error> {
        let (queue, tenant) = (self.clone(), tenant.clone());
        uninterrupted(async move { queue.enqueue(&tenant, submission).await }).await
    }

    async fn enqueue(&self, tenant: &Tenant, submission: Submission) -> Result<Job, Error> {
        if let Some(first) = self.first_with_same_key(tenant, &submission).await? {
            return Ok(first);
        }
        let params = serde_json::to_string(&submission.params)?;
        let job = NewJob {
            id: Uuid::now_v7(),
            fingerprint: submission.fingerprint(&params),
            params,
            idempotency_key: submission.idempotency_key.clone(),
            webhook: submission.webhook.as_ref().map(Target::to_string),
            max_queued: submission.max_queued,
        };
        let inserted = match &submission.source {
            Source::Model(model) => self.db.insert_job(tenant, &job, *model).await?,
            Source::Upload(upload) => self.insert_with_upload(tenant, &job, upload).await?,
        };
        match inserted {
            Some(job) => {
                tracing::info!(job_id = %job.id, "queued");
                self.changes.announce(Change::Queued);
                Ok(job)
            }
            // Either a twin of this request has just taken the key, or the model is not there.
            None => {
                (self.first_with_same_key(tenant, &submission).await?).ok_or(Error::NoSuchModel)
            }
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
        if !inserted
            .as_ref()
            .map_or_else(Error::is_in_doubt, Option::is_some)
        {
            self.discard(&model.blob).await;
        }
        inserted
    }

    async fn first_with_same_key(
        &self,
        tenant: &Tenant,
        submission: &Submission,
    ) -> Result<Option<Job>, Error> {
        let Some(key) = &submission.idempotency_key else {
            return Ok(None);
        };
        let Some(first) = self.db.first_use(tenant, key).await? else {
            return Ok(None);
        };
        // A version with fewer parameters may have taken the first, so both are resolved by this one.
        let params = serde_json::to_string(&submission.params)?;
        let same_params = first.params == params
            || Params::from_json(&first.params)
                .is_ok_and(|first| serde_json::to_string(&first).is_ok_and(|json| json == params));
        if same_params && first.fingerprint == submission.fingerprint(&first.params) {
            Ok(Some(first.job))
        } else {
            Err(Error::IdempotencyKeyReused)
        }
    }
}

impl Submission {
    fn fingerprint(&self, params: &str) -> String {
        let file = match &self.source {
            Source::Upload(upload) => upload.sha256.clone(),
            Source::Model(id) => id.to_string(),
        };
        let webhook = self.webhook.as_ref().map(Target::to_string);
        let request = format!("{file} {params}{}", webhook.unwrap_or_default());
        hex::encode(Sha256::digest(request))
    }
}
