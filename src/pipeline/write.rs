//! Writes the result, has it read a second way, and moves it into place.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::assemble::Assembled;
use super::task::Task;
use super::{Cancel, CrossCheck, Engine, Error};
use crate::formats::{self, Names};
use crate::kernel::{self, step};
use crate::model::{Assembly, Part, Product, Schema, Unit};

/// A finished file in the scratch folder.
pub struct Written {
    path: PathBuf,
    pub bytes: u64,
    /// The size of the distinct parts in the kernel's own format.
    pub geometry_bytes: u64,
    pub distinct_faces: u64,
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

pub fn geometry_bytes(assembly: &Assembly) -> u64 {
    distinct_parts(assembly)
        .map(|part| part.brep.0.len() as u64)
        .sum()
}

fn distinct_parts(assembly: &Assembly) -> impl Iterator<Item = &Part> {
    assembly.products.iter().filter_map(Product::part)
}

impl Engine {
    pub(super) fn write(
        &self,
        result: Assembled,
        schema: Schema,
        unit: Unit,
        scratch: &Path,
        title: &str,
        cancel: &Cancel,
    ) -> Result<Written, Error> {
        let Assembled {
            mut assembly,
            needs_pcurves,
        } = result;
        let geometry_bytes = geometry_bytes(&assembly);
        let distinct_faces = distinct_parts(&assembly).map(|part| part.faces).sum();
        let names = Names::take_from(&mut assembly);
        let (raw, path) = (scratch.join("raw.step"), scratch.join("result.step"));
        let task = Write {
            assembly,
            path: raw.clone().into(),
            schema,
            unit,
            pcurves: needs_pcurves,
        };
        match self.call(&task, self.limits.read_deadline, cancel) {
            // Too much work is done by now to lose it to one death of a process.
            Err(error) if error.code() == "kernel_crashed" => {
                self.call(&task, self.limits.read_deadline, cancel)?
            }
            outcome => outcome?,
        }
        let mut out = BufWriter::new(File::create(&path)?);
        formats::finish(BufReader::new(File::open(raw)?), &names, title, &mut out)?;
        out.get_ref().sync_all()?;
        Ok(Written {
            bytes: path.metadata()?.len(),
            path,
            geometry_bytes,
            distinct_faces,
        })
    }

    pub(super) fn cross_check(
        &self,
        written: &Written,
        cancel: &Cancel,
    ) -> Result<CrossCheck, Error> {
        let faces_read = match self.call(
            &CountFaces(written.path.clone().into()),
            self.limits.read_deadline,
            cancel,
        ) {
            Err(error) if error.is_cancelled() => return Err(error),
            outcome => outcome.unwrap_or(0),
        };
        Ok(CrossCheck {
            reader: formats::SECOND_READER.into(),
            faces_written: written.distinct_faces,
            faces_read,
            agrees: faces_read == written.distinct_faces,
        })
    }
}

impl Written {
    /// Of a file that holds this assembly, and is now made to survive a power cut.
    pub fn of(path: PathBuf, assembly: &Assembly) -> io::Result<Self> {
        File::open(&path)?.sync_all()?;
        Ok(Self {
            bytes: path.metadata()?.len(),
            path,
            geometry_bytes: geometry_bytes(assembly),
            distinct_faces: distinct_parts(assembly).map(|part| part.faces).sum(),
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn publish(self, output: &Path) -> io::Result<()> {
        fs::rename(self.path, output)
    }
}

#[derive(Deserialize, Serialize)]
pub struct Write {
    assembly: Assembly,
    path: OsString,
    schema: Schema,
    unit: Unit,
    pcurves: bool,
}

impl Task for Write {
    type Reply = ();
    const DOING: &'static str = "writing the result";

    fn run(self) -> kernel::Result<()> {
        step::write(
            Path::new(&self.path),
            &self.assembly,
            self.schema,
            self.unit,
            self.pcurves,
        )
    }
}

/// A task, since the second reader holds the whole file in memory and may panic.
#[derive(Deserialize, Serialize)]
pub struct CountFaces(OsString);

impl Task for CountFaces {
    type Reply = u64;
    const DOING: &'static str = "reading the result a second way";

    fn run(self) -> kernel::Result<u64> {
        let text = fs::read_to_string(&self.0).map_err(|error| kernel::Error(error.to_string()))?;
        Ok(formats::count_faces(&text).unwrap_or(0))
    }
}
