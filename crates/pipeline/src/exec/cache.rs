//! Remembers what kernel processes answered, so that a revision costs only its changed parts.
//!
//! A task is its geometry and its settings, and holds no names, dates or entity numbers. So the
//! hash of a task, and of the program that runs it, is the key to its reply.

use std::fmt;
use std::sync::LazyLock;

use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::task::{self, Task};

/// Any other build may work differently, whatever its version says.
static PROGRAM: LazyLock<u128> = LazyLock::new(|| {
    let program = std::env::current_exe().and_then(std::fs::read);
    xxh3_128(&program.unwrap_or_else(|_| env!("CARGO_PKG_VERSION").into()))
});

/// Where entries are kept. A store that fails only costs time, so it reports nothing.
pub trait CacheStore: Sync {
    fn get(&self, key: CacheKey) -> Option<Vec<u8>>;
    fn put(&self, key: CacheKey, entry: &[u8]);
}

#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct CacheKey(pub(super) u128);

/// Equal for tasks that have equal replies.
#[derive(Clone, Copy, Eq, Hash, PartialEq)]
pub struct Digest(u128);

/// A reply, and whether an earlier run made it.
pub struct Recalled<R> {
    pub reply: R,
    pub is_cached: bool,
}

impl Digest {
    pub fn of<T: Task>(task: &T) -> Self {
        Self(xxh3_128(&task::request(task).unwrap_or_default()))
    }

    pub(super) fn key(self) -> CacheKey {
        CacheKey(xxh3_128(
            &[self.0.to_le_bytes(), PROGRAM.to_le_bytes()].concat(),
        ))
    }
}

impl CacheKey {
    /// Whether some key is displayed so.
    pub(super) fn is_name(name: &str) -> bool {
        u128::from_str_radix(name, 16).is_ok_and(|key| Self(key).to_string() == name)
    }
}

impl fmt::Display for CacheKey {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:032x}", self.0)
    }
}

pub fn sealed<T: Task>(reply: &T::Reply, key: CacheKey) -> Option<Vec<u8>> {
    let mut entry = postcard::to_stdvec(reply).ok()?;
    entry.extend(checksum(&entry, key));
    Some(entry)
}

/// None if the entry is damaged, or was made for another key.
pub fn unsealed<T: Task>(entry: &[u8], key: CacheKey) -> Option<T::Reply> {
    let (content, seal) = entry.split_last_chunk()?;
    (*seal == checksum(content, key)).then(|| postcard::from_bytes(content).ok())?
}

fn checksum(content: &[u8], key: CacheKey) -> [u8; 16] {
    let mut hasher = Xxh3::new();
    hasher.update(&key.0.to_le_bytes());
    hasher.update(content);
    hasher.digest128().to_le_bytes()
}
