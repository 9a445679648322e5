//! A file on its way in. It goes to disk piece by piece, and is gone again if it is dropped.

use std::path::PathBuf;

use sha2::{Digest, Sha256};
use tempfile::TempDir;
use tokio::fs::File;
use tokio::io::{AsyncWriteExt, BufWriter};

use super::{Error, Queue};

const BUFFER_BYTES: usize = 256 << 10;
/// Leaves room for a suffix within the 255 bytes that file systems allow.
const MAX_NAME_BYTES: usize = 200;
const FILE_NAME: &str = "upload";

pub struct UploadWriter {
    name: String,
    folder: TempDir,
    file: BufWriter<File>,
    hash: Sha256,
}

/// A whole file in a format that the pipeline reads.
pub struct Upload {
    pub(super) name: String,
    pub(super) sha256: String,
    folder: TempDir,
}

impl Queue {
    /// Starts an upload. `name` is what the client calls the file; it never becomes a path.
    pub async fn begin_upload(&self, name: &str) -> Result<UploadWriter, Error> {
        let folder = self.scratch.folder()?;
        let file = File::create(folder.path().join(FILE_NAME)).await?;
        Ok(UploadWriter {
            name: plain_name(name),
            folder,
            file: BufWriter::with_capacity(BUFFER_BYTES, file),
            hash: Sha256::new(),
        })
    }
}

impl UploadWriter {
    pub async fn write(&mut self, piece: &[u8]) -> Result<(), Error> {
        self.hash.update(piece);
        Ok(self.file.write_all(piece).await?)
    }

    /// Refuses a file that is empty, cut off or of an unknown format.
    pub async fn finish(mut self) -> Result<Upload, Error> {
        self.file.flush().await?;
        let upload = Upload {
            name: self.name,
            sha256: hex::encode(self.hash.finalize()),
            folder: self.folder,
        };
        let path = upload.path();
        tokio::task::spawn_blocking(move || pipeline::recognise(&path)).await??;
        Ok(upload)
    }
}

impl Upload {
    pub(super) fn path(&self) -> PathBuf {
        self.folder.path().join(FILE_NAME)
    }
}

/// The name without folders or control characters, of a length that a client can save.
fn plain_name(name: &str) -> String {
    let file = name.rsplit(['/', '\\']).next().unwrap_or_default();
    let file = file.replace(char::is_control, "");
    let file = file.trim().trim_start_matches('.');
    match &file[..file.floor_char_boundary(MAX_NAME_BYTES)] {
        "" => "model.step".into(),
        file => file.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lose_folders_and_control_characters() {
        assert_eq!(plain_name("../../flügel 2.stp"), "flügel 2.stp");
        assert_eq!(plain_name("C:\\cad\\a\r\nb.step"), "ab.step");
        assert_eq!(plain_name(".."), "model.step");
        assert_eq!(plain_name(&"€".repeat(100)), "€".repeat(66));
    }
}
