//! Reads and writes IGES.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::BufWriter;
use std::path::Path;

use formats::iges::Directory;
use formats::step::MOST_LEVELS;
use formats::{CodePage, Unreadable};
use geometry::model::{Assembly, Unit};
use kernel::iges;
use serde::{Deserialize, Serialize};

use crate::exec::Task;

/// Writes a file again in the one form that the kernel reads.
#[derive(Deserialize, Serialize)]
pub struct TidyIges {
    pub input: OsString,
    pub output: OsString,
}

impl Task for TidyIges {
    /// A refusal is its code and its message.
    type Reply = Result<Directory, (String, String)>;
    const DOING: &'static str = "tidying the IGES file";

    fn run(self) -> kernel::Result<Self::Reply> {
        let tidy = || -> Result<Directory, Unreadable> {
            let mut out = BufWriter::new(File::create(&self.output)?);
            formats::iges::tidy(&fs::read(&self.input)?, &mut out)?;
            out.into_inner().map_err(|error| error.into_error())?;
            Ok(Directory::of(&fs::read(&self.output)?))
        };
        match tidy() {
            Err(Unreadable::Io(error)) => Err(kernel::Error(error.to_string())),
            outcome => Ok(outcome.map_err(|cause| (cause.code().into(), cause.to_string()))),
        }
    }
}

#[derive(Deserialize, Serialize)]
pub struct ReadIges(pub OsString, pub iges::Options);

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
        Ok(iges::read(
            Path::new(&self.0),
            &self.1,
            MOST_LEVELS,
            &|name| code_page.decode(name),
        ))
    }
}

#[derive(Deserialize, Serialize)]
pub struct WriteIges {
    pub assembly: Assembly,
    pub unit: Unit,
    pub title: String,
    pub path: OsString,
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
