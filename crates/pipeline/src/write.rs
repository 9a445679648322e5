//! Writes the result, has it read a second way, and moves it into place.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::cache::Digest;
use super::engine::again_if_crashed;
use super::params::Format;
use super::task::Task;
use super::{Cancel, CrossCheck, Engine, Error, Warning};
use geometry::model::{Assembly, Content, Excerpt, Part, Product, Schema, Tint, Unit};
use kernel::{Shape, step};

/// How a file is written.
pub struct Style<'a> {
    pub schema: Schema,
    pub unit: Unit,
    /// Whether a part that came in another unit is converted, rather than copied.
    pub converts: bool,
    /// The file's name in its header.
    pub title: &'a str,
}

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

impl Engine {
    /// `format` is STEP or IGES.
    pub(super) fn write_as(
        &self,
        format: Format,
        assembly: Assembly,
        style: Style,
        scratch: &Path,
        cancel: &Cancel,
    ) -> Result<(Written, Vec<Warning>), Error> {
        match format {
            Format::Iges => self.write_iges(assembly, style, scratch, cancel),
            _ => Ok((self.write(assembly, style, scratch, cancel)?, Vec::new())),
        }
    }

    pub(super) fn write(
        &self,
        mut assembly: Assembly,
        style: Style,
        scratch: &Path,
        cancel: &Cancel,
    ) -> Result<Written, Error> {
        self.transcribe(&mut assembly, &style, cancel)?;
        let path = new_file(scratch)?;
        let mut out = BufWriter::new(File::create(&path)?);
        formats::step::compose(&assembly, style.schema, style.unit, style.title, &mut out)?;
        Ok(Written::of(path, &assembly)?)
    }

    /// Gives every part an excerpt in a unit that suits.
    fn transcribe(
        &self,
        assembly: &mut Assembly,
        style: &Style,
        cancel: &Cancel,
    ) -> Result<(), Error> {
        let suits = |excerpt: &Excerpt| {
            let mut units = excerpt
                .representations
                .iter()
                .map(|each| Unit::of(each.units.length));
            let may_differ = excerpt.is_original && !style.converts;
            units.all(|unit| unit == Some(style.unit) || (may_differ && unit.is_some()))
        };
        let (mut tasks, mut known, mut uses) = (Vec::new(), HashMap::new(), Vec::new());
        for product in &mut assembly.products {
            let Content::Part(part) = &mut product.content else {
                continue;
            };
            if !part.excerpt.as_deref().is_some_and(suits) {
                let task = Transcribe {
                    part: part.clone(),
                    unit: style.unit,
                };
                let same = *known.entry(Digest::of(&task)).or_insert(tasks.len());
                tasks.extend((same == tasks.len()).then_some(task));
                uses.push((part, same));
            }
        }
        let transcribed = |task: &Transcribe| {
            let outcome = again_if_crashed(|| self.call(task, self.limits.read_deadline, cancel));
            match (outcome, &task.part.excerpt) {
                // A part in its own unit is better than no result.
                (Err(error), Some(own)) if !error.is_cancelled() => Ok(own.clone()),
                (outcome, _) => outcome.map(Arc::new),
            }
        };
        let excerpts = self.map(&tasks, |task| task.part.faces, |_| (), transcribed)?;
        for (part, index) in uses {
            part.excerpt = Some(excerpts[index].clone());
        }
        Ok(())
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

    pub fn copy(&self) -> io::Result<Self> {
        let path = self.path.with_extension("copy");
        fs::copy(&self.path, &path)?;
        File::open(&path)?.sync_all()?;
        Ok(Self { path, ..*self })
    }

    pub fn publish(self, output: &Path) -> io::Result<()> {
        fs::rename(self.path, output)
    }
}

#[derive(Deserialize, Serialize)]
pub struct Transcribe {
    part: Part,
    unit: Unit,
}

impl Task for Transcribe {
    type Reply = Excerpt;
    const DOING: &'static str = "writing the result";

    fn run(self) -> kernel::Result<Excerpt> {
        let part = step::read(&self.part)?;
        transcript(
            &Shape::from_brep(&part.brep)?,
            &part.tints,
            self.unit,
            part.needs_pcurves,
        )
    }
}

/// The shape as it would stand in a result.
pub fn transcript(
    shape: &Shape,
    tints: &[Tint],
    unit: Unit,
    pcurves: bool,
) -> kernel::Result<Excerpt> {
    let text = step::write(shape, tints, unit, pcurves)?;
    formats::step::excerpt_of_file(&text.file, &text.colours)
        .map_err(|flaw| kernel::Error(flaw.to_string()))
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
