//! What is peculiar to SQLite.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::time::Duration;

use sqlx::AnyPool;
use sqlx::any::AnyPoolOptions;
use url::Url;

use crate::jobs::Error;

/// Takes the write lock at once: SQLite does not wait for it half-way through a transaction.
pub const BEGIN: &str = "BEGIN IMMEDIATE";
pub const DISK_FULL: &str = "13";

const READERS: u32 = 4;
const PATIENCE: Duration = Duration::from_secs(30);
/// An accepted job must survive a power cut, and an erased one leave no trace.
const SETTINGS: &str = "PRAGMA busy_timeout = 30000; PRAGMA journal_mode = WAL; \
                        PRAGMA synchronous = FULL; PRAGMA secure_delete = ON";

/// Opens or creates the file. Gives a pool for reading, and one connection for writing: writers
/// that queue for it go in turn, where those that wait for SQLite's lock sleep and try again.
pub async fn open(file: &Path) -> Result<(AnyPool, AnyPool), Error> {
    let file = std::path::absolute(file)?;
    let no_file = || io::Error::other("the path names no file");
    let folder = file.parent().ok_or_else(no_file)?;
    fs::create_dir_all(folder)?;
    // Of processes that start together, one migrates and the others wait.
    let turn = File::open(folder)?;
    let _turn = tokio::task::spawn_blocking(move || turn.lock().map(|()| turn)).await??;

    let path = Url::from_file_path(&file).map_err(|()| no_file())?;
    let url = format!("sqlite://{}?mode=rwc", path.path());
    let writes = pool(&url, 1).await?;
    let migrated = sqlx::migrate!("migrations/sqlite").run(&writes).await;
    migrated.map_err(sqlx::Error::from)?;
    Ok((pool(&url, READERS).await?, writes))
}

async fn pool(url: &str, connections: u32) -> sqlx::Result<AnyPool> {
    AnyPoolOptions::new()
        .max_connections(connections)
        .acquire_timeout(PATIENCE)
        .test_before_acquire(false)
        .after_connect(|connection, _| {
            Box::pin(async move { sqlx::raw_sql(SETTINGS).execute(connection).await.map(drop) })
        })
        .connect(url)
        .await
}

/// A writer has the whole database to itself, so no row needs a lock.
pub fn rewrite(postgres: &str) -> String {
    postgres
        .replace("now_ms()", "CAST(unixepoch('subsec') * 1000 AS INTEGER)")
        .replace(" SKIP LOCKED", "")
        .replace(" FOR UPDATE", "")
        .replace(" FOR SHARE", "")
}
