//! A tenant's cache, as one run of a job sees it.
//!
//! Every entry that the run reads or makes goes into one file, which is stored with the job. So any
//! worker can find it, it costs one write to the storage, and it is erased with the job.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tokio::runtime::Handle;
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;

use super::db::Claim;
use super::{Error, Queue, Tenant, blob_keys};
use pipeline::{CacheKey, CacheStore};

/// A database or a storage that is slower than this is not asked again in this run.
const PATIENCE: Duration = Duration::from_secs(20);

pub struct TenantCache {
    queue: Queue,
    tenant: Tenant,
    folder: PathBuf,
    runtime: Handle,
    /// Ends the looking up, when the run is stopped or a look-up has failed.
    closed: CancellationToken,
    /// Other jobs' files, by blob.
    fetched: tokio::sync::Mutex<HashMap<String, Option<File>>>,
    own: Mutex<Pack>,
}

struct Pack {
    /// None once a write has failed.
    file: Option<File>,
    bytes: u64,
    entries: BTreeMap<CacheKey, Range<u64>>,
}

impl TenantCache {
    /// `folder` is the run's own.
    pub fn new(queue: &Queue, tenant: &Tenant, folder: &Path, stop: &CancellationToken) -> Self {
        Self {
            queue: queue.clone(),
            tenant: tenant.clone(),
            folder: folder.into(),
            runtime: Handle::current(),
            closed: stop.child_token(),
            fetched: Default::default(),
            own: Mutex::new(Pack {
                file: File::create(folder.join("cache")).ok(),
                bytes: 0,
                entries: BTreeMap::new(),
            }),
        }
    }

    /// A failure costs later jobs some time, and this one nothing.
    pub async fn store(&self, claim: &Claim) {
        let entries = std::mem::take(
            &mut self
                .own
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entries,
        );
        if entries.is_empty() {
            return;
        }
        let (Queue { db, blobs, .. }, lease) = (&self.queue, &claim.lease);
        let blob = format!("{}/cache-{}", blob_keys::derived(lease.job), lease.token);
        let stored = async {
            blobs.put(&blob, &self.folder.join("cache")).await?;
            db.add_cache_entries(&self.tenant, lease.job, &blob, &entries)
                .await
        };
        match stored.await {
            Ok(true) => {}
            Ok(false) => self.queue.discard(&blob_keys::all_derived(lease.job)).await,
            Err(error) => {
                tracing::warn!(%error, "could not store the job's cache entries");
                self.queue.discard(&blob).await;
            }
        }
    }

    async fn look_up(&self, key: CacheKey) -> Result<Option<Vec<u8>>, Error> {
        let Some((blob, range)) = self.queue.db.cache_entry(&self.tenant, key).await? else {
            return Ok(None);
        };
        let mut fetched = self.fetched.lock().await;
        if !fetched.contains_key(&blob) {
            // Its job may have been erased a moment ago.
            let path = self.queue.blobs.local_path(&blob, &self.folder).await;
            fetched.insert(blob.clone(), path.and_then(File::open).ok());
        }
        let read = |file: &File| {
            let mut entry = vec![0; (range.end - range.start) as usize];
            file.read_exact_at(&mut entry, range.start)
                .ok()
                .map(|()| entry)
        };
        Ok(fetched[&blob].as_ref().and_then(read))
    }
}

/// For the pipeline's threads, which may block.
impl CacheStore for TenantCache {
    fn get(&self, key: CacheKey) -> Option<Vec<u8>> {
        let look_up = async {
            self.closed
                .run_until_cancelled(timeout(PATIENCE, self.look_up(key)))
                .await
        };
        let Ok(Ok(found)) = self.runtime.block_on(look_up)? else {
            self.closed.cancel();
            return None;
        };
        found.inspect(|entry| self.put(key, entry))
    }

    fn put(&self, key: CacheKey, entry: &[u8]) {
        let mut pack = self.own.lock().unwrap_or_else(PoisonError::into_inner);
        let written = pack.file.as_ref().map(|mut file| file.write_all(entry));
        if let Some(io::Result::Ok(())) = written {
            let range = pack.bytes..pack.bytes + entry.len() as u64;
            pack.bytes = range.end;
            pack.entries.insert(key, range);
        } else {
            pack.file = None;
        }
    }
}
