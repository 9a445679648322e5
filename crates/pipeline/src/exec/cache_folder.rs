//! A cache in a folder, with a file for each entry. Several runs may share it.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::cache::{CacheKey, CacheStore};

pub struct CacheFolder(PathBuf);

impl CacheFolder {
    /// Makes the folder, and fails unless it can be written to.
    pub fn open(path: &Path) -> io::Result<Self> {
        fs::create_dir_all(path)?;
        tempfile::tempfile_in(path)?;
        Ok(Self(path.into()))
    }

    fn path(&self, key: CacheKey) -> PathBuf {
        self.0.join(key.to_string())
    }
}

impl CacheStore for CacheFolder {
    fn get(&self, key: CacheKey) -> Option<Vec<u8>> {
        fs::read(self.path(key)).ok()
    }

    /// It is not synced: what a power cut spoils fails its checksum, and is made again.
    fn put(&self, key: CacheKey, entry: &[u8]) {
        let stored = tempfile::NamedTempFile::new_in(&self.0).and_then(|mut file| {
            file.write_all(entry)?;
            Ok(file.persist(self.path(key))?)
        });
        if let Err(error) = stored {
            tracing::warn!(%error, "a cache entry was not stored");
        }
    }
}
