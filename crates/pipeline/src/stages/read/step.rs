//! Reads STEP: the tree and each part's entities, without the kernel.

use formats::Unreadable;
use formats::step::Contents;
use geometry::model::{Assembly, Unit};

use super::file_model::{FileModel, Reading};
use super::mesh::read_tessellated;
use super::omissions::{
    curves_warning, invisible_warning, properties_warning, stray_warning, unit_warning,
    unread_warning,
};
use crate::error::Error;
use crate::exec::{Executor, again_if_crashed};
use crate::params::Invisible;
use crate::report::Warning;
use crate::tasks::read_step::ReadStep;

/// Indexing takes up to so many times the file in memory. Refusing at once says more than a crash would.
const MEMORY_PER_BYTE: u64 = 4;
/// Enough to say what a file lacks.
const MOST_NAMED: usize = 20;

pub fn read_step(executor: &Executor, reading: &Reading) -> Result<FileModel, Error> {
    let Reading {
        input, is_result, ..
    } = *reading;
    let most = executor.limits.memory_bytes / MEMORY_PER_BYTE;
    let bytes = input.metadata().map_err(Unreadable::Io)?.len();
    if bytes > most {
        return Err(Unreadable::BeyondMemory(most >> 20).into());
    }
    let read = |keeps_invisible| {
        let task = ReadStep {
            path: input.into(),
            keeps_labels: is_result,
            keeps_invisible,
            assumed_unit: reading.params.unit.unwrap_or(Unit::Mm),
        };
        let call = || executor.call(&task, executor.limits.read_deadline);
        Ok::<_, Error>(again_if_crashed(call)??)
    };
    let mut file = read(reading.params.invisible == Invisible::Keep)?;
    let (schema, faults) = (file.schema, std::mem::take(&mut file.faults));
    let mut contents = file.into_contents();
    let mut boxed = read_tessellated(executor, &mut contents.assembly)?;
    let is_empty = |contents: &Contents| {
        contents.external.is_empty() && contents.assembly.placed_total(|part| part.faces) == 0
    };
    // A model that is hidden altogether is still the model.
    if is_empty(&contents) && !contents.omissions.invisible.is_empty() {
        contents = read(true)?.into_contents();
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
        (contents.guessed_encoding).and_then(|encoding| encoding_warning(&assembly, &encoding)),
    ];
    let damage = faults
        .first()
        .map(|fault| format!("the file is damaged: {fault}"));
    Ok(FileModel {
        assembly,
        schema,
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
