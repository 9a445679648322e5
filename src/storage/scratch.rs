//! Room on the local disk for files in the making.
//!
//! Each process has a folder of its own and holds a lock on it. The system drops the lock however
//! the process ends, so the next one to start can tell what was left behind, and erases it.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use tempfile::TempDir;

pub struct Scratch {
    folder: TempDir,
    _lock: File,
}

impl Scratch {
    pub fn open(root: &Path) -> io::Result<Self> {
        fs::create_dir_all(root)?;
        // Keeps two processes that start together from erasing each other's new folder.
        let turn = File::open(root)?;
        turn.lock()?;
        for entry in fs::read_dir(root)? {
            let path = entry?.path();
            let abandoned = File::open(&path).is_ok_and(|folder| folder.try_lock().is_ok());
            if abandoned && let Err(error) = fs::remove_dir_all(&path) {
                tracing::warn!(?path, %error, "could not erase old scratch files");
            }
        }
        let folder = TempDir::with_prefix_in("process-", std::path::absolute(root)?)?;
        let lock = File::open(folder.path())?;
        lock.lock()?;
        Ok(Self {
            folder,
            _lock: lock,
        })
    }

    /// An empty folder that is erased when it is dropped.
    pub fn folder(&self) -> io::Result<TempDir> {
        TempDir::with_prefix_in("task-", self.folder.path())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opening_erases_only_what_nobody_holds() {
        let root = tempfile::tempdir().unwrap();
        let living = Scratch::open(root.path()).unwrap();
        let in_use = living.folder().unwrap();
        let abandoned = root.path().join("process-dead");
        fs::create_dir_all(abandoned.join("task-1")).unwrap();

        Scratch::open(root.path()).unwrap();

        assert!(in_use.path().exists());
        assert!(!abandoned.exists());
    }
}
