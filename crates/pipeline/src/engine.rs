//! The way in: kernel processes that all work shares, and what can be asked of them.

use std::path::{Path, PathBuf};

use analysis::clearance::{Clearance, Routes};
use examples::Example;
use kernel::{Cancel, Pool};

use crate::commands::deliver::{Delivery, deliver};
use crate::commands::example::example;
use crate::commands::inspect::{inspect, inspect_as};
use crate::commands::meshes::{MeshSource, check_routes, make, mesh_file};
use crate::commands::rewrite::{Rewrite, rewrite};
use crate::error::Error;
use crate::exec::{Backend, Executor, Limits};
use crate::params::InputParams;
use crate::registry::HANDLERS;
use crate::report::{Inspection, Report};
use crate::run::Run;
use crate::tasks::mesh_products::MeshProduct;
use crate::tasks::ping::Ping;

/// Its processes start when they are first needed.
pub struct Engine {
    limits: Limits,
    backend: Backend,
}

impl Engine {
    pub fn new(limits: Limits) -> Self {
        let backend = Backend::Children(Pool::new(limits.capacity(), limits.memory_bytes));
        Self { limits, backend }
    }

    /// For tests, whose binary cannot serve as a kernel process.
    pub fn in_process() -> Self {
        Self {
            limits: Limits::default(),
            backend: Backend::InProcess(HANDLERS),
        }
    }

    /// For one job or request. The processes are shared fairly between tenants, and between their runs.
    pub fn for_run_of(&self, tenant: &str) -> Self {
        Self {
            limits: self.limits.clone(),
            backend: match &self.backend {
                Backend::Children(pool) => Backend::Children(pool.for_run_of(tenant)),
                Backend::InProcess(handlers) => Backend::InProcess(handlers),
            },
        }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub(crate) fn executor<'a>(&'a self, cancel: &'a Cancel) -> Executor<'a> {
        Executor {
            backend: &self.backend,
            limits: &self.limits,
            cancel,
            cache: None,
            progress: &|_| (),
        }
    }

    /// Has a kernel process build a cube.
    pub fn ping(&self) -> Result<(), Error> {
        self.executor(&Cancel::default())
            .call(&Ping, self.limits.component_deadline)
    }

    /// Runs a job. Its files appear only once all of them are whole.
    pub fn deliver(&self, run: &Run, delivery: Delivery) -> Result<Report, Error> {
        let executor = Executor {
            cache: run.cache,
            progress: run.progress,
            ..self.executor(run.cancel)
        };
        deliver(&executor, run, delivery)
    }

    /// Of an archive with several models, the first; a job can then name its own.
    pub fn inspect(&self, input: &Path, name: &str, cancel: &Cancel) -> Result<Inspection, Error> {
        inspect(&self.executor(cancel), input, name)
    }

    /// Without features, the parts of a STEP file need not be loaded.
    pub fn inspect_as(
        &self,
        input: &Path,
        name: &str,
        params: &InputParams,
        with_features: bool,
        cancel: &Cancel,
    ) -> Result<Inspection, Error> {
        inspect_as(&self.executor(cancel), input, name, params, with_features)
    }

    /// False, with nothing written, if no part differs.
    pub fn rewrite(&self, what: &Rewrite, cancel: &Cancel) -> Result<bool, Error> {
        rewrite(&self.executor(cancel), what)
    }

    /// `output` appears whole, or not at all.
    pub fn example(&self, which: Example, output: &Path) -> Result<(), Error> {
        example(&self.executor(&Cancel::default()), which, output)
    }

    /// Reads and meshes a file. `output` is for [`Self::make`] and [`Self::check_routes`].
    pub fn mesh_file(
        &self,
        source: &MeshSource,
        output: &Path,
        cancel: &Cancel,
    ) -> Result<(), Error> {
        mesh_file(&self.executor(cancel), source, output, false).map(drop)
    }

    /// A mesh file or a picture, of files that [`Self::mesh_file`] wrote.
    pub fn make(
        &self,
        product: MeshProduct,
        meshed: &[PathBuf],
        output: &Path,
        cancel: &Cancel,
    ) -> Result<(), Error> {
        make(&self.executor(cancel), product, meshed, output)
    }

    /// One answer for each route, against a file that [`Self::mesh_file`] wrote.
    pub fn check_routes(
        &self,
        meshed: &Path,
        routes: &Routes,
        cancel: &Cancel,
    ) -> Result<Vec<Clearance>, Error> {
        check_routes(&self.executor(cancel), meshed, routes)
    }
}
