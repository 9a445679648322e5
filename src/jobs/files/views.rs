//! Other views of a result or an upload: meshes, pictures, and the check of cable routes.

use std::path::PathBuf;

use bytes::Bytes;
use tokio::sync::OnceCell;
use uuid::Uuid;

use super::workbench::{Workbench, digest};
use super::{Choice, Owner};
use crate::jobs::{Error, Job, Queue, Tenant};
use crate::storage::Download;
use pipeline::clearance::{CheckedRoute, CheckedRoutes, Routes};
use pipeline::params::{Format, InputParams};
use pipeline::{Example, MeshProduct, NEUTRAL_NAME, Params};

/// As STEP files, once they have been asked for.
static EXAMPLES: [OnceCell<Bytes>; Example::ALL.len()] = [const { OnceCell::const_new() }; _];

impl Queue {
    /// The file in any format, given the one that it is `stored` in. None if no part differs.
    pub async fn result(
        &self,
        tenant: &Tenant,
        choice: Choice,
        format: Format,
        stored: Format,
    ) -> Result<Option<Download>, Error> {
        let (job, params) = self.finished(tenant, choice).await?;
        if format == stored && choice.since.is_none() {
            return self.stored(tenant, choice).await.map(Some);
        }
        let bench = Workbench::new(self, tenant)?;
        let title = if params.output.anonymise {
            NEUTRAL_NAME
        } else {
            &job.name
        };
        let exact = async || {
            let file = bench.rewritten(choice, format.exact(), title).await?;
            Ok::<_, Error>((file.bytes > 0).then_some(file))
        };
        let Some(product) = MeshProduct::of(format, params.output.unit) else {
            return exact().await;
        };
        if choice.since.is_some() && exact().await?.is_none() {
            return Ok(None);
        }
        let meshed = async { Ok(vec![bench.meshed_result(choice).await?]) };
        let name = choice.name(&format!("result.{}", format.name()));
        bench
            .product(Owner::Job(job.id), &name, product, meshed)
            .await
            .map(Some)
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
    pub async fn preview(&self, tenant: &Tenant, choice: Choice) -> Result<Download, Error> {
        let (job, params) = self.finished(tenant, choice).await?;
        let bench = Workbench::new(self, tenant)?;
        let meshed = async {
            let (original, result) = both(&bench, &job, &params, choice).await?;
            Ok(original.into_iter().chain([result]).collect())
        };
        bench
            .product(
                Owner::Job(job.id),
                &choice.name("preview.png"),
                MeshProduct::Preview,
                meshed,
            )
            .await
    }

    /// The result as a GLB, with its distance from the original.
    pub async fn deviation(&self, tenant: &Tenant, choice: Choice) -> Result<Download, Error> {
        let (job, params) = self.finished(tenant, choice).await?;
        if params.output.anonymise {
            return Err(Error::OriginalWithheld);
        }
        let bench = Workbench::new(self, tenant)?;
        let meshed = async {
            let (original, result) = both(&bench, &job, &params, choice).await?;
            Ok(vec![original.ok_or(Error::NoSuchModel)?, result])
        };
        bench
            .product(
                Owner::Job(job.id),
                &choice.name("deviation.glb"),
                MeshProduct::Deviation,
                meshed,
            )
            .await
    }

    pub async fn check_routes(
        &self,
        tenant: &Tenant,
        choice: Choice,
        routes: Routes,
    ) -> Result<CheckedRoutes, Error> {
        let (job, params) = self.finished(tenant, choice).await?;
        let bench = Workbench::new(self, tenant)?;
        let (original, result) = both(&bench, &job, &params, choice).await?;
        let work = self.in_kernel(tenant, move |engine, cancel| {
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
            let (folder, engine) = (
                self.scratch.folder()?,
                self.engine.for_run_of(Tenant::SERVER),
            );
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

    pub(super) async fn finished(
        &self,
        tenant: &Tenant,
        choice: Choice,
    ) -> Result<(Job, Params), Error> {
        let job = self.succeeded_job(tenant, choice.job).await?;
        let params = Params::from_value(&job.params).map_err(std::io::Error::other)?;
        choice.check(&params)?;
        Ok((job, params))
    }
}

/// The meshed original, if it is still there and may be shown, and the meshed result.
async fn both(
    bench: &Workbench<'_>,
    job: &Job,
    params: &Params,
    choice: Choice,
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
    tokio::try_join!(original, bench.meshed_result(choice))
}
