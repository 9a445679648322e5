//! Uploads and results, in an object store. Keys are made by the program, never from users' text.

use std::error::Error;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use bytes::Bytes;
use futures_util::stream::BoxStream;
use futures_util::{StreamExt, TryStreamExt};
use object_store::buffered::BufWriter;
use object_store::local::LocalFileSystem;
use object_store::path::Path as Key;
use object_store::{GetOptions, GetResultPayload, ObjectStore, ObjectStoreExt};
use tokio::fs::File;
use tokio::io::{AsyncWriteExt, BufReader};
use tokio::task::spawn_blocking;
use tokio_util::io::StreamReader;

use super::{StorageLocation, folder, s3};

/// With [`PARTS_IN_FLIGHT`], this bounds the memory that storing a file of any size takes. S3
/// allows no smaller parts; a folder does.
const PART_BYTES: usize = 5 << 20;
const FOLDER_PART_BYTES: usize = 1 << 20;
const PARTS_IN_FLIGHT: usize = 2;
const READ_BYTES: usize = 256 << 10;

#[derive(Clone)]
pub struct Blobs {
    store: Arc<dyn ObjectStore>,
    /// If the store is one.
    folder: Option<PathBuf>,
}

/// A blob on its way to a client.
pub struct Download {
    pub bytes: u64,
    pub stream: BoxStream<'static, io::Result<Bytes>>,
}

impl Download {
    pub fn of(content: impl Into<Bytes>) -> Self {
        let content = content.into();
        Self {
            bytes: content.len() as u64,
            stream: futures_util::stream::iter([Ok(content)]).boxed(),
        }
    }

    pub fn followed_by(self, next: Self) -> Self {
        Self {
            bytes: self.bytes + next.bytes,
            stream: self.stream.chain(next.stream).boxed(),
        }
    }

    pub async fn into_bytes(self) -> io::Result<Vec<u8>> {
        Ok(self.stream.try_collect::<Vec<_>>().await?.concat())
    }
}

impl Blobs {
    pub fn open(location: &StorageLocation) -> io::Result<Self> {
        Ok(match location {
            StorageLocation::Folder(folder) => {
                std::fs::create_dir_all(folder)?;
                Self {
                    store: Arc::new(LocalFileSystem::new_with_prefix(folder)?.with_fsync(true)),
                    folder: Some(folder.clone()),
                }
            }
            StorageLocation::S3 {
                bucket,
                prefix,
                use_role,
            } => Self {
                store: Arc::new(s3::open(bucket, prefix, *use_role)?),
                folder: None,
            },
        })
    }

    /// Stores a copy of `file`. When this returns the blob is whole and durable.
    pub async fn put(&self, key: &str, file: &Path) -> io::Result<()> {
        let mut reader = BufReader::with_capacity(READ_BYTES, File::open(file).await?);
        let part_bytes = match self.folder {
            Some(_) => FOLDER_PART_BYTES,
            None => PART_BYTES,
        };
        let mut writer = BufWriter::with_capacity(self.store.clone(), key.into(), part_bytes)
            .with_max_concurrency(PARTS_IN_FLIGHT);
        if let Err(error) = tokio::io::copy_buf(&mut reader, &mut writer).await {
            if let Err(error) = writer.abort().await {
                tracing::warn!(file = key, %error, "could not erase the parts of a file");
            }
            return Err(with_root_kind(error));
        }
        writer.shutdown().await.map_err(with_root_kind)
    }

    pub async fn put_note(&self, key: &str, text: &str) -> io::Result<()> {
        self.store.put(&key.into(), text.to_owned().into()).await?;
        Ok(())
    }

    /// What [`Self::put_note`] has stored, if anything.
    pub async fn note(&self, key: &str) -> io::Result<Option<String>> {
        match self.store.get(&key.into()).await {
            Err(object_store::Error::NotFound { .. }) => Ok(None),
            found => Ok(Some(String::from_utf8_lossy(&found?.bytes().await?).into())),
        }
    }

    pub async fn size(&self, key: &str) -> io::Result<u64> {
        Ok(self.store.head(&key.into()).await?.size)
    }

    /// Some bytes of a blob; fewer where it ends before the range does.
    pub async fn download_range(&self, key: &str, range: Range<u64>) -> io::Result<Download> {
        let options = GetOptions::new().with_range(Some(range));
        let blob = self.store.get_opts(&key.into(), options).await?;
        Ok(Download {
            bytes: blob.range.end - blob.range.start,
            stream: blob.into_stream().err_into().boxed(),
        })
    }

    pub async fn download(&self, key: &str) -> io::Result<Download> {
        let blob = self.store.get(&key.into()).await?;
        Ok(Download {
            bytes: blob.meta.size,
            stream: blob.into_stream().err_into().boxed(),
        })
    }

    /// A path at which the kernel can read the blob: its own, or that of a copy in `folder`.
    pub async fn local_path(&self, key: &str, folder: &Path) -> io::Result<PathBuf> {
        match self.store.get(&key.into()).await?.payload {
            GetResultPayload::File(_, path) => Ok(path),
            GetResultPayload::Stream(stream) => {
                let path = folder.join(key.replace('/', "-"));
                let mut file = File::create(&path).await?;
                tokio::io::copy_buf(&mut StreamReader::new(stream), &mut file).await?;
                Ok(path)
            }
        }
    }

    /// The keys of the blobs that were written before `cutoff`.
    pub fn older_than(&self, cutoff: SystemTime) -> BoxStream<'static, io::Result<String>> {
        self.store
            .list(None)
            .try_filter(move |blob| {
                std::future::ready(SystemTime::from(blob.last_modified) < cutoff)
            })
            .map_ok(|blob| blob.location.into())
            .err_into()
            .boxed()
    }

    /// Erases a blob, or with a slash at the end every blob below it. That there is none is no fault.
    pub async fn erase(&self, key: &str) -> io::Result<()> {
        let erase_one =
            async |key: Key| folder::unless_gone(self.store.delete(&key).await.map_err(Into::into));
        match (key.strip_suffix('/'), &self.folder) {
            (None, _) => erase_one(key.into()).await,
            (Some(prefix), Some(root)) => {
                folder::unless_gone(tokio::fs::remove_dir_all(root.join(prefix)).await)
            }
            (Some(prefix), None) => {
                let blobs: Vec<_> = self.store.list(Some(&prefix.into())).try_collect().await?;
                // One that stays must not keep the others.
                let mut outcome = Ok(());
                for blob in blobs {
                    outcome = outcome.and(erase_one(blob.location).await);
                }
                outcome
            }
        }
    }

    /// Erases what a crash left half-written before `cutoff`. In S3, a lifecycle rule has to.
    pub async fn discard_unfinished(&self, cutoff: SystemTime) -> io::Result<()> {
        let Some(root) = self.folder.clone() else {
            return Ok(());
        };
        spawn_blocking(move || folder::discard_unfinished(&root, cutoff)).await?
    }

    /// Fails unless the store takes a write. All probes use one key, so that those which are cut
    /// short leave no more than one file.
    pub async fn probe(&self) -> io::Result<()> {
        const KEY: &str = "probes/ready";
        self.put_note(KEY, "ok").await?;
        if let Err(error) = self.erase(KEY).await {
            tracing::warn!(file = KEY, %error, "could not erase a file");
        }
        Ok(())
    }
}

/// The store reports a full disk as `Other`, with the system's error somewhere beneath.
fn with_root_kind(error: io::Error) -> io::Error {
    let causes = std::iter::successors(error.source(), |&cause| cause.source());
    let root = causes.filter_map(|cause| cause.downcast_ref::<io::Error>());
    match root.last().map(io::Error::kind) {
        Some(kind) if kind != io::ErrorKind::NotFound => io::Error::new(kind, error),
        _ => error,
    }
}

#[cfg(test)]
mod tests {
    use object_store::memory::InMemory;

    use super::*;

    #[tokio::test]
    async fn a_blob_of_several_parts_comes_back_whole_from_a_folder_or_a_stream() {
        let folder = tempfile::tempdir().unwrap();
        let content: Vec<u8> = (0..2 * PART_BYTES + 7).map(|at| (at % 251) as u8).collect();
        let file = folder.path().join("upload");
        std::fs::write(&file, &content).unwrap();
        let streaming = Blobs {
            store: Arc::new(InMemory::new()),
            folder: None,
        };
        for blobs in [
            Blobs::open(&StorageLocation::Folder(folder.path().join("blobs"))).unwrap(),
            streaming,
        ] {
            blobs.put("models/a", &file).await.unwrap();
            let path = blobs.local_path("models/a", folder.path()).await.unwrap();
            assert!(std::fs::read(path).unwrap() == content);
            blobs.erase("models/a").await.unwrap();
            let missing = blobs.download("models/a").await.err().unwrap();
            assert_eq!(missing.kind(), io::ErrorKind::NotFound);
        }
    }
}
