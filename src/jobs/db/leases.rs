//! The queries of a worker. After the claim, each has effect only while the lease is still held.

use std::time::Duration;

use serde_json::to_string;
use sqlx::Row as _;
use uuid::Uuid;

use super::{Database, milliseconds, only_row, span, word};
use crate::jobs::failure::Failure;
use crate::jobs::seats::{Seat, Seats};
use crate::jobs::{Error, Tenant};
use pipeline::{Progress, Report, Stage};

/// Changes the job that a lease holds. The values of the assignments start at `$3`.
macro_rules! update_held {
    ($db:expr, $lease:expr, $assignments:literal) => {
        $db.sql(concat!(
            "UPDATE jobs SET ",
            $assignments,
            " WHERE id = $1 AND lease = $2"
        ))
        .bind($lease.job.to_string())
        .bind($lease.token.to_string())
    };
}

/// The right to run a job, for a time.
pub struct Lease {
    pub job: Uuid,
    pub token: Uuid,
    pub time: Duration,
}

/// A job that a worker has taken.
pub struct Claim {
    pub lease: Lease,
    pub tenant: Tenant,
    /// One more than the workers that were lost with the job.
    pub attempt: i64,
    /// How often a passing fault has put it back.
    pub retries: i64,
    /// Since it was accepted.
    pub waited: Duration,
    pub name: String,
    pub params: String,
    /// The upload.
    pub blob: String,
    _seat: Seat,
}

impl Database {
    /// Takes a job that is queued, or whose lease has run out. The turn goes to the tenant with the
    /// fewest jobs running, and among those to the one that was served longest ago.
    pub async fn claim(&self, lease_time: Duration, seats: &Seats) -> Result<Option<Claim>, Error> {
        let waiting = self.sql(
            "SELECT name FROM tenants WHERE (SELECT id FROM jobs WHERE tenant = tenants.name \
                 AND status IN ('queued', 'running') AND claimable_at <= now_ms() \
                 ORDER BY created_at, id LIMIT 1) IS NOT NULL \
             ORDER BY (SELECT count(*) FROM jobs WHERE tenant = tenants.name \
                 AND status = 'running' AND claimable_at > now_ms()), turn, name",
        );
        for row in waiting.fetch_all(&self.reads).await? {
            let tenant = Tenant(row.try_get("name")?);
            if let Some(seat) = seats.take(&tenant)
                && let Some(claim) = self.claim_oldest(tenant, lease_time, seat).await?
            {
                return Ok(Some(claim));
            }
        }
        Ok(None)
    }

    async fn claim_oldest(
        &self,
        tenant: Tenant,
        time: Duration,
        seat: Seat,
    ) -> Result<Option<Claim>, Error> {
        let token = Uuid::new_v4();
        let mut transaction = self.begin().await?;
        let sql = "UPDATE jobs SET status = 'running', attempts = attempts + 1, lease = $2, \
                 progress = $3, started_at = now_ms(), claimable_at = now_ms() + $4 \
             WHERE id = (SELECT id FROM jobs WHERE tenant = $1 \
                 AND status IN ('queued', 'running') AND claimable_at <= now_ms() \
                 ORDER BY created_at, id LIMIT 1 FOR UPDATE SKIP LOCKED) \
             RETURNING id, attempts, retries, started_at - created_at AS waited, name, params, \
                 (SELECT blob FROM models WHERE models.id = jobs.model_id) AS blob";
        let take = self
            .about(sql, &tenant, token)
            .bind(to_string(&Progress::new(Stage::Read, 0, 1))?)
            .bind(milliseconds(time));
        let Some(row) = only_row(take, &mut *transaction).await? else {
            transaction.rollback().await?;
            return Ok(None);
        };
        // No worker waits for this: at worst the tenant gets one turn too many.
        let to_the_back = self.sql(
            "UPDATE tenants SET turn = (SELECT max(turn) + 1 FROM tenants) \
             WHERE name = (SELECT name FROM tenants WHERE name = $1 FOR UPDATE SKIP LOCKED)",
        );
        to_the_back
            .bind(&tenant.0)
            .execute(&mut *transaction)
            .await?;
        transaction.commit().await?;
        let job = word(&row, "id")?;
        Ok(Some(Claim {
            lease: Lease { job, token, time },
            tenant,
            attempt: row.try_get("attempts")?,
            retries: row.try_get("retries")?,
            waited: span(&row, "waited")?,
            name: row.try_get("name")?,
            params: row.try_get("params")?,
            blob: row.try_get("blob")?,
            _seat: seat,
        }))
    }

    /// Extends the lease. False if it is lost.
    pub async fn renew(&self, lease: &Lease, progress: &Progress) -> Result<bool, Error> {
        let query = update_held!(self, lease, "progress = $3, claimable_at = now_ms() + $4")
            .bind(to_string(progress)?)
            .bind(milliseconds(lease.time));
        self.write(query).await
    }

    /// Ends the job with a result. False if the lease is lost.
    pub async fn succeed(
        &self,
        lease: &Lease,
        blob: &str,
        report: &Report,
        report_blob: Option<&str>,
    ) -> Result<bool, Error> {
        let query = update_held!(
            self,
            lease,
            "status = 'succeeded', lease = NULL, result_blob = $3, progress = $4, metrics = $5, \
             warnings = $6, report = $7, containment = $8, report_blob = $9, \
             finished_at = now_ms()"
        )
        .bind(blob)
        .bind(to_string(&Progress::new(Stage::Check, 1, 1))?)
        .bind(to_string(&report.metrics)?)
        .bind(to_string(&report.warnings)?)
        .bind(to_string(report)?)
        .bind(to_string(&report.containment)?)
        .bind(report_blob);
        self.write(query).await
    }

    /// Ends the job with an error. False if the lease is lost.
    pub async fn fail(&self, lease: &Lease, failure: &Failure) -> Result<bool, Error> {
        let query = update_held!(
            self,
            lease,
            "status = 'failed', lease = NULL, error = $3, finished_at = now_ms()"
        );
        self.write(query.bind(to_string(failure)?)).await
    }

    /// Queues the job again: at once, as if it had never been claimed, or after a pause, which
    /// counts as a retry. False if the lease is lost.
    pub async fn hand_back(&self, lease: &Lease, pause: Option<Duration>) -> Result<bool, Error> {
        let query = update_held!(
            self,
            lease,
            "status = 'queued', lease = NULL, attempts = attempts - 1, retries = retries + $3, \
             claimable_at = now_ms() + $4, started_at = NULL, progress = NULL"
        )
        .bind(i64::from(pause.is_some()))
        .bind(milliseconds(pause.unwrap_or_default()));
        self.write(query).await
    }
}
