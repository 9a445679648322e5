//! API keys. A key is 256 random bits, so a plain hash of it is as hard to reverse as a slow one.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use jiff::Timestamp;
use sha2::{Digest, Sha256};

use super::db::{Database, DatabaseLocation};
use super::{Error, Tenant};

/// What is known of a key, which is not the key.
pub struct ApiKey {
    pub id: String,
    pub tenant: Tenant,
    pub created_at: Timestamp,
    pub revoked_at: Option<Timestamp>,
}

/// The keys of a database.
#[derive(Clone)]
pub struct ApiKeys {
    db: Database,
    /// Never goes back, so that losing the keys cannot open a running server.
    required: Arc<AtomicBool>,
}

impl ApiKeys {
    pub async fn open(location: &DatabaseLocation) -> Result<Self, Error> {
        Ok(Self::in_database(Database::open(location).await?))
    }

    pub(super) fn in_database(db: Database) -> Self {
        let required = Arc::default();
        Self { db, required }
    }

    pub async fn close(&self) {
        self.db.close().await;
    }

    /// Gives the new key, which cannot be had again. Its id is a part of it, so that whoever holds
    /// a key can say which to revoke.
    pub async fn create(&self, tenant: &Tenant) -> Result<String, Error> {
        let id = hex::encode(random::<6>()?);
        let key = format!("asim_{id}_{}", hex::encode(random::<32>()?));
        self.db.insert_key(&id, tenant, &hash(&key)).await?;
        Ok(key)
    }

    pub async fn list(&self) -> Result<Vec<ApiKey>, Error> {
        self.db.keys().await
    }

    /// False if no key has this id. Twice is as good as once.
    pub async fn revoke(&self, id: &str) -> Result<bool, Error> {
        self.db.revoke_key(id).await
    }

    /// Whether a key has ever been made.
    pub async fn are_required(&self) -> Result<bool, Error> {
        if !self.required.load(Ordering::Relaxed) && self.db.has_keys().await? {
            self.required.store(true, Ordering::Relaxed);
        }
        Ok(self.required.load(Ordering::Relaxed))
    }

    /// `None` if the key is unknown or revoked. Nothing is cached, so revoking acts at once.
    pub async fn owner(&self, key: &str) -> Result<Option<Tenant>, Error> {
        self.db.key_owner(&hash(key)).await
    }
}

fn hash(key: &str) -> String {
    hex::encode(Sha256::digest(key))
}

/// From the system's generator.
pub(super) fn random<const BYTES: usize>() -> io::Result<[u8; BYTES]> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(bytes)
}
