//! The queries that a job's owner causes.

use sqlx::Row as _;
use uuid::Uuid;

use super::models::NewModel;
use super::{Database, Row, Transaction, json, only_row, time, time_if_any, word};
use crate::jobs::{Error, Job, Status, Tenant, blob_keys};

/// What [`job_from`] reads.
macro_rules! columns {
    () => {
        "id, model_id, name, status, progress, params, created_at, started_at, finished_at, \
         metrics, containment, warnings, error"
    };
}

pub struct NewJob {
    pub id: Uuid,
    pub params: String,
    pub idempotency_key: Option<String>,
    pub fingerprint: String,
    pub webhook: Option<String>,
    /// The job is refused if its tenant has this many queued.
    pub max_queued: u32,
}

/// The job that an idempotency key was first used for.
pub struct FirstUse {
    pub job: Job,
    pub fingerprint: String,
    /// To the letter, as the fingerprint took them in.
    pub params: String,
}

impl Database {
    /// Queues a job. Gives `None` if the model is not there or the idempotency key is taken.
    pub async fn insert_job(
        &self,
        tenant: &Tenant,
        job: &NewJob,
        model: Uuid,
    ) -> Result<Option<Job>, Error> {
        self.insert_and_commit(self.begin().await?, tenant, job, model)
            .await
    }

    /// Inserts both or, if the idempotency key is taken, neither.
    pub async fn insert_job_with_model(
        &self,
        tenant: &Tenant,
        job: &NewJob,
        model: &NewModel,
    ) -> Result<Option<Job>, Error> {
        let mut transaction = self.begin().await?;
        self.add_model(&mut transaction, tenant, model, None)
            .await?;
        self.insert_and_commit(transaction, tenant, job, model.id)
            .await
    }

    async fn insert_and_commit(
        &self,
        mut transaction: Transaction,
        tenant: &Tenant,
        job: &NewJob,
        model: Uuid,
    ) -> Result<Option<Job>, Error> {
        self.lock_tenant(&mut transaction, tenant).await?;
        let insert = self
            .sql(concat!(
                "INSERT INTO jobs (id, tenant, model_id, name, status, params, idempotency_key, \
                 fingerprint, claimable_at, created_at) \
                 SELECT $1, tenant, id, name, 'queued', $2, $3, $4, 0, now_ms() FROM models \
                 WHERE tenant = $5 AND id = $6 FOR SHARE ON CONFLICT DO NOTHING RETURNING ",
                columns!()
            ))
            .bind(job.id.to_string())
            .bind(&job.params)
            .bind(&job.idempotency_key)
            .bind(&job.fingerprint)
            .bind(&tenant.0)
            .bind(model.to_string());
        let Some(row) = only_row(insert, &mut *transaction).await? else {
            transaction.rollback().await?;
            return Ok(None);
        };
        let queued = self.count_queued(tenant).fetch_one(&mut *transaction);
        if queued.await?.try_get::<i64, _>(0)? > job.max_queued.into() {
            transaction.rollback().await?;
            return Err(Error::QueueFull(job.max_queued));
        }
        if let Some(url) = &job.webhook {
            let insert = self.sql("INSERT INTO deliveries (job_id, url) VALUES ($1, $2)");
            let insert = insert.bind(job.id.to_string()).bind(url);
            insert.execute(&mut *transaction).await?;
        }
        transaction.commit().await?;
        job_from(&row).map(Some)
    }

    pub async fn queued(&self, tenant: &Tenant) -> Result<i64, Error> {
        let row = self.count_queued(tenant).fetch_one(&self.reads).await?;
        Ok(row.try_get(0)?)
    }

    fn count_queued<'a>(&self, tenant: &Tenant) -> super::Query<'a> {
        self.sql("SELECT count(*) FROM jobs WHERE tenant = $1 AND status = 'queued'")
            .bind(&tenant.0)
    }

    pub async fn job(&self, tenant: &Tenant, id: Uuid) -> Result<Option<Job>, Error> {
        let sql = concat!(
            "SELECT ",
            columns!(),
            " FROM jobs WHERE tenant = $1 AND id = $2"
        );
        let row = self.read(self.about(sql, tenant, id)).await?;
        row.as_ref().map(job_from).transpose()
    }

    pub async fn first_use(&self, tenant: &Tenant, key: &str) -> Result<Option<FirstUse>, Error> {
        let query = self.sql(concat!(
            "SELECT fingerprint, ",
            columns!(),
            " FROM jobs WHERE tenant = $1 AND idempotency_key = $2"
        ));
        let Some(row) = self.read(query.bind(&tenant.0).bind(key)).await? else {
            return Ok(None);
        };
        Ok(Some(FirstUse {
            job: job_from(&row)?,
            fingerprint: row.try_get("fingerprint")?,
            params: row.try_get("params")?,
        }))
    }

    pub async fn result_blob(&self, tenant: &Tenant, id: Uuid) -> Result<Option<String>, Error> {
        let sql = "SELECT result_blob FROM jobs WHERE tenant = $1 AND id = $2";
        self.text(self.about(sql, tenant, id)).await
    }

    pub async fn report(&self, tenant: &Tenant, id: Uuid) -> Result<Option<String>, Error> {
        let sql = "SELECT report FROM jobs WHERE tenant = $1 AND id = $2";
        self.text(self.about(sql, tenant, id)).await
    }

    /// None where the row has the whole report.
    pub async fn report_blob(&self, tenant: &Tenant, id: Uuid) -> Result<Option<String>, Error> {
        let sql = "SELECT report_blob FROM jobs WHERE tenant = $1 AND id = $2";
        self.text(self.about(sql, tenant, id)).await
    }

    pub async fn jobs_before(
        &self,
        tenant: &Tenant,
        status: Option<Status>,
        before: Uuid,
        limit: i64,
    ) -> Result<Vec<Job>, Error> {
        // Two statements, since one with an optional condition could not use the status index.
        macro_rules! page {
            ($condition:literal) => {{
                let sql = concat!(
                    "SELECT ",
                    columns!(),
                    " FROM jobs WHERE tenant = $1 AND id < $2 ",
                    $condition,
                    " ORDER BY id DESC LIMIT $3"
                );
                self.about(sql, tenant, before).bind(limit)
            }};
        }
        let query = match status {
            Some(status) => page!("AND status = $4").bind(status.name()),
            None => page!(""),
        };
        let rows = query.fetch_all(&self.reads).await?;
        rows.iter().map(job_from).collect()
    }

    /// False if the job is not there, or has ended.
    pub async fn cancel_job(&self, tenant: &Tenant, id: Uuid) -> Result<bool, Error> {
        let sql = "UPDATE jobs SET status = 'cancelled', lease = NULL, finished_at = now_ms() \
                   WHERE tenant = $1 AND id = $2 AND status IN ('queued', 'running')";
        self.write(self.about(sql, tenant, id)).await
    }

    /// Gives the files that no row names any more.
    pub async fn delete_job(&self, tenant: &Tenant, id: Uuid) -> Result<Vec<String>, Error> {
        let mut transaction = self.begin().await?;
        let sql = "DELETE FROM jobs WHERE tenant = $1 AND id = $2 RETURNING model_id, result_blob";
        let job = only_row(self.about(sql, tenant, id), &mut *transaction).await?;
        let job = job.ok_or(Error::NoSuchJob)?;
        let mut litter = blob_keys::litter(id, job.try_get("result_blob")?);
        let model = word(&job, "model_id")?;
        self.lock_model(&mut transaction, tenant, model).await?;
        let sql = "DELETE FROM models WHERE tenant = $1 AND id = $2 AND standalone = 0 \
                   AND NOT EXISTS (SELECT 1 FROM jobs WHERE model_id = $2) RETURNING blob";
        if let Some(upload) = only_row(self.about(sql, tenant, model), &mut *transaction).await? {
            litter.extend(blob_keys::litter(model, upload.try_get("blob")?));
        }
        self.commit_erasing(transaction, &litter).await?;
        Ok(litter)
    }
}

fn job_from(row: &Row) -> Result<Job, Error> {
    Ok(Job {
        id: word(row, "id")?,
        model: word(row, "model_id")?,
        name: row.try_get("name")?,
        status: word(row, "status")?,
        progress: json(row, "progress")?,
        params: json(row, "params")?,
        created_at: time(row, "created_at")?,
        started_at: time_if_any(row, "started_at")?,
        finished_at: time_if_any(row, "finished_at")?,
        metrics: json(row, "metrics")?,
        containment: json(row, "containment")?,
        warnings: json(row, "warnings")?,
        error: json(row, "error")?,
    })
}
