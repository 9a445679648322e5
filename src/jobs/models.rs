//! Files that are uploaded once, looked into, and used by many jobs.

use std::path::PathBuf;

use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::db::NewModel;
use super::files::Owner;
use super::{Erasure, Error, Queue, Tenant, Upload, uninterrupted};
use pipeline::Inspection;

/// An uploaded file, and what it holds.
#[derive(Debug, Serialize, ToSchema)]
pub struct Model {
    #[schema(value_type = String, format = "uuid")]
    pub id: Uuid,
    /// The upload's file name.
    pub name: String,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
    #[serde(flatten)]
    pub inspection: Inspection,
}

impl Queue {
    /// Reads an upload and, if the kernel can make sense of it, keeps it until it is erased.
    pub async fn add_model(&self, tenant: &Tenant, upload: Upload) -> Result<Model, Error> {
        let inspection = self
            .inspect(tenant, upload.path(), upload.name.clone())
            .await?;
        let json = serde_json::to_string(&inspection)?;
        let (queue, tenant) = (self.clone(), tenant.clone());
        uninterrupted(async move {
            let model = NewModel::named(&upload.name);
            queue.blobs.put(&model.blob, &upload.path()).await?;
            let created_at = queue.db.insert_model(&tenant, &model, &json).await;
            if created_at.as_ref().is_err_and(|error| !error.is_in_doubt()) {
                queue.discard(&model.blob).await;
            }
            Ok(Model {
                id: model.id,
                name: model.name,
                created_at: created_at?,
                inspection,
            })
        })
        .await
    }

    /// A model. One that came with a job is read by the kernel the first time it is asked for.
    pub async fn model(&self, tenant: &Tenant, id: Uuid) -> Result<Model, Error> {
        let row = self.db.model(tenant, id).await?.ok_or(Error::NoSuchModel)?;
        // An inspection that an older version stored in another form is simply made again.
        let stored = row
            .inspection
            .and_then(|json| serde_json::from_str(&json).ok());
        let inspection = match stored {
            Some(inspection) => inspection,
            None => {
                let folder = self.scratch.folder()?;
                let input = self.fetch(tenant, Owner::Model(id), folder.path()).await?;
                let inspection = self.inspect(tenant, input, row.name.clone()).await?;
                let json = serde_json::to_string(&inspection)?;
                self.db.save_inspection(id, &json).await?;
                inspection
            }
        };
        Ok(Model {
            id,
            name: row.name,
            created_at: row.created_at,
            inspection,
        })
    }

    /// Erases a model. Jobs that have ended keep their results.
    pub async fn delete_model(&self, tenant: &Tenant, id: Uuid) -> Result<Erasure, Error> {
        let (queue, tenant) = (self.clone(), tenant.clone());
        uninterrupted(async move {
            let litter = queue.db.delete_model(&tenant, id).await?;
            Ok(queue.clear_away(&litter).await)
        })
        .await
    }

    async fn inspect(
        &self,
        tenant: &Tenant,
        input: PathBuf,
        name: String,
    ) -> Result<Inspection, Error> {
        self.in_kernel(tenant, move |engine, cancel| {
            engine.inspect(&input, &name, cancel)
        })
        .await
    }
}
