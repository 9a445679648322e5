//! Uploads and results, in an object store. Keys are made by the program, never from users' text.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bytes::Bytes;
use futures_util::stream::BoxStream;
use futures_util::{StreamExt, TryStreamExt};
use object_store::buffered::BufWriter;
use object_store::local::LocalFileSystem;
use object_store::{GetResultPayload, ObjectStore, ObjectStoreExt};
use tokio::fs::File;
use tokio::io::{AsyncWriteExt, BufReader};
use tokio_util::io::StreamReader;

/// With [`PARTS_IN_FLIGHT`], this bounds the memory that storing a file of any size takes.
const PART_BYTES: usize = 5 << 20;
const PARTS_IN_FLIGHT: usize = 2;
const READ_BYTES: usize = 256 << 10;

#[derive(Clone)]
pub struct Blobs {
    store: Arc<dyn ObjectStore>,
}

/// A blob on its way to a client.
pub struct Download {
    pub bytes: u64,
    pub stream: BoxStream<'static, io::Result<Bytes>>,
}

impl Blobs {
    pub fn in_folder(folder: &Path) -> io::Result<Self> {
        std::fs::create_dir_all(folder)?;
        let store = Arc::new(LocalFileSystem::new_with_prefix(folder)?.with_fsync(true));
        Ok(Self { store })
    }

    /// Stores a copy of `file`. When this returns the blob is whole and durable.
    pub async fn put(&self, key: &str, file: &Path) -> io::Result<()> {
        let mut reader = BufReader::with_capacity(READ_BYTES, File::open(file).await?);
        let mut writer = BufWriter::with_capacity(self.store.clone(), key.into(), PART_BYTES)
            .with_max_concurrency(PARTS_IN_FLIGHT);
        if let Err(error) = tokio::io::copy_buf(&mut reader, &mut writer).await {
            writer.abort().await?;
            return Err(error);
        }
        writer.shutdown().await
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
                let path = folder.join("input");
                let mut file = File::create(&path).await?;
                tokio::io::copy_buf(&mut StreamReader::new(stream), &mut file).await?;
                Ok(path)
            }
        }
    }

    /// Erases a blob that no row names any more. A failure only wastes space, so it is just logged.
    pub async fn discard(&self, key: &str) {
        match self.store.delete(&key.into()).await {
            Ok(()) | Err(object_store::Error::NotFound { .. }) => {}
            Err(error) => tracing::warn!(key, %error, "could not erase a file"),
        }
    }

    /// Fails unless the store takes a write.
    pub async fn probe(&self) -> io::Result<()> {
        let key = format!("probes/{}", uuid::Uuid::new_v4());
        self.store.put(&key.as_str().into(), "ok".into()).await?;
        self.discard(&key).await;
        Ok(())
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
        };
        for blobs in [
            Blobs::in_folder(&folder.path().join("blobs")).unwrap(),
            streaming,
        ] {
            blobs.put("models/a", &file).await.unwrap();
            let path = blobs.local_path("models/a", folder.path()).await.unwrap();
            assert!(std::fs::read(path).unwrap() == content);
            blobs.discard("models/a").await;
            let missing = blobs.download("models/a").await.err().unwrap();
            assert_eq!(missing.kind(), io::ErrorKind::NotFound);
        }
    }
}
