//! Files that are uploaded once, looked into, and used by many jobs.

use std::path::PathBuf;

use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::db::NewModel;
use super::files::Owner;
use super::{Error, Queue, Tenant, Upload, uninterrupted};
use pipeline::{Cancel, Engine, Inspection};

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
        let inspection = self.inspect(upload.path(), upload.name.clone()).await?;
        let json = serde_json::to_string(&inspection)?;
        let (queue, tenant) = (self.clone(), tenant.clone());
        uninterrupted(async move {
            let model = NewModel::named(&upload.name);
            queue.blobs.put(&model.blob, &upload.path()).await?;
            let created_at = queue.db.insert_model(&tenant, &model, &json).await;
            if created_at.as_ref().is_err_and(|error| !error.is_in_doubt()) {
                queue.blobs.discard(&model.blob).await;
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
                let inspection = self.inspect(input, row.name.clone()).await?;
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
    pub async fn delete_model(&self, tenant: &Tenant, id: Uuid) -> Result<(), Error> {
        let (queue, tenant) = (self.clone(), tenant.clone());
        uninterrupted(async move {
            let litter = queue.db.delete_model(&tenant, id).await?;
            queue.clear_away(&litter).await;
            Ok(())
        })
        .await
    }

    async fn inspect(&self, input: PathBuf, name: String) -> Result<Inspection, Error> {
        self.in_kernel(move |engine, cancel| engine.inspect(&input, &name, cancel))
            .await
    }

    /// Work for a client that waits. It stops if the client hangs up.
    pub(super) async fn in_kernel<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Engine, &Cancel) -> Result<T, pipeline::Error> + Send + 'static,
    ) -> Result<T, Error> {
        let guard = CancelOnDrop::default();
        let (engine, cancel) = (self.engine.clone(), guard.0.clone());
        Ok(tokio::task::spawn_blocking(move || work(&engine, &cancel)).await??)
    }
}

/// Frees the kernel process when the client that waits for it hangs up.
#[derive(Default)]
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
