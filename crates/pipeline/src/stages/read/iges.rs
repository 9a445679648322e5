//! Reads IGES, through the kernel.

use std::fs::{self, File};
use std::io::BufWriter;

use formats::Unreadable;
use formats::step::Flaw;
use geometry::model::{Schema, Unit};
use kernel::iges;

use super::file_model::{FileModel, Reading};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;
use crate::tasks::iges::ReadIges;

const FORMAT: &str = "IGES";

pub fn read_iges(executor: &Executor, reading: &Reading) -> Result<FileModel, Error> {
    let (tidy, bytes) = (
        reading.scratch.join("tidy.igs"),
        fs::read(reading.input).map_err(Unreadable::Io)?,
    );
    formats::iges::tidy(&bytes, &mut BufWriter::new(File::create(&tidy)?))?;
    let size = bytes.len() as u64;
    drop(bytes);
    let contents = executor
        .call(&ReadIges(tidy.into()), executor.limits.read_deadline)?
        .map_err(refusal)?;
    let unread = contents.unread.first().map(|(kind, line)| {
        format!("the entity of type {kind} at directory line {line} gave no shape")
    });
    if contents.assembly.placed_total(|part| part.faces) == 0 {
        let damaged = |fault| Unreadable::damaged(FORMAT, fault);
        return Err(unread.map_or(Unreadable::NoFaces(FORMAT), damaged).into());
    }
    let warning = unread.as_ref().map(|fault| {
        let message = format!(
            "not all of the file could be read, so faces may be untrimmed or missing; export it again, as STEP if you can. Fault 1 of {}: {fault}",
            contents.unread.len()
        );
        Warning::new("damaged_file", None, message)
    });
    Ok(FileModel {
        unit: Unit::of(contents.unit_millimetres).unwrap_or(Unit::Mm),
        assembly: contents.assembly,
        schema: Schema::Ap214,
        bytes: size,
        external: Vec::new(),
        missing: unread.into_iter().collect(),
        warnings: warning.into_iter().collect(),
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
