//! Reads STEP: the tree and each part's entities, without the kernel.

use formats::step::{Bodies, Index};
use formats::{Unreadable, step_mesher};
use geometry::model::Assembly;

use super::file_model::{FileModel, Reading};
use super::mesh::read_tessellated;
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;

/// Indexing takes up to so many times the file in memory, and in this process, which has no limit of its own.
const MEMORY_PER_BYTE: u64 = 4;

pub fn read_step(executor: &Executor, reading: &Reading) -> Result<FileModel, Error> {
    let Reading {
        input, is_result, ..
    } = *reading;
    let most = executor.limits.memory_bytes / MEMORY_PER_BYTE;
    if input.metadata().map_err(Unreadable::Io)?.len() > most {
        return Err(Unreadable::BeyondMemory(most >> 20).into());
    }
    let raw = std::fs::read(input).map_err(Unreadable::Io)?;
    let (bytes, mut index) = (raw.len() as u64, Index::new(&raw)?);
    index.keeps_labels = is_result;
    drop(raw);
    // Outlines take the longest, so that is where a cancelled run stops.
    let outline = |bodies: &[Bodies]| {
        (!executor.cancel.is_cancelled()).then(|| step_mesher::outline(bodies))?
    };
    let (contents, faults) = rayon::join(
        || formats::step::contents(&index, outline),
        || index.faults(),
    );
    executor.unless_cancelled()?;
    let mut contents = contents?;
    let boxed = read_tessellated(executor, &mut contents.assembly)?;

    if !is_result
        && contents.external.is_empty()
        && contents.assembly.placed_total(|part| part.faces) == 0
    {
        return Err(faults
            .into_iter()
            .next()
            .map_or(Error::NoGeometry, Error::Damaged));
    }
    let warnings = [
        damage_warning(&faults),
        (contents.guessed_encoding)
            .and_then(|encoding| encoding_warning(&contents.assembly, encoding)),
    ];
    Ok(FileModel {
        assembly: contents.assembly,
        schema: index.schema,
        unit: contents.unit,
        bytes,
        external: contents.external,
        missing: Vec::from_iter(
            faults
                .first()
                .map(|fault| format!("the file is damaged: {fault}")),
        ),
        warnings: warnings.into_iter().flatten().chain(boxed).collect(),
    })
}

fn damage_warning(faults: &[String]) -> Option<Warning> {
    let message = format!(
        "the file is damaged, so parts or faces may be missing from the result; export it again. Fault 1 of {}: {}",
        faults.len(),
        faults.first()?
    );
    Some(Warning::new("damaged_file", None, message))
}

fn encoding_warning(assembly: &Assembly, encoding: &str) -> Option<Warning> {
    let mut names = assembly.products.iter().flat_map(|product| {
        let instances = product.instances().iter().map(|each| &each.name);
        instances.chain([&product.name])
    });
    let message = format!(
        "the file has text that is not UTF-8 and was read as {encoding}; if names such as {:?} are wrong, save it as UTF-8",
        names.find(|name| !name.is_ascii())?
    );
    Some(Warning::new("encoding_guessed", None, message))
}
