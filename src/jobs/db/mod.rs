//! All the SQL. What is peculiar to SQLite is in this file: the connection, the clock, and how a
//! transaction takes its lock. The queries in the others are standard.

/// The database's time in milliseconds since 1970. Leases never depend on a worker's clock.
macro_rules! now {
    () => {
        "CAST(unixepoch('subsec') * 1000 AS INTEGER)"
    };
}

mod jobs;
mod leases;
mod models;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::time::Duration;

use jiff::Timestamp;
use serde::de::DeserializeOwned;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous};
use sqlx::{Row as _, Sqlite, SqlitePool};

pub use jobs::NewJob;
pub use leases::{Claim, Lease};
pub use models::NewModel;

use super::Error;

type Query = sqlx::query::Query<'static, Sqlite, sqlx::sqlite::SqliteArguments>;
type Row = sqlx::sqlite::SqliteRow;
type Transaction = sqlx::Transaction<'static, Sqlite>;

const BUSY_TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Clone)]
pub struct Database {
    pool: SqlitePool,
}

impl Database {
    /// Opens or creates the file, and brings its schema up to date.
    pub async fn open(file: &Path) -> Result<Self, Error> {
        let options = SqliteConnectOptions::new()
            .filename(file)
            .create_if_missing(true)
            .journal_mode(SqliteJournalMode::Wal)
            // An accepted job must survive a power cut, and an erased one leave no trace.
            .synchronous(SqliteSynchronous::Full)
            .pragma("secure_delete", "on")
            .busy_timeout(BUSY_TIMEOUT);
        let pool = SqlitePool::connect_with(options).await?;
        let migrated = sqlx::migrate!("migrations/sqlite").run(&pool).await;
        migrated.map_err(sqlx::Error::from)?;
        Ok(Self { pool })
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }

    pub async fn probe(&self) -> Result<(), Error> {
        let query = sqlx::query("SELECT id FROM jobs LIMIT 1");
        query.fetch_optional(&self.pool).await?;
        Ok(())
    }

    /// Takes the write lock at once: SQLite does not wait for it half-way through a transaction.
    async fn begin(&self) -> Result<Transaction, Error> {
        Ok(self.pool.begin_with("BEGIN IMMEDIATE").await?)
    }
}

/// A column whose text is a value's JSON form without the quotes: an id or a status.
fn word<T: DeserializeOwned>(row: &Row, column: &str) -> Result<T, Error> {
    let text: String = row.try_get(column)?;
    Ok(serde_json::from_value(text.into())?)
}

fn json<T: DeserializeOwned>(row: &Row, column: &str) -> Result<T, Error> {
    let text: Option<&str> = row.try_get(column)?;
    Ok(serde_json::from_str(text.unwrap_or("null"))?)
}

fn time(milliseconds: i64) -> Result<Timestamp, Error> {
    let time = Timestamp::from_millisecond(milliseconds);
    Ok(time.map_err(|error| sqlx::Error::Decode(error.into()))?)
}
