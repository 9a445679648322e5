//! Makes files from a result or an upload when they are first asked for, and keeps them.

use std::path::PathBuf;

use tempfile::TempDir;
use uuid::Uuid;
use xxhash_rust::xxh3::xxh3_64;

use super::{Choice, Owner, turns};
use crate::jobs::{Error, Queue, Tenant};
use crate::storage::Download;
use pipeline::params::{Format, InputParams};
use pipeline::{MESH_LAYOUT, MeshProduct, MeshSource, Rewrite, Side};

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

    /// The result as STEP or IGES, with its `title`. It is empty if no part differs from the other level's.
    pub async fn rewritten(
        &self,
        choice: Choice,
        format: Format,
        title: &str,
    ) -> Result<Download, Error> {
        let name = choice.name(&format!("result.{}", format.name()));
        let make = async {
            let result = self
                .stored(Choice {
                    since: None,
                    ..choice
                })
                .await?;
            let since = match choice.since {
                Some(level) => Some(self.stored(Choice::whole(choice.job, Some(level))).await?),
                None => None,
            };
            let (output, title) = (self.file(&name), title.to_owned());
            let work = self.queue.in_kernel(self.tenant, move |engine, cancel| {
                let rewrite = Rewrite {
                    result: &result,
                    since: since.as_deref(),
                    format,
                    title: &title,
                    output: &output,
                };
                if !engine.rewrite(&rewrite, cancel)? {
                    std::fs::write(&output, [])?;
                }
                Ok(())
            });
            work.await
        };
        self.once(Owner::Job(choice.job), &name, make).await
    }

    async fn stored(&self, choice: Choice) -> Result<PathBuf, Error> {
        self.queue
            .stored_path(self.tenant, choice, self.folder.path())
            .await
    }

    /// A path at which the kernel can read a file that [`Self::once`] has kept.
    async fn kept(&self, owner: Owner, name: &str) -> Result<PathBuf, Error> {
        let key = owner.derived_key(name);
        Ok(self
            .queue
            .blobs
            .local_path(&key, self.folder.path())
            .await?)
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
                .in_kernel(self.tenant, move |engine, cancel| {
                    engine.make(product, &meshed, &output, cancel)
                })
                .await
        };
        self.once(owner, name, make).await
    }

    /// With `since`, it must have been [rewritten](Self::rewritten) as STEP.
    pub async fn meshed_result(&self, choice: Choice) -> Result<PathBuf, Error> {
        let (owner, input) = (Owner::Job(choice.job), InputParams::default());
        let file = async {
            match choice.since {
                Some(_) => self.kept(owner, &choice.name("result.step")).await,
                None => self.stored(choice).await,
            }
        };
        let kept = choice.name(&format!("Result-{MESH_LAYOUT}-{}.meshed", digest(&input)?));
        self.meshed(owner, &kept, file, String::new(), input).await
    }

    pub async fn meshed_upload(&self, model: Uuid, input: &InputParams) -> Result<PathBuf, Error> {
        let row = self.queue.db.model(self.tenant, model).await?;
        let (owner, name) = (Owner::Model(model), row.ok_or(Error::NoSuchModel)?.name);
        let file = self.queue.fetch(self.tenant, owner, self.folder.path());
        let kept = format!("Original-{MESH_LAYOUT}-{}.meshed", digest(input)?);
        self.meshed(owner, &kept, file, name, input.clone()).await
    }

    async fn meshed(
        &self,
        owner: Owner,
        kept: &str,
        file: impl Future<Output = Result<PathBuf, Error>>,
        name: String,
        input: InputParams,
    ) -> Result<PathBuf, Error> {
        let side = match owner {
            Owner::Job(_) => Side::Result,
            Owner::Model(_) => Side::Original,
        };
        let make = async {
            let (file, output) = (file.await?, self.file(kept));
            let work = self.queue.in_kernel(self.tenant, move |engine, cancel| {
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
        self.once(owner, kept, make).await?;
        self.kept(owner, kept).await
    }
}

/// Tells the ways of reading one upload apart, with none of the user's text in a file's name.
pub fn digest(input: &InputParams) -> Result<String, Error> {
    // Stored meshes are named by the keys that there were when they were made.
    let mut keys = serde_json::json!({"root": input.root, "unit": input.unit});
    if input.invisible != Default::default() {
        keys["invisible"] = serde_json::to_value(input.invisible)?;
    }
    Ok(format!("{:x}", xxh3_64(&serde_json::to_vec(&keys)?)))
}
