//! The queries that a job's owner causes.

use sqlx::Row as _;
use uuid::Uuid;

use super::models::{self, NewModel};
use super::{Database, Row, Transaction, json, time, word};
use crate::jobs::{Error, Job, Status, Tenant};

/// What [`job_from`] reads.
macro_rules! columns {
    () => {
        "id, model_id, name, status, progress, params, created_at, started_at, finished_at, \
         metrics, warnings, error"
    };
}

pub struct NewJob {
    pub id: Uuid,
    pub params: String,
    pub idempotency_key: Option<String>,
    pub fingerprint: String,
}

impl Database {
    /// Queues a job. Gives `None` if the model is not there or the idempotency key is taken.
    pub async fn insert_job(
        &self,
        tenant: &Tenant,
        job: &NewJob,
        model: Uuid,
    ) -> Result<Option<Job>, Error> {
        insert_and_commit(self.begin().await?, tenant, job, model).await
    }

    /// Inserts both or, if the idempotency key is taken, neither.
    pub async fn insert_job_with_model(
        &self,
        tenant: &Tenant,
        job: &NewJob,
        model: &NewModel,
    ) -> Result<Option<Job>, Error> {
        let mut transaction = self.begin().await?;
        models::insert(&mut transaction, tenant, model, None).await?;
        insert_and_commit(transaction, tenant, job, model.id).await
    }

    pub async fn job(&self, tenant: &Tenant, id: Uuid) -> Result<Option<Job>, Error> {
        let sql = concat!(
            "SELECT ",
            columns!(),
            " FROM jobs WHERE tenant = $1 AND id = $2"
        );
        let row = self.row(sql, tenant, &id.to_string()).await?;
        row.as_ref().map(job_from).transpose()
    }

    /// The job, and its request's fingerprint.
    pub async fn job_by_idempotency_key(
        &self,
        tenant: &Tenant,
        key: &str,
    ) -> Result<Option<(Job, String)>, Error> {
        let sql = concat!(
            "SELECT fingerprint, ",
            columns!(),
            " FROM jobs WHERE tenant = $1 AND idempotency_key = $2"
        );
        let row = self.row(sql, tenant, key).await?;
        row.map(|row| Ok((job_from(&row)?, row.try_get("fingerprint")?)))
            .transpose()
    }

    pub async fn result_blob(&self, tenant: &Tenant, id: Uuid) -> Result<Option<String>, Error> {
        let sql = "SELECT result_blob FROM jobs WHERE tenant = $1 AND id = $2";
        self.text(sql, tenant, id).await
    }

    pub async fn report(&self, tenant: &Tenant, id: Uuid) -> Result<Option<String>, Error> {
        let sql = "SELECT report FROM jobs WHERE tenant = $1 AND id = $2";
        self.text(sql, tenant, id).await
    }

    async fn text(
        &self,
        sql: &'static str,
        tenant: &Tenant,
        id: Uuid,
    ) -> Result<Option<String>, Error> {
        let row = self.row(sql, tenant, &id.to_string()).await?;
        Ok(row.map(|row| row.try_get(0)).transpose()?.flatten())
    }

    pub(super) async fn row(
        &self,
        sql: &'static str,
        tenant: &Tenant,
        key: &str,
    ) -> Result<Option<Row>, Error> {
        let query = sqlx::query(sql).bind(&tenant.0).bind(key);
        Ok(query.fetch_optional(&self.pool).await?)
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
            ($condition:literal) => {
                sqlx::query(concat!(
                    "SELECT ",
                    columns!(),
                    " FROM jobs WHERE tenant = $1 AND id < $2 ",
                    $condition,
                    " ORDER BY id DESC LIMIT $3"
                ))
                .bind(&tenant.0)
                .bind(before.to_string())
                .bind(limit)
            };
        }
        let query = match status {
            Some(status) => page!("AND status = $4").bind(status.name()),
            None => page!(""),
        };
        query
            .fetch_all(&self.pool)
            .await?
            .iter()
            .map(job_from)
            .collect()
    }

    /// Does nothing to a job that has ended.
    pub async fn cancel_job(&self, tenant: &Tenant, id: Uuid) -> Result<(), Error> {
        let sql = concat!(
            "UPDATE jobs SET status = 'cancelled', lease = NULL, finished_at = ",
            now!(),
            " WHERE tenant = $1 AND id = $2 AND status IN ('queued', 'running')"
        );
        let query = sqlx::query(sql).bind(&tenant.0).bind(id.to_string());
        query.execute(&self.pool).await?;
        Ok(())
    }

    /// Gives the blobs that no row names any more.
    pub async fn delete_job(&self, tenant: &Tenant, id: Uuid) -> Result<Vec<String>, Error> {
        let mut transaction = self.begin().await?;
        let (model, result): (String, Option<String>) = sqlx::query_as(
            "DELETE FROM jobs WHERE tenant = $1 AND id = $2 RETURNING model_id, result_blob",
        )
        .bind(&tenant.0)
        .bind(id.to_string())
        .fetch_optional(&mut *transaction)
        .await?
        .ok_or(Error::NoSuchJob)?;
        let upload: Option<String> = sqlx::query_scalar(
            "DELETE FROM models WHERE id = $1 AND NOT standalone \
             AND NOT EXISTS (SELECT 1 FROM jobs WHERE model_id = $1) RETURNING blob",
        )
        .bind(model)
        .fetch_optional(&mut *transaction)
        .await?;
        transaction.commit().await?;
        Ok(result.into_iter().chain(upload).collect())
    }
}

async fn insert_and_commit(
    mut transaction: Transaction,
    tenant: &Tenant,
    job: &NewJob,
    model: Uuid,
) -> Result<Option<Job>, Error> {
    let row = sqlx::query(concat!(
        "INSERT INTO jobs (id, tenant, model_id, name, status, params, idempotency_key, \
         fingerprint, claimable_at, created_at) \
         SELECT $1, tenant, id, name, 'queued', $2, $3, $4, 0, ",
        now!(),
        " FROM models WHERE tenant = $5 AND id = $6 ON CONFLICT DO NOTHING RETURNING ",
        columns!()
    ))
    .bind(job.id.to_string())
    .bind(&job.params)
    .bind(&job.idempotency_key)
    .bind(&job.fingerprint)
    .bind(&tenant.0)
    .bind(model.to_string())
    .fetch_optional(&mut *transaction)
    .await?;
    let job = row.as_ref().map(job_from).transpose()?;
    match job {
        Some(_) => transaction.commit().await?,
        None => transaction.rollback().await?,
    }
    Ok(job)
}

fn job_from(row: &Row) -> Result<Job, Error> {
    let time_if_any = |column| row.try_get::<Option<i64>, _>(column)?.map(time).transpose();
    Ok(Job {
        id: word(row, "id")?,
        model: word(row, "model_id")?,
        name: row.try_get("name")?,
        status: word(row, "status")?,
        progress: json(row, "progress")?,
        params: json(row, "params")?,
        created_at: time(row.try_get("created_at")?)?,
        started_at: time_if_any("started_at")?,
        finished_at: time_if_any("finished_at")?,
        metrics: json(row, "metrics")?,
        warnings: json(row, "warnings")?,
        error: json(row, "error")?,
    })
}
