//! Writes the result, has it read a second way, and moves it into place.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use geometry::model::{Assembly, Content, Excerpt, Schema, Unit};

use crate::data::{NEUTRAL_NAME, Source, Written, level_path, new_file};
use crate::error::Error;
use crate::exec::{Digest, Executor, again_if_crashed};
use crate::params::{Format, Params};
use crate::report::{CrossCheck, Warning};
use crate::tasks::iges::WriteIges;
use crate::tasks::write_step::{CountFaces, WritePart};

/// How a file is written.
pub struct Style<'a> {
    /// STEP or IGES.
    pub format: Format,
    pub schema: Schema,
    pub unit: Unit,
    /// Whether a part that came in another unit is converted, rather than copied.
    pub converts: bool,
    /// The file's name in its header.
    pub title: &'a str,
}

impl<'a> Style<'a> {
    /// What a job asks for. `name` is its file's.
    pub fn of(source: &Source, params: &Params, name: &'a str) -> Self {
        let output = &params.output;
        Self {
            format: params.format_for(source.format),
            schema: output.schema.unwrap_or(source.schema),
            unit: output.unit.unwrap_or(source.unit),
            converts: output.unit.is_some(),
            title: if output.anonymise { NEUTRAL_NAME } else { name },
        }
    }
}

pub fn write(
    executor: &Executor,
    mut assembly: Assembly,
    style: &Style,
    scratch: &Path,
) -> Result<Written, Error> {
    let path = new_file(scratch)?;
    if style.format == Format::Iges {
        return write_iges(executor, assembly, style, path);
    }
    write_parts(executor, &mut assembly, style)?;
    let mut out = BufWriter::new(File::create(&path)?);
    formats::step::compose(&assembly, style.schema, style.unit, style.title, &mut out)?;
    Ok(Written::of(path, style.format, &assembly)?)
}

fn write_iges(
    executor: &Executor,
    assembly: Assembly,
    style: &Style,
    path: PathBuf,
) -> Result<Written, Error> {
    let task = WriteIges {
        assembly,
        unit: style.unit,
        title: style.title.into(),
        path: path.clone().into(),
    };
    let unsound = executor.call(&task, executor.limits.read_deadline)?;
    let warning = |name: &String| {
        let message =
            format!("a solid of {name:?} does not read back valid from IGES; ask for STEP");
        Warning::new("invalid_when_read", None, message)
    };
    let mut written = Written::of(path, style.format, &task.assembly)?;
    written.warnings.extend(unsound.iter().map(warning));
    Ok(written)
}

/// Gives every part an excerpt in a unit that suits.
fn write_parts(executor: &Executor, assembly: &mut Assembly, style: &Style) -> Result<(), Error> {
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
            let task = WritePart {
                part: part.clone(),
                unit: style.unit,
            };
            let same = *known.entry(Digest::of(&task)).or_insert(tasks.len());
            tasks.extend((same == tasks.len()).then_some(task));
            uses.push((part, same));
        }
    }
    let write_part = |task: &WritePart| {
        let outcome = again_if_crashed(|| executor.call(task, executor.limits.read_deadline));
        match (outcome, &task.part.excerpt) {
            // A part in its own unit is better than no result.
            (Err(error), Some(own)) if !error.is_cancelled() => Ok(own.clone()),
            (outcome, _) => outcome.map(Arc::new),
        }
    };
    let excerpts = executor.map(&tasks, |task| task.part.faces, |_| (), write_part)?;
    for (part, index) in uses {
        part.excerpt = Some(excerpts[index].clone());
    }
    Ok(())
}

/// The second reader takes only STEP, so the faces of IGES are counted in its directory.
pub fn cross_check(executor: &Executor, written: &Written) -> Result<CrossCheck, Error> {
    let (reader, faces_read) = if written.format == Format::Iges {
        (
            "the IGES directory",
            formats::iges::count_faces(&fs::read(written.path())?),
        )
    } else {
        match executor.call(
            &CountFaces(written.path().into()),
            executor.limits.read_deadline,
        ) {
            Err(error) if error.is_cancelled() => return Err(error),
            outcome => (formats::SECOND_READER, outcome.unwrap_or(0)),
        }
    };
    Ok(CrossCheck {
        reader: reader.into(),
        faces_written: written.distinct_faces,
        faces_read,
        agrees: faces_read == written.distinct_faces,
    })
}

/// Moves the files into place, the job's own last. It is the last of them, and may be a level too.
pub fn publish(mut files: Vec<Written>, levels: usize, output: &Path) -> Result<(), Error> {
    let own = files.pop().ok_or(Error::NothingLeft)?;
    if files.len() < levels {
        files.push(own.copy()?);
    }
    for (level, file) in files.into_iter().enumerate() {
        file.publish(&level_path(output, level))?;
    }
    Ok(own.publish(output)?)
}
