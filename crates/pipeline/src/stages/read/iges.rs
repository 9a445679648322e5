//! Reads IGES, through the kernel.

use formats::Unreadable;
use formats::iges::Entry;
use formats::step::Flaw;
use geometry::model::{Content, Schema, Unit};
use kernel::iges;

use super::file_model::{FileModel, Reading};
use super::omissions::{curves_warning, invisible_warning, unit_warning, unread_warning};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::Invisible;
use crate::report::Warning;
use crate::tasks::iges::{ReadIges, TidyIges};

const FORMAT: &str = "IGES";

pub fn read_iges(executor: &Executor, reading: &Reading) -> Result<FileModel, Error> {
    let size = reading.input.metadata().map_err(Unreadable::Io)?.len();
    let tidy = reading.scratch.join("tidy.igs");
    let task = TidyIges {
        input: reading.input.into(),
        output: tidy.clone().into(),
    };
    let directory = executor
        .call(&task, executor.limits.read_deadline)?
        .map_err(|(code, message)| Unreadable::relayed(&code, message))?;
    let read = |keeps_invisible: bool| -> Result<iges::Contents, Error> {
        let invisible = directory
            .entries
            .iter()
            .filter(|entry| entry.is_invisible() && !keeps_invisible);
        let options = iges::Options {
            scale: 1.0 / directory.model_scale,
            invisible: invisible.map(|entry| entry.number).collect(),
        };
        let task = ReadIges(tidy.clone().into(), options);
        executor
            .call(&task, executor.limits.read_deadline)?
            .map_err(refusal)
    };
    let is_empty =
        |contents: &iges::Contents| contents.assembly.placed_total(|part| part.faces) == 0;
    let mut contents = read(reading.params.invisible == Invisible::Keep)?;
    // A model that is hidden altogether is still the model.
    if is_empty(&contents) && !contents.tally.left_out.is_empty() {
        contents = read(true)?;
    }

    let (tally, entries) = (&contents.tally, directory.entries.iter().copied());
    let numbered = |numbers: &[u32]| -> Vec<Entry> {
        let entry = |number: &u32| {
            directory
                .entries
                .get(number.checked_sub(1)? as usize)
                .copied()
        };
        numbers.iter().filter_map(entry).collect()
    };
    let mut unreached = directory.entries.clone();
    unreached.retain(|entry| entry.is_material() && !tally.reached.contains(&entry.number));
    // What places surfaces has a higher type than they, and says more.
    unreached.sort_by_key(|entry| std::cmp::Reverse(entry.kind));
    let unread = numbered(&tally.unread)
        .into_iter()
        .filter(|entry| !entry.is_endless());
    let faults: Vec<String> = unread
        .chain(unreached)
        .map(|entry| format!("{entry} was not read whole"))
        .collect();
    if is_empty(&contents) {
        let damaged = |fault| Unreadable::damaged(FORMAT, fault);
        return Err(faults
            .into_iter()
            .next()
            .map_or(Unreadable::NoFaces(FORMAT), damaged)
            .into());
    }
    let damage = faults.first().map(|fault| {
        let message = format!(
            "not all of the file could be read, so faces may be untrimmed or missing; export it again, as STEP if you can. Fault 1 of {}: {fault}",
            faults.len()
        );
        Warning::new("damaged_file", None, message)
    });
    let cable = numbered(&tally.faceless)
        .into_iter()
        .find(|entry| entry.is_curve());
    let cable = Vec::from_iter(cable.map(|entry| {
        format!("{entry} is a curve in a subfigure without faces, and may be a cable")
    }));
    let named = |entries: Vec<Entry>| Vec::from_iter(entries.iter().map(Entry::to_string));
    let unit = Unit::of(contents.unit_millimetres).unwrap_or(Unit::Mm);
    let warnings = [
        damage,
        unread_warning(&cable),
        invisible_warning(&named(numbered(&tally.left_out))),
        curves_warning(&named(entries.filter(|entry| entry.is_wire()).collect())),
        (!directory.states_unit).then(|| unit_warning(unit, "export it again with its unit")),
    ];
    let mut assembly = contents.assembly;
    for product in &mut assembly.products {
        if let Content::Part(part) = &mut product.content {
            part.uncertainty =
                directory.resolution * contents.unit_millimetres / directory.model_scale;
        }
    }
    Ok(FileModel {
        unit,
        states_unit: true,
        assembly,
        schema: Schema::Ap214,
        bytes: size,
        external: Vec::new(),
        missing: faults.into_iter().take(1).chain(cable).collect(),
        warnings: warnings.into_iter().flatten().collect(),
    })
}

fn refusal(fault: iges::Fault) -> Error {
    match fault {
        iges::Fault::Unparsed => Unreadable::damaged(FORMAT, "it does not parse").into(),
        iges::Fault::ContainsItself(name) => Flaw::ContainsItself(name).into(),
        iges::Fault::TooDeep => Flaw::TooDeep.into(),
        iges::Fault::TooManyProducts(most) => Error::TooManyComponents(most),
        iges::Fault::Kernel(message) => Unreadable::damaged(FORMAT, message).into(),
    }
}
