//! The tasks that work on meshed files.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::load;
use crate::params::Format;
use crate::task::Task;
use crate::{Cancel, Engine, Error};
use analysis::clearance::{self, Clearance, Routes};
use analysis::preview;
use formats::export;
use geometry::model::{Meshed, Unit};

/// A file that is made from meshed files.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub enum MeshProduct {
    Glb,
    Stl(Unit),
    Obj(Unit),
    /// A picture of each, side by side.
    Preview,
    /// The second as a GLB, with its distance from the first.
    Deviation,
}

impl MeshProduct {
    /// None for a format with exact geometry. Meshes name no unit, so theirs is mm unless one is asked for.
    pub fn of(format: Format, unit: Option<Unit>) -> Option<Self> {
        let unit = unit.unwrap_or(Unit::Mm);
        match format {
            Format::Glb => Some(Self::Glb),
            Format::Stl => Some(Self::Stl(unit)),
            Format::Obj => Some(Self::Obj(unit)),
            _ => None,
        }
    }

    fn write(self, models: &[Meshed], out: &mut impl Write) -> io::Result<()> {
        match (self, models) {
            (Self::Glb, [model]) => export::write_glb(model, out),
            (Self::Stl(unit), [model]) => export::write_stl(model, unit, out),
            (Self::Obj(unit), [model]) => export::write_obj(model, unit, out),
            (Self::Preview, _) => preview::write_png(models, out),
            (Self::Deviation, [original, result]) => {
                export::write_measured_glb(result, &clearance::deviation(result, original), out)
            }
            _ => Err(io::Error::other("the wrong number of models was given")),
        }
    }
}

impl Engine {
    /// `meshed` are files that [`Engine::mesh_file`] wrote.
    pub fn make(
        &self,
        product: MeshProduct,
        meshed: &[PathBuf],
        output: &Path,
        cancel: &Cancel,
    ) -> Result<(), Error> {
        let task = Make {
            product,
            meshed: meshed.iter().map(Into::into).collect(),
            output: output.into(),
        };
        self.call(&task, self.limits.read_deadline, cancel)
    }

    /// One answer for each route. `meshed` is a file that [`Engine::mesh_file`] wrote.
    pub fn check_routes(
        &self,
        meshed: &Path,
        routes: &Routes,
        cancel: &Cancel,
    ) -> Result<Vec<Clearance>, Error> {
        let task = CheckRoutes {
            meshed: meshed.into(),
            routes: routes.clone(),
        };
        let answers = self.call(&task, self.limits.component_deadline, cancel)?;
        answers.ok_or(Error::NoGeometry)
    }
}

fn failed(error: io::Error) -> kernel::Error {
    kernel::Error(error.to_string())
}

#[derive(Deserialize, Serialize)]
pub struct Make {
    product: MeshProduct,
    meshed: Vec<OsString>,
    output: OsString,
}

impl Task for Make {
    type Reply = ();
    const DOING: &'static str = "writing a mesh or a picture";

    fn run(self) -> kernel::Result<()> {
        let write = || {
            let models = self.meshed.iter().map(|file| load(file.as_ref()));
            let mut out = BufWriter::new(File::create(&self.output)?);
            (self.product).write(&models.collect::<io::Result<Vec<_>>>()?, &mut out)?;
            out.into_inner()?.sync_all()
        };
        write().map_err(failed)
    }
}

#[derive(Deserialize, Serialize)]
pub struct CheckRoutes {
    meshed: OsString,
    routes: Routes,
}

impl Task for CheckRoutes {
    type Reply = Option<Vec<Clearance>>;
    const DOING: &'static str = "checking the routes";

    fn run(self) -> kernel::Result<Self::Reply> {
        let model = load(self.meshed.as_ref()).map_err(failed)?;
        Ok(clearance::check(&model, &self.routes.routes))
    }
}
