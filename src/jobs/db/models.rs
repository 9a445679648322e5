//! The queries about uploaded files.

use jiff::Timestamp;
use sqlx::Row as _;
use uuid::Uuid;

use super::{Database, Transaction, time};
use crate::jobs::{Error, Tenant};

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
            blob: format!("models/{id}"),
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
        let created_at = insert(&mut transaction, tenant, model, Some(inspection)).await?;
        transaction.commit().await?;
        Ok(created_at)
    }

    pub async fn model(&self, tenant: &Tenant, id: Uuid) -> Result<Option<ModelRow>, Error> {
        let sql = "SELECT name, blob, created_at, inspection FROM models \
                   WHERE tenant = $1 AND id = $2";
        let Some(row) = self.row(sql, tenant, &id.to_string()).await? else {
            return Ok(None);
        };
        Ok(Some(ModelRow {
            name: row.try_get("name")?,
            blob: row.try_get("blob")?,
            created_at: time(row.try_get("created_at")?)?,
            inspection: row.try_get("inspection")?,
        }))
    }

    pub async fn save_inspection(&self, id: Uuid, inspection: &str) -> Result<(), Error> {
        sqlx::query("UPDATE models SET inspection = $1 WHERE id = $2")
            .bind(inspection)
            .bind(id.to_string())
            .execute(&self.pool)
            .await?;
        Ok(())
    }

    /// Gives the blob that no row names any more.
    pub async fn delete_model(&self, tenant: &Tenant, id: Uuid) -> Result<String, Error> {
        let mut transaction = self.begin().await?;
        let (blob, in_use): (String, bool) = sqlx::query_as(
            "DELETE FROM models WHERE tenant = $1 AND id = $2 RETURNING blob, \
             EXISTS (SELECT 1 FROM jobs WHERE model_id = $2 AND status IN ('queued', 'running'))",
        )
        .bind(&tenant.0)
        .bind(id.to_string())
        .fetch_optional(&mut *transaction)
        .await?
        .ok_or(Error::NoSuchModel)?;
        if in_use {
            transaction.rollback().await?;
            return Err(Error::ModelInUse);
        }
        transaction.commit().await?;
        Ok(blob)
    }
}

/// Only a standalone model is inspected before it is stored, so `inspection` tells the two apart.
pub(super) async fn insert(
    transaction: &mut Transaction,
    tenant: &Tenant,
    model: &NewModel,
    inspection: Option<&str>,
) -> Result<Timestamp, Error> {
    let created_at = sqlx::query_scalar(concat!(
        "INSERT INTO models (id, tenant, name, blob, standalone, inspection, created_at) \
         VALUES ($1, $2, $3, $4, $5, $6, ",
        now!(),
        ") RETURNING created_at"
    ))
    .bind(model.id.to_string())
    .bind(&tenant.0)
    .bind(&model.name)
    .bind(&model.blob)
    .bind(inspection.is_some())
    .bind(inspection)
    .fetch_one(&mut **transaction)
    .await?;
    time(created_at)
}
