//! Reads and writes IGES.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::BufWriter;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::read::{Model, Reading};

use super::task::Task;
use super::write::{Style, Written, new_file};
use super::{Cancel, CrossCheck, Engine, Error, Warning};
use formats::step::{Flaw, MOST_LEVELS};
use formats::{CodePage, Unreadable};
use geometry::model::{Assembly, Schema, Unit};
use kernel::iges;

const FORMAT: &str = "IGES";

impl Engine {
    pub(super) fn read_iges(&self, reading: &Reading) -> Result<Model, Error> {
        let (tidy, bytes) = (
            reading.scratch.join("tidy.igs"),
            fs::read(reading.input).map_err(Unreadable::Io)?,
        );
        formats::iges::tidy(&bytes, &mut BufWriter::new(File::create(&tidy)?))?;
        let size = bytes.len() as u64;
        drop(bytes);
        let contents = self
            .call(
                &ReadIges(tidy.into()),
                self.limits.read_deadline,
                reading.cancel,
            )?
            .map_err(refusal)?;
        let unread = contents.unread.first().map(|(kind, line)| {
            format!("the entity of type {kind} at directory line {line} gave no shape")
        });
        if contents.assembly.placed_total(|part| part.faces) == 0 {
            let damaged = |fault| Unreadable::damaged(FORMAT, fault);
            return Err(unread.map_or(Unreadable::NoFaces(FORMAT), damaged).into());
        }
        let warning = unread.map(|fault| {
            let message = format!(
                "not all of the file could be read, so faces may be untrimmed or missing; export it again, as STEP if you can. Fault 1 of {}: {fault}",
                contents.unread.len()
            );
            Warning::new("damaged_file", None, message)
        });
        Ok(Model {
            unit: Unit::of(contents.unit_millimetres).unwrap_or(Unit::Mm),
            assembly: contents.assembly,
            schema: Schema::Ap214,
            bytes: size,
            external: Vec::new(),
            warnings: warning.into_iter().collect(),
        })
    }

    pub(super) fn write_iges(
        &self,
        assembly: Assembly,
        style: Style,
        scratch: &Path,
        cancel: &Cancel,
    ) -> Result<(Written, Vec<Warning>), Error> {
        let path = new_file(scratch)?;
        let task = WriteIges {
            assembly,
            unit: style.unit,
            title: style.title.into(),
            path: path.clone().into(),
        };
        let unsound = self.call(&task, self.limits.read_deadline, cancel)?;
        let warning = |name: &String| {
            let message =
                format!("a solid of {name:?} does not read back valid from IGES; ask for STEP");
            Warning::new("invalid_when_read", None, message)
        };
        Ok((
            Written::of(path, &task.assembly)?,
            unsound.iter().map(warning).collect(),
        ))
    }
}

/// The second reader takes only STEP, so the faces are counted in the file's directory.
pub fn cross_check(written: &Written) -> Result<CrossCheck, Error> {
    let faces_read = formats::iges::count_faces(&fs::read(written.path())?);
    Ok(CrossCheck {
        reader: "the IGES directory".into(),
        faces_written: written.distinct_faces,
        faces_read,
        agrees: faces_read == written.distinct_faces,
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

#[derive(Deserialize, Serialize)]
pub struct ReadIges(OsString);

impl Task for ReadIges {
    type Reply = Result<iges::Contents, iges::Fault>;
    const DOING: &'static str = "reading the IGES file";

    fn run(self) -> kernel::Result<Self::Reply> {
        let text = fs::read(&self.0).map_err(|error| kernel::Error(error.to_string()))?;
        let code_page = CodePage::of(
            text.split(|byte| b",;\n".contains(byte))
                .filter(|field| !field.is_ascii()),
        );
        drop(text);
        Ok(iges::read(Path::new(&self.0), MOST_LEVELS, &|name| {
            code_page.decode(name)
        }))
    }
}

#[derive(Deserialize, Serialize)]
pub struct WriteIges {
    assembly: Assembly,
    unit: Unit,
    title: String,
    path: OsString,
}

impl Task for WriteIges {
    type Reply = Vec<String>;
    const DOING: &'static str = "writing the result as IGES";

    fn run(self) -> kernel::Result<Vec<String>> {
        iges::write(
            Path::new(&self.path),
            &self.assembly,
            self.unit,
            &self.title,
        )
    }
}
