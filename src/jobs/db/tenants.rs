//! The queries about tenants, their API keys and their secrets.

use sqlx::Row as _;

use super::{Database, Transaction, only_row, time, time_if_any};
use crate::jobs::{ApiKey, Error, Tenant};

impl Database {
    /// Makes the tenant's row if it is new, and lets one transaction at a time past.
    pub(super) async fn lock_tenant(
        &self,
        transaction: &mut Transaction,
        tenant: &Tenant,
    ) -> Result<(), Error> {
        let upsert = self.sql(
            "INSERT INTO tenants (name) VALUES ($1) \
             ON CONFLICT (name) DO UPDATE SET turn = tenants.turn",
        );
        upsert.bind(&tenant.0).execute(&mut **transaction).await?;
        Ok(())
    }

    pub async fn webhook_secret(&self, tenant: &Tenant) -> Result<Option<String>, Error> {
        let query = self.sql("SELECT webhook_secret FROM tenants WHERE name = $1");
        self.text(query.bind(&tenant.0)).await
    }

    /// Gives the secret that stands, which is another if one was set in the meantime.
    pub async fn offer_webhook_secret(&self, tenant: &Tenant, new: &str) -> Result<String, Error> {
        let upsert = self.sql(
            "INSERT INTO tenants (name, webhook_secret) VALUES ($1, $2) ON CONFLICT (name) \
             DO UPDATE SET webhook_secret = coalesce(tenants.webhook_secret, $2) \
             RETURNING webhook_secret",
        );
        let row = only_row(upsert.bind(&tenant.0).bind(new), &self.writes).await?;
        Ok(row.ok_or(sqlx::Error::RowNotFound)?.try_get(0)?)
    }

    pub async fn insert_key(&self, id: &str, tenant: &Tenant, sha256: &str) -> Result<(), Error> {
        let insert = self.sql(
            "INSERT INTO api_keys (id, tenant, sha256, created_at) VALUES ($1, $2, $3, now_ms())",
        );
        self.write(insert.bind(id).bind(&tenant.0).bind(sha256))
            .await?;
        Ok(())
    }

    /// Oldest first.
    pub async fn keys(&self) -> Result<Vec<ApiKey>, Error> {
        let query = self
            .sql("SELECT id, tenant, created_at, revoked_at FROM api_keys ORDER BY created_at, id");
        let key_from = |row: &super::Row| {
            Ok(ApiKey {
                id: row.try_get("id")?,
                tenant: Tenant(row.try_get("tenant")?),
                created_at: time(row, "created_at")?,
                revoked_at: time_if_any(row, "revoked_at")?,
            })
        };
        let rows = query.fetch_all(&self.reads).await?;
        rows.iter().map(key_from).collect()
    }

    /// False if there is no such key.
    pub async fn revoke_key(&self, id: &str) -> Result<bool, Error> {
        let update = self
            .sql("UPDATE api_keys SET revoked_at = coalesce(revoked_at, now_ms()) WHERE id = $1");
        self.write(update.bind(id)).await
    }

    /// Revoked ones count.
    pub async fn has_keys(&self) -> Result<bool, Error> {
        let row = self.read(self.sql("SELECT id FROM api_keys LIMIT 1"));
        Ok(row.await?.is_some())
    }

    pub async fn key_owner(&self, sha256: &str) -> Result<Option<Tenant>, Error> {
        let query =
            self.sql("SELECT tenant FROM api_keys WHERE sha256 = $1 AND revoked_at IS NULL");
        Ok(self.text(query.bind(sha256)).await?.map(Tenant))
    }
}
