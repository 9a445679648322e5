//! The files of jobs and models: fetching them for the kernel, and keeping what is derived from them.

mod choice;
mod reports;
mod turns;
mod views;
mod workbench;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use uuid::Uuid;

pub use choice::Choice;
pub use reports::{ComponentPage, is_large};

use super::{Error, Queue, Tenant, blob_keys};
use crate::storage::Download;

/// A job or a model.
#[derive(Clone, Copy)]
pub enum Owner {
    Job(Uuid),
    Model(Uuid),
}

impl Queue {
    /// A path at which the kernel can read a model's upload or a job's result. If a copy is needed,
    /// it goes into `folder`.
    pub(super) async fn fetch(
        &self,
        tenant: &Tenant,
        owner: Owner,
        folder: &Path,
    ) -> Result<PathBuf, Error> {
        let blob = self.blob_of(tenant, owner).await?;
        let found = self.blobs.local_path(&blob, folder).await;
        self.unless_erased(tenant, owner, found).await
    }

    /// A file that is missing is no fault of the store, if its owner was erased a moment ago.
    async fn unless_erased<T>(
        &self,
        tenant: &Tenant,
        owner: Owner,
        found: std::io::Result<T>,
    ) -> Result<T, Error> {
        match found {
            Ok(found) => Ok(found),
            Err(error) => self.blob_of(tenant, owner).await.and(Err(error.into())),
        }
    }

    /// A file that [`Self::keep_derived`] has kept.
    pub(super) async fn derived(
        &self,
        tenant: &Tenant,
        owner: Owner,
        name: &str,
    ) -> Result<Option<Download>, Error> {
        self.blob_of(tenant, owner).await?;
        match self.blobs.download(&owner.derived_key(name)).await {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            found => Ok(Some(found?)),
        }
    }

    /// Keeps a file until its owner is erased. `name` is the program's, never a user's.
    pub(super) async fn keep_derived(
        &self,
        tenant: &Tenant,
        owner: Owner,
        name: &str,
        file: &Path,
    ) -> Result<(), Error> {
        let key = owner.derived_key(name);
        self.blobs.put(&key, file).await?;
        let still_there = self.blob_of(tenant, owner).await;
        if let Err(Error::NoSuchJob | Error::NoSuchModel) = still_there {
            self.discard(&blob_keys::all_derived(owner.id())).await;
        }
        still_there.map(drop)
    }

    /// The key of the upload or the result, if the tenant has it.
    pub(super) async fn blob_of(&self, tenant: &Tenant, owner: Owner) -> Result<String, Error> {
        match owner {
            Owner::Job(id) => {
                self.succeeded_job(tenant, id).await?;
                let blob = self.db.result_blob(tenant, id).await?;
                blob.ok_or(Error::NoSuchJob)
            }
            Owner::Model(id) => {
                let row = self.db.model(tenant, id).await?;
                Ok(row.ok_or(Error::NoSuchModel)?.blob)
            }
        }
    }
}

impl Owner {
    fn id(self) -> Uuid {
        let (Self::Job(id) | Self::Model(id)) = self;
        id
    }

    fn derived_key(self, name: &str) -> String {
        format!("{}/{name}", blob_keys::derived(self.id()))
    }
}
