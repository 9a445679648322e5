//! What a store in a folder needs beyond the object store's interface.

use std::path::Path;
use std::time::SystemTime;
use std::{fs, io};

/// Erases the files that a crash left half-written before `cutoff`. The store names them `KEY#N`
/// until they are whole, and does not list them.
pub fn discard_unfinished(folder: &Path, cutoff: SystemTime) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name();
        let suffix = name.to_str().and_then(|name| name.rsplit_once('#'));
        let is_unfinished = suffix.is_some_and(|(_, number)| number.parse::<u64>().is_ok());
        let tidy = || {
            if entry.file_type()?.is_dir() {
                discard_unfinished(&entry.path(), cutoff)
            } else if is_unfinished && entry.metadata()?.modified()? < cutoff {
                fs::remove_file(entry.path())
            } else {
                Ok(())
            }
        };
        unless_gone(tidy())?;
    }
    Ok(())
}

pub fn unless_gone(outcome: io::Result<()>) -> io::Result<()> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        outcome => outcome,
    }
}
