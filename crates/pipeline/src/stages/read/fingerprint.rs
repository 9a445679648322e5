//! Tells exactly which file a job was given.

use std::fs::File;
use std::io::{BufRead, BufReader};

use formats::Unreadable;
use sha2::{Digest, Sha256};

use super::file_model::Reading;
use crate::error::Error;
use crate::exec::Executor;
use crate::report::SourceFile;

pub fn fingerprint(executor: &Executor, reading: &Reading) -> Result<SourceFile, Error> {
    let file = File::open(reading.input).map_err(Unreadable::Io)?;
    let (mut file, mut hash) = (BufReader::with_capacity(1 << 20, file), Sha256::new());
    while let chunk @ [_, ..] = file.fill_buf().map_err(Unreadable::Io)? {
        executor.unless_cancelled()?;
        let length = chunk.len();
        hash.update(chunk);
        file.consume(length);
    }
    Ok(SourceFile {
        name: reading.name.into(),
        sha256: hex::encode(hash.finalize()),
    })
}
