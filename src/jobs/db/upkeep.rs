//! The queries that look across tenants, for the operator: the queue's depth, and what has expired.

use std::time::Duration;

use sqlx::Row as _;
use uuid::Uuid;

use super::{Database, milliseconds, only_row, span, word};
use crate::jobs::blob_keys::Kind;
use crate::jobs::metrics::Depth;
use crate::jobs::{Error, Tenant};

impl Database {
    /// The database's own id, and whether a storage has been marked with it.
    pub async fn installation(&self) -> Result<(Uuid, bool), Error> {
        let row = match self
            .read(self.sql("SELECT id, paired FROM installation"))
            .await?
        {
            Some(row) => row,
            None => {
                let upsert = self.sql(
                    "INSERT INTO installation (one, id) VALUES (1, $1) \
                     ON CONFLICT (one) DO UPDATE SET one = 1 RETURNING id, paired",
                );
                let row = only_row(upsert.bind(Uuid::now_v7().to_string()), &self.writes);
                row.await?.ok_or(sqlx::Error::RowNotFound)?
            }
        };
        Ok((word(&row, "id")?, row.try_get::<i64, _>("paired")? != 0))
    }

    pub async fn note_paired(&self) -> Result<(), Error> {
        self.write(self.sql("UPDATE installation SET paired = 1"))
            .await?;
        Ok(())
    }

    pub async fn depth(&self) -> Result<Depth, Error> {
        let query = self.sql(
            "SELECT count(*) FILTER (WHERE status = 'queued') AS queued, \
             count(*) FILTER (WHERE status = 'running') AS running, \
             now_ms() - min(created_at) FILTER (WHERE status = 'queued') AS longest_wait, \
             (SELECT count(*) FROM deliveries WHERE status = 'pending') AS webhooks, \
             (SELECT count(*) FROM erasures) AS erasures \
             FROM jobs WHERE status IN ('queued', 'running')",
        );
        let row = query.fetch_one(&self.reads).await?;
        Ok(Depth {
            queued: row.try_get("queued")?,
            running: row.try_get("running")?,
            longest_wait: span(&row, "longest_wait")?,
            webhooks: row.try_get("webhooks")?,
            erasures: row.try_get("erasures")?,
        })
    }

    /// Some jobs that ended longer ago than `age`. One whose webhook is still to be sent stays.
    pub async fn expired_jobs(&self, age: Duration) -> Result<Vec<(Tenant, Uuid)>, Error> {
        let sql = "SELECT tenant, id FROM jobs WHERE finished_at <= now_ms() - $1 AND NOT EXISTS \
                   (SELECT 1 FROM deliveries WHERE job_id = id AND deliveries.status = 'pending') \
                   ORDER BY finished_at LIMIT 100";
        self.expired(sql, age).await
    }

    /// Some standalone models that are older than `age`, and that no job names.
    pub async fn expired_models(&self, age: Duration) -> Result<Vec<(Tenant, Uuid)>, Error> {
        let sql = "SELECT tenant, id FROM models WHERE standalone = 1 \
                   AND created_at <= now_ms() - $1 \
                   AND NOT EXISTS (SELECT 1 FROM jobs WHERE model_id = models.id) LIMIT 100";
        self.expired(sql, age).await
    }

    async fn expired(
        &self,
        sql: &'static str,
        age: Duration,
    ) -> Result<Vec<(Tenant, Uuid)>, Error> {
        let query = self.sql(sql).bind(milliseconds(age));
        let rows = query.fetch_all(&self.reads).await?;
        rows.iter()
            .map(|row| Ok((Tenant(row.try_get("tenant")?), word(row, "id")?)))
            .collect()
    }

    /// Whether a row names the file, or may yet come to.
    pub async fn needs(&self, kind: Kind, owner: Uuid, key: &str) -> Result<bool, Error> {
        let owned = |sql| self.sql(sql).bind(owner.to_string());
        let query = match kind {
            Kind::Upload => owned("SELECT id FROM models WHERE id = $1"),
            Kind::Result => owned(
                "SELECT id FROM jobs WHERE id = $1 AND (finished_at IS NULL OR result_blob = $2)",
            )
            .bind(key),
            Kind::Derived => owned(
                "SELECT id FROM jobs WHERE id = $1 UNION ALL SELECT id FROM models WHERE id = $1",
            ),
        };
        Ok(self.read(query).await?.is_some())
    }
}
