//! Reads STEP.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::read::Model;
use super::task::Task;
use super::{Cancel, Engine, Error, Warning};
use crate::formats::{self, Detected, Unreadable};
use crate::kernel::{self, step};
use crate::model::{Assembly, Schema};

impl Engine {
    pub(super) fn read_step(&self, input: &Path, cancel: &Cancel) -> Result<Model, Error> {
        let schema = schema_of(input).map_err(Unreadable::Io)?;
        let bytes = input.metadata().map_err(Unreadable::Io)?.len();
        let (contents, is_encoding_guessed) = self
            .call(&Read(input.into()), self.limits.read_deadline, cancel)
            .map_err(|error| self.explained(error, input, cancel))?;
        let step::Contents {
            assembly,
            unit,
            external_files,
            faults,
        } = contents.ok_or(Error::Malformed)?;

        let is_hollow = |product: &crate::model::Product| {
            product.instances().is_empty() && product.part().is_none_or(|part| part.faces == 0)
        };
        if let Some(file) = external_files
            .first()
            .filter(|_| assembly.products.iter().any(is_hollow))
        {
            return Err(Error::ExternalParts(file.clone()));
        }
        if assembly.placed_total(|part| part.faces) == 0 {
            return Err(faults
                .first()
                .cloned()
                .map_or(Error::NoGeometry, Error::Damaged));
        }
        let warnings = [
            damage_warning(&faults),
            encoding_warning(&assembly).filter(|_| is_encoding_guessed),
        ];
        Ok(Model {
            assembly,
            schema,
            unit,
            bytes,
            warnings: warnings.into_iter().flatten().collect(),
        })
    }

    /// The kernel crashes on some damaged files, and then it is the damage that the user must hear of.
    fn explained(&self, error: Error, input: &Path, cancel: &Cancel) -> Error {
        if !["kernel_crashed", "kernel_error"].contains(&error.code()) {
            return error;
        }
        match self.call(&FindFault(input.into()), self.limits.read_deadline, cancel) {
            Ok(Some(fault)) => Error::Damaged(fault),
            Err(other) if other.is_cancelled() => other,
            _ => error,
        }
    }
}

/// AP214 where the header names none that we write.
fn schema_of(path: &Path) -> io::Result<Schema> {
    const HEADER_STATEMENTS: usize = 100;
    for statement in BufReader::new(File::open(path)?)
        .split(b';')
        .take(HEADER_STATEMENTS)
    {
        let text = String::from_utf8_lossy(&statement?).to_ascii_uppercase();
        if text.contains("FILE_SCHEMA") && text.contains("AP242") {
            return Ok(Schema::Ap242);
        } else if text.contains("FILE_SCHEMA")
            && (text.contains("CONFIG_CONTROL_DESIGN") || text.contains("AP203"))
        {
            return Ok(Schema::Ap203);
        }
    }
    Ok(Schema::Ap214)
}

fn damage_warning(faults: &[String]) -> Option<Warning> {
    let message = format!(
        "the file is damaged, so parts or faces may be missing from the result; export it again. Fault 1 of {}: {}",
        faults.len(),
        faults.first()?
    );
    Some(Warning::new("damaged_file", None, message))
}

fn encoding_warning(assembly: &Assembly) -> Option<Warning> {
    let mut names = assembly.products.iter().flat_map(|product| {
        product
            .instances()
            .iter()
            .map(|each| &each.name)
            .chain([&product.name])
    });
    let message = format!(
        "the file has text that is not UTF-8, so names such as {:?} may be misread; if they are, save it as UTF-8",
        names.find(|name| !name.is_ascii())?
    );
    Some(Warning::new("encoding_guessed", None, message))
}

fn encoding_of(path: &Path) -> kernel::Result<Detected> {
    File::open(path)
        .and_then(|file| formats::detect_encoding(BufReader::new(file)))
        .map_err(|error| kernel::Error(error.to_string()))
}

#[derive(Deserialize, Serialize)]
pub struct Read(OsString);

impl Task for Read {
    /// With whether its encoding had to be guessed.
    type Reply = (Option<step::Contents>, bool);
    const DOING: &'static str = "reading the file";

    fn run(self) -> kernel::Result<Self::Reply> {
        let path = Path::new(&self.0);
        let detected = encoding_of(path)?;
        Ok((step::read_as(path, detected.encoding)?, detected.is_a_guess))
    }
}

#[derive(Deserialize, Serialize)]
pub struct FindFault(OsString);

impl Task for FindFault {
    type Reply = Option<String>;
    const DOING: &'static str = "looking for damage in the file";

    fn run(self) -> kernel::Result<Self::Reply> {
        let path = Path::new(&self.0);
        Ok(step::faults(path, encoding_of(path)?.encoding)?
            .into_iter()
            .next())
    }
}
