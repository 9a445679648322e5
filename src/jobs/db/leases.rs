//! The queries of a worker. After the claim, each has effect only while the lease is still held.

use std::time::Duration;

use serde_json::to_string;
use sqlx::Row as _;
use uuid::Uuid;

use super::{Database, Query, word};
use crate::jobs::Error;
use crate::jobs::failure::Failure;
use crate::pipeline::{Progress, Report, Stage};

/// Changes the job that a lease holds. The values of the assignments start at `$3`.
macro_rules! update_held {
    ($lease:expr, $($assignments:expr),+) => {
        sqlx::query(concat!("UPDATE jobs SET ", $($assignments),+, " WHERE id = $1 AND lease = $2"))
            .bind($lease.job.to_string())
            .bind($lease.token.to_string())
    };
}

/// The right to run a job, for a time.
pub struct Lease {
    pub job: Uuid,
    pub token: Uuid,
    milliseconds: i64,
}

/// A job that a worker has taken.
pub struct Claim {
    pub lease: Lease,
    /// 1 the first time.
    pub attempt: i64,
    pub name: String,
    pub params: String,
    /// The upload.
    pub blob: String,
}

impl Database {
    /// Takes the oldest job that is queued, or whose lease has run out.
    pub async fn claim(&self, lease_time: Duration) -> Result<Option<Claim>, Error> {
        let token = Uuid::new_v4();
        let milliseconds = lease_time.as_millis() as i64;
        let mut transaction = self.begin().await?;
        let row = sqlx::query(concat!(
            "UPDATE jobs SET status = 'running', attempts = attempts + 1, lease = $1, \
             progress = $2, started_at = ",
            now!(),
            ", claimable_at = $3 + ",
            now!(),
            " WHERE id = (SELECT id FROM jobs WHERE status IN ('queued', 'running') \
             AND claimable_at <= ",
            now!(),
            " ORDER BY id LIMIT 1) RETURNING id, attempts, name, params, \
             (SELECT blob FROM models WHERE models.id = jobs.model_id) AS blob"
        ))
        .bind(token.to_string())
        .bind(to_string(&Progress::new(Stage::Read, 0, 1))?)
        .bind(milliseconds)
        .fetch_optional(&mut *transaction)
        .await?;
        transaction.commit().await?;
        let Some(row) = row else { return Ok(None) };
        Ok(Some(Claim {
            lease: Lease {
                job: word(&row, "id")?,
                token,
                milliseconds,
            },
            attempt: row.try_get("attempts")?,
            name: row.try_get("name")?,
            params: row.try_get("params")?,
            blob: row.try_get("blob")?,
        }))
    }

    /// Extends the lease. False if it is lost.
    pub async fn renew(&self, lease: &Lease, progress: &Progress) -> Result<bool, Error> {
        let query = update_held!(lease, "progress = $3, claimable_at = $4 + ", now!())
            .bind(to_string(progress)?)
            .bind(lease.milliseconds);
        self.changes_a_row(query).await
    }

    /// Ends the job with a result. False if the lease is lost.
    pub async fn succeed(&self, lease: &Lease, blob: &str, report: &Report) -> Result<bool, Error> {
        let query = update_held!(
            lease,
            "status = 'succeeded', lease = NULL, result_blob = $3, progress = $4, metrics = $5, \
             warnings = $6, report = $7, finished_at = ",
            now!()
        )
        .bind(blob)
        .bind(to_string(&Progress::new(Stage::Check, 1, 1))?)
        .bind(to_string(&report.metrics)?)
        .bind(to_string(&report.warnings)?)
        .bind(to_string(report)?);
        self.changes_a_row(query).await
    }

    /// Ends the job with an error. False if the lease is lost.
    pub async fn fail(&self, lease: &Lease, failure: &Failure) -> Result<bool, Error> {
        let query = update_held!(
            lease,
            "status = 'failed', lease = NULL, error = $3, finished_at = ",
            now!()
        );
        self.changes_a_row(query.bind(to_string(failure)?)).await
    }

    /// Queues the job again, as if it had never been claimed. False if the lease is lost.
    pub async fn hand_back(&self, lease: &Lease) -> Result<bool, Error> {
        let query = update_held!(
            lease,
            "status = 'queued', lease = NULL, attempts = attempts - 1, claimable_at = 0, \
             started_at = NULL, progress = NULL"
        );
        self.changes_a_row(query).await
    }

    async fn changes_a_row(&self, query: Query) -> Result<bool, Error> {
        Ok(query.execute(&self.pool).await?.rows_affected() > 0)
    }
}
