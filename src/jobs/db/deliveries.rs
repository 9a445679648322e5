//! The queries about webhooks.

use std::time::Duration;

use sqlx::Row as _;
use uuid::Uuid;

use super::{Database, milliseconds, only_row, word};
use crate::jobs::webhooks::{Delivery, DeliveryStatus};
use crate::jobs::{Error, Tenant};

/// A try at a delivery. Its number fences it, as a lease's token fences a run.
pub struct Attempt {
    pub job: Uuid,
    pub tenant: Tenant,
    pub url: String,
    /// 1 the first time.
    pub number: i64,
}

impl Database {
    /// Takes a delivery that is due, unless it is for one of the `busy` tenants. Should no outcome
    /// be recorded, it is due again after `time`.
    pub async fn claim_delivery(
        &self,
        time: Duration,
        busy: impl Fn(&Tenant) -> bool,
    ) -> Result<Option<Attempt>, Error> {
        // A subquery and not a join, so that the few pending deliveries lead and not the many jobs.
        let due = self.sql(
            "SELECT min(job_id) AS job_id, tenant FROM (SELECT job_id, \
                 (SELECT tenant FROM jobs WHERE id = job_id AND finished_at IS NOT NULL) AS tenant \
                 FROM deliveries WHERE status = 'pending' AND due_at <= now_ms()) AS due \
             WHERE tenant IS NOT NULL GROUP BY tenant ORDER BY 1",
        );
        for row in due.fetch_all(&self.reads).await? {
            let (job, tenant): (Uuid, _) = (word(&row, "job_id")?, Tenant(row.try_get("tenant")?));
            if busy(&tenant) {
                continue;
            }
            let take = self.sql(
                "UPDATE deliveries SET attempts = attempts + 1, due_at = now_ms() + $2 \
                 WHERE job_id = $1 AND status = 'pending' AND due_at <= now_ms() \
                 RETURNING url, attempts",
            );
            let take = take.bind(job.to_string()).bind(milliseconds(time));
            if let Some(taken) = only_row(take, &self.writes).await? {
                return Ok(Some(Attempt {
                    job,
                    tenant,
                    url: taken.try_get("url")?,
                    number: taken.try_get("attempts")?,
                }));
            }
        }
        Ok(None)
    }

    /// Records how an attempt went. One that stays pending is due again after `pause`.
    pub async fn settle_delivery(
        &self,
        attempt: &Attempt,
        status: DeliveryStatus,
        fault: Option<&str>,
        pause: Duration,
    ) -> Result<(), Error> {
        let update = self
            .sql(
                "UPDATE deliveries SET status = $3, fault = $4, due_at = now_ms() + $5 \
                 WHERE job_id = $1 AND attempts = $2",
            )
            .bind(attempt.job.to_string())
            .bind(attempt.number)
            .bind(status.name())
            .bind(fault)
            .bind(milliseconds(pause));
        self.write(update).await?;
        Ok(())
    }

    pub async fn delivery(&self, tenant: &Tenant, job: Uuid) -> Result<Option<Delivery>, Error> {
        let sql = "SELECT url, deliveries.status, deliveries.attempts, fault \
                   FROM deliveries JOIN jobs ON id = job_id WHERE tenant = $1 AND id = $2";
        let Some(row) = self.read(self.about(sql, tenant, job)).await? else {
            return Ok(None);
        };
        Ok(Some(Delivery {
            url: row.try_get("url")?,
            status: word(&row, "status")?,
            attempts: row.try_get("attempts")?,
            fault: row.try_get("fault")?,
        }))
    }
}
