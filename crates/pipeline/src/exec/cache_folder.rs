//! A cache in a folder, with a file for each entry. Several runs may share it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use super::cache::{CacheKey, CacheStore};

/// A full cache is cut down to this share of its limit, so that not every entry costs a listing.
const AFTER_TRIMMING: f64 = 0.9;

pub struct CacheFolder {
    folder: PathBuf,
    most_bytes: u64,
    /// As last listed, and what this run has added since.
    bytes: Mutex<u64>,
}

impl CacheFolder {
    /// Makes the folder, and fails unless it can be written to.
    pub fn open(folder: &Path, most_bytes: u64) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        tempfile::tempfile_in(folder)?;
        Ok(Self {
            folder: folder.into(),
            most_bytes,
            bytes: Mutex::new(trim(folder, most_bytes)?),
        })
    }

    fn path(&self, key: CacheKey) -> PathBuf {
        self.folder.join(key.to_string())
    }

    /// It is not synced: what a power cut spoils fails its checksum, and is made again.
    fn store(&self, key: CacheKey, entry: &[u8]) -> io::Result<()> {
        let size = entry.len() as u64;
        let room = (self.most_bytes.checked_sub(size)).ok_or(io::ErrorKind::FileTooLarge)?;
        let mut bytes = self.bytes.lock().unwrap_or_else(PoisonError::into_inner);
        if *bytes > room {
            *bytes = trim(&self.folder, (AFTER_TRIMMING * room as f64) as u64)?;
        }
        let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
        file.write_all(entry)?;
        file.persist(self.path(key))?
            .set_modified(SystemTime::now())?;
        *bytes += size;
        Ok(())
    }
}

impl CacheStore for CacheFolder {
    fn get(&self, key: CacheKey) -> Option<Vec<u8>> {
        let path = self.path(key);
        // Where that fails, as on another user's file, the entry only goes sooner.
        let _ = File::open(&path).ok()?.set_modified(SystemTime::now());
        fs::read(path).ok()
    }

    fn put(&self, key: CacheKey, entry: &[u8]) {
        if let Err(error) = self.store(key, entry) {
            tracing::warn!(%error, "a cache entry was not stored");
        }
    }
}

/// Erases the entries that were used longest ago, and no other file. Gives the bytes that are left.
fn trim(folder: &Path, most_bytes: u64) -> io::Result<u64> {
    let entry = |file: fs::DirEntry| {
        CacheKey::is_name(file.file_name().to_str()?).then_some(())?;
        let about = file.metadata().ok().filter(fs::Metadata::is_file)?;
        Some((about.modified().ok()?, about.len(), file.path()))
    };
    let mut entries = Vec::from_iter(fs::read_dir(folder)?.flatten().filter_map(entry));
    entries.sort();
    let mut bytes: u64 = entries.iter().map(|(_, size, _)| size).sum();
    for (_, size, path) in entries {
        if bytes <= most_bytes {
            break;
        }
        match fs::remove_file(path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => bytes -= size,
        }
    }
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_cache_loses_what_was_used_longest_ago_and_no_other_file() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("notes.txt"), [0; 5000]).unwrap();
        let cache = CacheFolder::open(folder.path(), 350).unwrap();
        let held =
            |cache: &CacheFolder| [0, 1, 2, 3, 4].map(|key| cache.path(CacheKey(key)).exists());
        (0..3).for_each(|key| cache.put(CacheKey(key), &[0; 100]));
        cache.get(CacheKey(0)).unwrap();

        cache.put(CacheKey(3), &[0; 100]);
        cache.put(CacheKey(4), &[0; 351]);

        assert_eq!(held(&cache), [true, false, true, true, false]);
        let smaller = CacheFolder::open(folder.path(), 100).unwrap();
        assert_eq!(held(&smaller), [false, false, false, true, false]);
        assert!(folder.path().join("notes.txt").exists());
    }
}
