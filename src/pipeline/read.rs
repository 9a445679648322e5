//! The first stage: a file becomes a tree of placed components.

use std::ffi::OsString;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::task::Task;
use super::tree::Tree;
use super::{Cancel, Engine, Error};
use crate::formats::{self, Unreadable};
use crate::kernel::{self, step};
use crate::model::{Schema, Unit};

/// A file as it was read.
pub struct Source {
    pub tree: Tree,
    pub schema: Schema,
    pub unit: Unit,
    pub bytes: u64,
}

/// Refuses what is plainly no whole STEP file, at the cost of two small reads.
pub fn recognise(input: &Path) -> Result<(), Error> {
    formats::recognise(input)?;
    Ok(())
}

impl Engine {
    /// `name` is the file's name as its user knows it, and names a root that has no name.
    pub(super) fn read(&self, input: &Path, name: &str, cancel: &Cancel) -> Result<Source, Error> {
        let schema = formats::recognise(input)?;
        let bytes = input.metadata().map_err(Unreadable::Io)?.len();
        let contents = self.call(&Read(input.into()), self.limits.read_deadline, cancel)?;
        let step::Contents {
            mut assembly,
            unit,
            external_files,
        } = contents.ok_or(Error::Malformed)?;

        let is_hollow = |product: &crate::model::Product| {
            product.instances().is_empty() && product.part().is_none_or(|part| part.faces == 0)
        };
        if let Some(file) = external_files
            .first()
            .filter(|_| assembly.products.iter().any(is_hollow))
        {
            return Err(Error::ExternalParts(file.clone()));
        }
        if assembly.placed_total(|part| part.faces) == 0 {
            return Err(Error::NoGeometry);
        }
        if let Some(root) = assembly
            .products
            .last_mut()
            .filter(|root| root.name.trim().is_empty())
        {
            root.name = Path::new(name)
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into();
        }
        Ok(Source {
            tree: Tree::new(assembly)?,
            schema,
            unit,
            bytes,
        })
    }
}

#[derive(Deserialize, Serialize)]
pub struct Read(OsString);

impl Task for Read {
    type Reply = Option<step::Contents>;
    const DOING: &'static str = "reading the file";

    fn run(self) -> kernel::Result<Self::Reply> {
        step::read(Path::new(&self.0))
    }
}
