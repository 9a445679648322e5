//! Reads STEP: the tree and each part's entities, without the kernel.

use formats::step::{Bodies, Contents, Index, Options};
use formats::{Unreadable, plain_step, step_mesher};
use geometry::model::{Assembly, Unit};

use super::file_model::{FileModel, Reading};
use super::mesh::read_tessellated;
use super::omissions::{
    curves_warning, invisible_warning, properties_warning, stray_warning, unit_warning,
    unread_warning,
};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::Invisible;
use crate::report::Warning;

/// Indexing takes up to so many times the file in memory, and in this process, which has no limit of its own.
const MEMORY_PER_BYTE: u64 = 4;
/// Enough to say what a file lacks.
const MOST_NAMED: usize = 20;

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
    index.assumed_unit = reading.params.unit.unwrap_or(Unit::Mm);
    drop(raw);
    let keeps_invisible = reading.params.invisible == Invisible::Keep;
    plain_step::make_plain(&mut index);
    let (contents, faults) = rayon::join(
        || contents_of(executor, &index, keeps_invisible),
        || index.faults(),
    );
    let mut contents = contents?;
    // Few files have such solids, so it is cheaper to read those twice than to search all for them.
    if contents.has_open_solids && plain_step::close_solids(&mut index) {
        contents = contents_of(executor, &index, keeps_invisible)?;
    }
    let mut boxed = read_tessellated(executor, &mut contents.assembly)?;
    let is_empty = |contents: &Contents| {
        contents.external.is_empty() && contents.assembly.placed_total(|part| part.faces) == 0
    };
    // A model that is hidden altogether is still the model.
    if is_empty(&contents) && !contents.omissions.invisible.is_empty() {
        contents = contents_of(executor, &index, true)?;
        boxed = read_tessellated(executor, &mut contents.assembly)?;
    }
    if !is_result && is_empty(&contents) {
        let fault = faults.into_iter().next();
        return Err(fault.map_or(Error::NoGeometry, Error::Damaged));
    }

    let Contents {
        assembly,
        omissions,
        ..
    } = contents;
    let of_parts = assembly.products.iter().filter_map(|product| {
        let part = product.part().filter(|part| part.faces > 0)?;
        // These have a warning of their own.
        let is_boxed = !part.brep.is_step() && !part.brep.is_mesh();
        Some(format!(
            "in {:?}, {}",
            product.name,
            part.missing.as_ref().filter(|_| !is_boxed)?
        ))
    });
    let unread: Vec<String> = of_parts.chain(omissions.missing.iter().cloned()).collect();
    let wired: Vec<String> = omissions
        .wired
        .iter()
        .map(|name| format!("{name:?}"))
        .collect();
    let is_guessed = omissions.lacks_unit && reading.params.unit.is_none();
    let warnings = [
        damage_warning(&faults).or_else(|| unread_warning(&unread)),
        invisible_warning(&omissions.invisible),
        stray_warning(&omissions.stray_faces),
        curves_warning(&wired),
        properties_warning(&omissions.properties),
        is_guessed.then(|| unit_warning(Unit::Mm, "set `input.unit`")),
        (contents.guessed_encoding).and_then(|encoding| encoding_warning(&assembly, encoding)),
    ];
    let damage = faults
        .first()
        .map(|fault| format!("the file is damaged: {fault}"));
    Ok(FileModel {
        assembly,
        schema: index.schema,
        unit: contents.unit,
        states_unit: !omissions.lacks_unit,
        bytes,
        external: contents.external,
        missing: damage
            .into_iter()
            .chain(omissions.missing)
            .take(MOST_NAMED)
            .collect(),
        warnings: warnings.into_iter().flatten().chain(boxed).collect(),
    })
}

fn contents_of(
    executor: &Executor,
    index: &Index,
    keeps_invisible: bool,
) -> Result<Contents, Error> {
    let options = Options {
        keeps_invisible,
        is_picture: step_mesher::is_picture,
    };
    // Outlines take the longest, so that is where a cancelled run stops.
    let outline = |bodies: &[Bodies]| {
        (!executor.cancel.is_cancelled()).then(|| step_mesher::outline(bodies))?
    };
    let contents = formats::step::contents(index, options, outline);
    executor.unless_cancelled()?;
    Ok(contents?)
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
