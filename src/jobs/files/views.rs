//! Other views of a result or an upload: meshes, pictures, and the check of cable routes.

use std::path::PathBuf;

use bytes::Bytes;
use tokio::sync::OnceCell;
use uuid::Uuid;

use super::Owner;
use super::workbench::{Workbench, digest};
use crate::clearance::{CheckedRoute, CheckedRoutes, Routes};
use crate::jobs::{Error, Job, Queue, Tenant};
use crate::pipeline::params::{Format, InputParams, Method};
use crate::pipeline::{Example, MeshProduct, NEUTRAL_NAME, Params, Run};
use crate::storage::Download;

/// As STEP files, once they have been asked for.
static EXAMPLES: [OnceCell<Bytes>; Example::ALL.len()] = [const { OnceCell::const_new() }; _];

impl Queue {
    /// The result in another format than it is stored in.
    pub async fn result_as(
        &self,
        tenant: &Tenant,
        id: Uuid,
        format: Format,
    ) -> Result<Download, Error> {
        let (job, params) = self.finished(tenant, id).await?;
        let (bench, name) = (
            Workbench::new(self, tenant)?,
            format!("result.{}", format.name()),
        );
        if let Some(product) = MeshProduct::of(format, params.output.unit) {
            let meshed = async { Ok(vec![bench.meshed_result(id).await?]) };
            return bench.product(Owner::Job(id), &name, product, meshed).await;
        }
        let convert = async {
            let (input, output) = (bench.fetch(Owner::Job(id)).await?, bench.file(&name));
            let mut unchanged = Params {
                method: Method::Keep,
                ..Params::default()
            };
            unchanged.output.format = Some(format);
            let title = if params.output.anonymise {
                NEUTRAL_NAME.into()
            } else {
                job.name
            };
            let work = self.in_kernel(move |engine, cancel| {
                engine.simplify(&Run {
                    input: &input,
                    output: &output,
                    name: &title,
                    params: &unchanged,
                    cancel,
                    cache: None,
                    progress: &|_| (),
                })
            });
            work.await.map(drop)
        };
        bench.once(Owner::Job(id), &name, convert).await
    }

    /// The upload as a GLB.
    pub async fn model_mesh(
        &self,
        tenant: &Tenant,
        id: Uuid,
        input: &InputParams,
    ) -> Result<Download, Error> {
        let bench = Workbench::new(self, tenant)?;
        let meshed = async { Ok(vec![bench.meshed_upload(id, input).await?]) };
        let name = format!("mesh-{}.glb", digest(input)?);
        bench
            .product(Owner::Model(id), &name, MeshProduct::Glb, meshed)
            .await
    }

    /// The original and the result as a PNG; the result alone where the original may not be shown.
    pub async fn preview(&self, tenant: &Tenant, id: Uuid) -> Result<Download, Error> {
        let (job, params) = self.finished(tenant, id).await?;
        let bench = Workbench::new(self, tenant)?;
        let meshed = async {
            let (original, result) = both(&bench, &job, &params).await?;
            Ok(original.into_iter().chain([result]).collect())
        };
        bench
            .product(Owner::Job(id), "preview.png", MeshProduct::Preview, meshed)
            .await
    }

    /// The result as a GLB, with its distance from the original.
    pub async fn deviation(&self, tenant: &Tenant, id: Uuid) -> Result<Download, Error> {
        let (job, params) = self.finished(tenant, id).await?;
        if params.output.anonymise {
            return Err(Error::OriginalWithheld);
        }
        let bench = Workbench::new(self, tenant)?;
        let meshed = async {
            let (original, result) = both(&bench, &job, &params).await?;
            Ok(vec![original.ok_or(Error::NoSuchModel)?, result])
        };
        bench
            .product(
                Owner::Job(id),
                "deviation.glb",
                MeshProduct::Deviation,
                meshed,
            )
            .await
    }

    pub async fn check_routes(
        &self,
        tenant: &Tenant,
        id: Uuid,
        routes: Routes,
    ) -> Result<CheckedRoutes, Error> {
        let (job, params) = self.finished(tenant, id).await?;
        let bench = Workbench::new(self, tenant)?;
        let (original, result) = both(&bench, &job, &params).await?;
        let work = self.in_kernel(move |engine, cancel| {
            let check = |meshed: PathBuf| engine.check_routes(&meshed, &routes, cancel);
            let (results, originals) = (check(result)?, original.map(check).transpose()?);
            let mut originals = originals.into_iter().flatten();
            let checked = routes.routes.into_iter().zip(results);
            let checked = checked.map(|(route, result)| CheckedRoute {
                name: route.name,
                result,
                original: originals.next(),
            });
            Ok(checked.collect())
        });
        Ok(CheckedRoutes {
            routes: work.await?,
        })
    }

    /// A built-in example as a STEP file. Each is built once in a process's life.
    pub async fn example(&self, example: Example) -> Result<Bytes, Error> {
        let build = async || {
            let (folder, engine) = (self.scratch.folder()?, self.engine.clone());
            let file = folder.path().join(format!("{}.step", example.name()));
            let output = file.clone();
            tokio::task::spawn_blocking(move || engine.example(example, &output)).await??;
            Ok::<_, Error>(Bytes::from(tokio::fs::read(file).await?))
        };
        EXAMPLES[example as usize]
            .get_or_try_init(build)
            .await
            .cloned()
    }

    async fn finished(&self, tenant: &Tenant, id: Uuid) -> Result<(Job, Params), Error> {
        let job = self.succeeded_job(tenant, id).await?;
        let params = Params::from_value(&job.params).map_err(std::io::Error::other)?;
        Ok((job, params))
    }
}

/// The meshed original, if it is still there and may be shown, and the meshed result.
async fn both(
    bench: &Workbench<'_>,
    job: &Job,
    params: &Params,
) -> Result<(Option<PathBuf>, PathBuf), Error> {
    let original = async {
        if params.output.anonymise {
            return Ok(None);
        }
        match bench.meshed_upload(job.model, &params.input).await {
            Err(Error::NoSuchModel) => Ok(None),
            meshed => meshed.map(Some),
        }
    };
    tokio::try_join!(original, bench.meshed_result(job.id))
}
