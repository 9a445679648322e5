//! The first stage: a file is recognised, unpacked, and given to the reader of its format.

mod archive;
mod history;
mod mesh;
mod step;

use std::fs::File;
use std::path::Path;

pub use self::history::MergeHistory;
pub use self::mesh::ReadMesh;
use super::params::InputParams;
use super::tree::Tree;
use super::{Cancel, Engine, Error, Warning};
use formats::{Kind, ModelKind, Unreadable};
use geometry::model::{Assembly, Schema, Unit};

/// A file as it was read.
pub struct Source {
    pub tree: Tree,
    pub format: ModelKind,
    /// AP214 for what is not STEP.
    pub schema: Schema,
    pub unit: Unit,
    /// Of the model's files, unpacked.
    pub bytes: u64,
    pub warnings: Vec<Warning>,
}

/// What each format's reader gives.
#[derive(Clone)]
pub struct Model {
    pub assembly: Assembly,
    pub schema: Schema,
    pub unit: Unit,
    pub bytes: u64,
    /// Products that are empty here and name another file, with that name.
    pub external: Vec<(usize, String)>,
    pub warnings: Vec<Warning>,
}

pub struct Reading<'a> {
    pub input: &'a Path,
    /// The file's name as its user knows it, which names a root that has no name.
    pub name: &'a str,
    pub params: &'a InputParams,
    /// Whether a run wrote it. Then it keeps its labels, and may have curves alone.
    pub is_result: bool,
    /// A folder that outlives the source.
    pub scratch: &'a Path,
    pub cancel: &'a Cancel,
}

/// Refuses what is plainly no model, at the cost of a few small reads.
pub fn recognise(input: &Path) -> Result<(), Error> {
    if kind_of(input)? == Kind::Zip {
        formats::archive::check_zip(input)?;
    }
    Ok(())
}

fn kind_of(input: &Path) -> Result<Kind, Unreadable> {
    formats::recognise(File::open(input)?)
}

impl Engine {
    /// With every part read by the kernel.
    pub(super) fn read(&self, reading: &Reading) -> Result<Source, Error> {
        self.warm_up();
        let mut source = self.open(reading)?;
        self.load(&mut source, |_| true, None, reading.cancel)?;
        Ok(source)
    }

    /// The parts of a STEP file stay as text, and have no tints, until they are loaded.
    pub(super) fn open(&self, reading: &Reading) -> Result<Source, Error> {
        let kind = kind_of(reading.input)?;
        let (format, mut model) = match kind {
            Kind::Model(format) => (format, self.read_model(reading, format)?),
            packed => self.read_archive(reading, packed)?,
        };
        if let Some((_, file)) = model.external.first() {
            return Err(Error::ExternalParts(file.clone()));
        }
        model.name_root(reading.name);
        let ignored = |key: &str, why: &str| {
            Warning::new(
                "input_ignored",
                None,
                format!("`input.{key}` is ignored, since {why}"),
            )
        };
        if reading.params.root.is_some() && kind != Kind::Zip {
            model.warnings.push(ignored("root", "the file is no ZIP"));
        }
        if reading.params.unit.is_some() && matches!(format, ModelKind::Step | ModelKind::Iges) {
            model
                .warnings
                .push(ignored("unit", "the file states its own"));
        }
        Ok(Source {
            tree: Tree::new(model.assembly.without_repeats())?,
            format,
            schema: model.schema,
            unit: model.unit,
            bytes: model.bytes,
            warnings: model.warnings,
        })
    }

    pub(super) fn read_model(&self, reading: &Reading, format: ModelKind) -> Result<Model, Error> {
        match format {
            ModelKind::History => self.read_history(reading, |_| Ok(None)),
            ModelKind::Step => self.read_step(reading),
            ModelKind::Iges => self.read_iges(reading),
            ModelKind::Stl | ModelKind::Obj => self.read_mesh(reading, format),
        }
    }
}

impl Model {
    /// Names the root after its file, unless it has a name.
    pub fn name_root(&mut self, file_name: &str) {
        let root = self.assembly.products.last_mut();
        if let Some(root) = root.filter(|root| root.name.trim().is_empty()) {
            root.name = formats::archive::stem(file_name).into();
        }
    }
}
