//! The tasks that work on meshed files.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use analysis::clearance::{self, Clearance, Routes};
use analysis::preview;
use formats::export;
use geometry::model::{Meshed, Unit};
use serde::{Deserialize, Serialize};

use crate::exec::Task;
use crate::params::Format;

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

fn failed(error: io::Error) -> kernel::Error {
    kernel::Error(error.to_string())
}

#[derive(Deserialize, Serialize)]
pub struct Make {
    pub product: MeshProduct,
    pub meshed: Vec<OsString>,
    pub output: OsString,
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
    pub meshed: OsString,
    pub routes: Routes,
}

impl Task for CheckRoutes {
    type Reply = Option<Vec<Clearance>>;
    const DOING: &'static str = "checking the routes";

    fn run(self) -> kernel::Result<Self::Reply> {
        let model = load(self.meshed.as_ref()).map_err(failed)?;
        Ok(clearance::check(&model, &self.routes.routes))
    }
}

pub fn load(file: &Path) -> io::Result<Meshed> {
    postcard::from_bytes(&fs::read(file)?).map_err(io::Error::other)
}
