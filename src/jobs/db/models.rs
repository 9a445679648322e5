//! The queries about uploaded files.

use jiff::Timestamp;
use sqlx::Row as _;
use uuid::Uuid;

use super::{Database, Transaction, only_row, time};
use crate::jobs::{Error, Tenant, blob_keys};

pub struct NewModel {
    pub id: Uuid,
    pub name: String,
    pub blob: String,
}

impl NewModel {
    pub fn named(name: &str) -> Self {
        let id = Uuid::now_v7();
        Self {
            id,
            name: name.into(),
            blob: blob_keys::upload(id),
        }
    }
}

pub struct ModelRow {
    pub name: String,
    pub blob: String,
    pub created_at: Timestamp,
    pub inspection: Option<String>,
}

impl Database {
    /// Inserts a standalone model, and gives the time of it.
    pub async fn insert_model(
        &self,
        tenant: &Tenant,
        model: &NewModel,
        inspection: &str,
    ) -> Result<Timestamp, Error> {
        let mut transaction = self.begin().await?;
        let added = self.add_model(&mut transaction, tenant, model, Some(inspection));
        let created_at = added.await?;
        transaction.commit().await?;
        Ok(created_at)
    }

    /// Only a standalone model is inspected before it is stored, so `inspection` tells the two apart.
    pub(super) async fn add_model(
        &self,
        transaction: &mut Transaction,
        tenant: &Tenant,
        model: &NewModel,
        inspection: Option<&str>,
    ) -> Result<Timestamp, Error> {
        let sql = "INSERT INTO models (tenant, id, name, blob, standalone, inspection, created_at) \
                   VALUES ($1, $2, $3, $4, $5, $6, now_ms()) RETURNING created_at";
        let insert = self
            .about(sql, tenant, model.id)
            .bind(&model.name)
            .bind(&model.blob)
            .bind(i64::from(inspection.is_some()))
            .bind(inspection);
        let row = only_row(insert, &mut **transaction).await?;
        time(&row.ok_or(sqlx::Error::RowNotFound)?, "created_at")
    }

    pub async fn model(&self, tenant: &Tenant, id: Uuid) -> Result<Option<ModelRow>, Error> {
        let sql = "SELECT name, blob, created_at, inspection FROM models \
                   WHERE tenant = $1 AND id = $2";
        let Some(row) = self.read(self.about(sql, tenant, id)).await? else {
            return Ok(None);
        };
        Ok(Some(ModelRow {
            name: row.try_get("name")?,
            blob: row.try_get("blob")?,
            created_at: time(&row, "created_at")?,
            inspection: row.try_get("inspection")?,
        }))
    }

    pub async fn save_inspection(&self, id: Uuid, inspection: &str) -> Result<(), Error> {
        let update = self.sql("UPDATE models SET inspection = $1 WHERE id = $2");
        self.write(update.bind(inspection).bind(id.to_string()))
            .await?;
        Ok(())
    }

    /// Gives the files that no row names any more.
    pub async fn delete_model(&self, tenant: &Tenant, id: Uuid) -> Result<Vec<String>, Error> {
        let mut transaction = self.begin().await?;
        if !self.lock_model(&mut transaction, tenant, id).await? {
            return Err(Error::NoSuchModel);
        }
        let sql = "DELETE FROM models WHERE tenant = $1 AND id = $2 AND NOT EXISTS \
                   (SELECT 1 FROM jobs WHERE model_id = $2 AND status IN ('queued', 'running')) \
                   RETURNING blob";
        let row = only_row(self.about(sql, tenant, id), &mut *transaction).await?;
        let blob = row.ok_or(Error::ModelInUse)?.try_get("blob")?;
        let litter = blob_keys::litter(id, blob);
        self.commit_erasing(transaction, &litter).await?;
        Ok(litter)
    }

    /// Waits for the jobs that are being queued on a model, so that the next statement sees them,
    /// and keeps others off. False if the model is not there.
    pub(super) async fn lock_model(
        &self,
        transaction: &mut Transaction,
        tenant: &Tenant,
        id: Uuid,
    ) -> Result<bool, Error> {
        let sql = "SELECT id FROM models WHERE tenant = $1 AND id = $2 FOR UPDATE";
        let row = only_row(self.about(sql, tenant, id), &mut **transaction).await?;
        Ok(row.is_some())
    }
}
