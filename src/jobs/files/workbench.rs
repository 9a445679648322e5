//! Makes files from a result or an upload when they are first asked for, and keeps them.

use std::path::PathBuf;

use tempfile::TempDir;
use uuid::Uuid;
use xxhash_rust::xxh3::xxh3_64;

use super::{Owner, turns};
use crate::jobs::{Error, Queue, Tenant};
use crate::pipeline::params::InputParams;
use crate::pipeline::{MESH_LAYOUT, MeshProduct, MeshSource, Side};
use crate::storage::Download;

/// One request's work, in a folder that goes with it.
pub struct Workbench<'a> {
    queue: &'a Queue,
    tenant: &'a Tenant,
    folder: TempDir,
}

impl<'a> Workbench<'a> {
    pub fn new(queue: &'a Queue, tenant: &'a Tenant) -> Result<Self, Error> {
        let folder = queue.scratch.folder()?;
        Ok(Self {
            queue,
            tenant,
            folder,
        })
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A path at which the kernel can read the upload or the result.
    pub async fn fetch(&self, owner: Owner) -> Result<PathBuf, Error> {
        let folder = self.folder.path();
        self.queue.fetch(self.tenant, owner, folder).await
    }

    /// The owner's file of this name. If there is none yet, `make` must write [`Self::file`].
    pub async fn once(
        &self,
        owner: Owner,
        name: &str,
        make: impl Future<Output = Result<(), Error>>,
    ) -> Result<Download, Error> {
        let Self { queue, tenant, .. } = self;
        let _turn = turns::take(owner.derived_key(name)).await;
        if let Some(kept) = queue.derived(tenant, owner, name).await? {
            return Ok(kept);
        }
        make.await?;
        (queue.keep_derived(tenant, owner, name, &self.file(name))).await?;
        let kept = queue.derived(tenant, owner, name).await?;
        kept.ok_or_else(|| std::io::Error::from(std::io::ErrorKind::NotFound).into())
    }

    /// [`Self::once`], for a file that is made from meshes.
    pub async fn product(
        &self,
        owner: Owner,
        name: &str,
        product: MeshProduct,
        meshed: impl Future<Output = Result<Vec<PathBuf>, Error>>,
    ) -> Result<Download, Error> {
        let make = async {
            let (meshed, output) = (meshed.await?, self.file(name));
            (self.queue)
                .in_kernel(move |engine, cancel| engine.make(product, &meshed, &output, cancel))
                .await
        };
        self.once(owner, name, make).await
    }

    pub async fn meshed_result(&self, job: Uuid) -> Result<PathBuf, Error> {
        let input = InputParams::default();
        self.meshed(Owner::Job(job), String::new(), input).await
    }

    pub async fn meshed_upload(&self, model: Uuid, input: &InputParams) -> Result<PathBuf, Error> {
        let row = self.queue.db.model(self.tenant, model).await?;
        let name = row.ok_or(Error::NoSuchModel)?.name;
        self.meshed(Owner::Model(model), name, input.clone()).await
    }

    async fn meshed(
        &self,
        owner: Owner,
        name: String,
        input: InputParams,
    ) -> Result<PathBuf, Error> {
        let side = match owner {
            Owner::Job(_) => Side::Result,
            Owner::Model(_) => Side::Original,
        };
        let kept = format!("{side:?}-{MESH_LAYOUT}-{}.meshed", digest(&input)?);
        let make = async {
            let (file, output) = (self.fetch(owner).await?, self.file(&kept));
            let work = self.queue.in_kernel(move |engine, cancel| {
                let source = MeshSource {
                    file: &file,
                    name: &name,
                    input: &input,
                    side,
                };
                engine.mesh_file(&source, &output, cancel)
            });
            work.await
        };
        self.once(owner, &kept, make).await?;
        let key = owner.derived_key(&kept);
        Ok(self
            .queue
            .blobs
            .local_path(&key, self.folder.path())
            .await?)
    }
}

/// Tells the ways of reading one upload apart, with none of the user's text in a file's name.
pub fn digest(input: &InputParams) -> Result<String, Error> {
    Ok(format!("{:x}", xxh3_64(&serde_json::to_vec(input)?)))
}
