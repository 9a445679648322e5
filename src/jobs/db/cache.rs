//! Where the entries of each tenant's cache are.

use std::collections::BTreeMap;
use std::ops::Range;

use sqlx::Row as _;
use uuid::Uuid;

use super::{Database, only_row};
use crate::jobs::{Error, Tenant};
use pipeline::CacheKey;

impl Database {
    /// A blob, and the entry's bytes in it.
    pub async fn cache_entry(
        &self,
        tenant: &Tenant,
        key: CacheKey,
    ) -> Result<Option<(String, Range<u64>)>, Error> {
        let query =
            self.sql("SELECT blob, start, bytes FROM cache_entries WHERE tenant = $1 AND key = $2");
        let Some(row) = self
            .read(query.bind(&tenant.0).bind(key.to_string()))
            .await?
        else {
            return Ok(None);
        };
        let (start, bytes): (i64, i64) = (row.try_get("start")?, row.try_get("bytes")?);
        Ok(Some((
            row.try_get("blob")?,
            start as u64..(start + bytes) as u64,
        )))
    }

    /// False if the job has been erased. The keys go in order, so that two jobs cannot deadlock.
    pub async fn add_cache_entries(
        &self,
        tenant: &Tenant,
        job: Uuid,
        blob: &str,
        entries: &BTreeMap<CacheKey, Range<u64>>,
    ) -> Result<bool, Error> {
        let mut transaction = self.begin().await?;
        let exists = self.about(
            "SELECT id FROM jobs WHERE tenant = $1 AND id = $2",
            tenant,
            job,
        );
        if only_row(exists, &mut *transaction).await?.is_none() {
            return Ok(false);
        }
        for (key, range) in entries {
            let upsert = "INSERT INTO cache_entries (tenant, job_id, key, blob, start, bytes) \
                          VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (tenant, key) \
                          DO UPDATE SET job_id = $2, blob = $4, start = $5, bytes = $6";
            let query = self
                .about(upsert, tenant, job)
                .bind(key.to_string())
                .bind(blob);
            let query = query
                .bind(range.start as i64)
                .bind((range.end - range.start) as i64);
            query.execute(&mut *transaction).await?;
        }
        transaction.commit().await?;
        Ok(true)
    }
}
