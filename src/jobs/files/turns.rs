//! Lets one request at a time make a given file, so that the others find it made.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use tokio::sync::{Mutex as Lock, OwnedMutexGuard};

static LOCKS: Mutex<BTreeMap<String, Weak<Lock<()>>>> = Mutex::new(BTreeMap::new());

/// Waits until nobody else in this process has the turn for `key`.
pub async fn take(key: String) -> OwnedMutexGuard<()> {
    let lock = {
        let mut locks = LOCKS.lock().unwrap_or_else(PoisonError::into_inner);
        locks.retain(|_, lock| lock.strong_count() > 0);
        let lock = locks.get(&key).and_then(Weak::upgrade).unwrap_or_default();
        locks.insert(key, Arc::downgrade(&lock));
        lock
    };
    lock.lock_owned().await
}
