//! The files of a result, until they move into place.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use geometry::model::{Assembly, Part, Product};
use tempfile::TempDir;

use crate::params::Format;
use crate::report::Warning;

/// Stands for the upload's name, without an extension.
pub const NEUTRAL_NAME: &str = "model";

/// For each component that is in an anonymised result: its path there, by its path in the original.
pub type Aliases = HashMap<String, String>;

/// A finished file in the scratch folder.
pub struct Written {
    path: PathBuf,
    pub bytes: u64,
    /// The size of the distinct parts in the kernel's own format.
    pub geometry_bytes: u64,
    pub distinct_faces: u64,
    pub format: Format,
    pub warnings: Vec<Warning>,
}

/// Beside the output, so that the result moves into place in one step.
pub fn scratch_beside(output: &Path) -> io::Result<TempDir> {
    let folder = output
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    tempfile::Builder::new()
        .prefix(".alphasim-")
        .tempdir_in(folder.unwrap_or(Path::new(".")))
}

/// A path of its own. A temporary file would lack the permissions that any other gets.
pub fn new_file(scratch: &Path) -> io::Result<PathBuf> {
    Ok(TempDir::new_in(scratch)?.keep().join("result"))
}

pub fn geometry_bytes(assembly: &Assembly) -> u64 {
    distinct_parts(assembly)
        .map(|part| part.brep.0.len() as u64)
        .sum()
}

fn distinct_parts(assembly: &Assembly) -> impl Iterator<Item = &Part> {
    assembly.products.iter().filter_map(Product::part)
}

impl Written {
    /// Of a file that holds this assembly, and is now made to survive a power cut.
    pub fn of(path: PathBuf, format: Format, assembly: &Assembly) -> io::Result<Self> {
        File::open(&path)?.sync_all()?;
        Ok(Self {
            bytes: path.metadata()?.len(),
            path,
            geometry_bytes: geometry_bytes(assembly),
            distinct_faces: distinct_parts(assembly).map(|part| part.faces).sum(),
            format,
            warnings: Vec::new(),
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn copy(&self) -> io::Result<Self> {
        let path = self.path.with_extension("copy");
        fs::copy(&self.path, &path)?;
        File::open(&path)?.sync_all()?;
        Ok(Self {
            path,
            warnings: self.warnings.clone(),
            ..*self
        })
    }

    pub fn publish(self, output: &Path) -> io::Result<()> {
        fs::rename(self.path, output)
    }
}

/// `out.2.step` for level 2 of `out.step`.
pub fn level_path(output: &Path, level: usize) -> PathBuf {
    let mut extension = std::ffi::OsString::from(level.to_string());
    if let Some(own) = output.extension() {
        extension.push(".");
        extension.push(own);
    }
    output.with_extension(extension)
}
