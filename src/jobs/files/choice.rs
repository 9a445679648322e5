//! Which of a job's results is meant: its own, one of its levels, or what differs between two.

use std::path::{Path, PathBuf};

use uuid::Uuid;

use super::Owner;
use crate::jobs::{Error, Queue, Tenant, blob_keys};
use crate::storage::Download;
use pipeline::Params;

#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub job: Uuid,
    /// None for the job's own result.
    pub level: Option<u32>,
    /// The level whose parts the client has already.
    pub since: Option<u32>,
}

impl Choice {
    pub fn whole(job: Uuid, level: Option<u32>) -> Self {
        Self {
            job,
            level,
            since: None,
        }
    }

    /// The name of a file that is made from it.
    pub(super) fn name(&self, plain: &str) -> String {
        let level = self
            .level
            .map_or(String::new(), |level| format!("level-{level}-"));
        let since = self
            .since
            .map_or(String::new(), |since| format!("since-{since}-"));
        format!("{level}{since}{plain}")
    }

    pub(super) fn check(&self, params: &Params) -> Result<(), Error> {
        let count = params.level_count();
        match self
            .level
            .into_iter()
            .chain(self.since)
            .find(|&level| level as usize >= count)
        {
            Some(asked) => Err(Error::NoSuchLevel { asked, count }),
            None => Ok(()),
        }
    }
}

impl Queue {
    /// A result as it was written, whole.
    pub(super) async fn stored(&self, tenant: &Tenant, choice: Choice) -> Result<Download, Error> {
        let found = self
            .blobs
            .download(&self.stored_key(tenant, choice).await?)
            .await;
        self.unless_erased(tenant, Owner::Job(choice.job), found)
            .await
    }

    /// The same, at a path where the kernel can read it. If a copy is needed, it goes into `folder`.
    pub(super) async fn stored_path(
        &self,
        tenant: &Tenant,
        choice: Choice,
        folder: &Path,
    ) -> Result<PathBuf, Error> {
        let found = self
            .blobs
            .local_path(&self.stored_key(tenant, choice).await?, folder)
            .await;
        self.unless_erased(tenant, Owner::Job(choice.job), found)
            .await
    }

    pub(super) async fn stored_key(
        &self,
        tenant: &Tenant,
        choice: Choice,
    ) -> Result<String, Error> {
        let own = self.blob_of(tenant, Owner::Job(choice.job)).await?;
        Ok(choice.level.map_or(own.clone(), |level| {
            blob_keys::level(choice.job, &own, level as usize)
        }))
    }
}
