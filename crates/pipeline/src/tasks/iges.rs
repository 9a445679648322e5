//! Reads and writes IGES.

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use formats::CodePage;
use formats::step::MOST_LEVELS;
use geometry::model::{Assembly, Unit};
use kernel::iges;
use serde::{Deserialize, Serialize};

use crate::exec::Task;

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
