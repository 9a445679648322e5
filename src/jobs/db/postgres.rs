//! What is peculiar to PostgreSQL.

use std::io;
use std::time::Duration;

use sqlx::any::AnyPoolOptions;
use sqlx::postgres::PgListener;
use sqlx::{AnyConnection, AnyPool, Connection};
use tokio::time::{sleep, timeout};
use url::Url;

use crate::jobs::Error;
use crate::jobs::changes::{Change, Changes};

/// The queries count on seeing what was committed while they waited for a lock.
pub const BEGIN: &str = "BEGIN ISOLATION LEVEL READ COMMITTED";
pub const DISK_FULL: &str = "53100";

const CONNECTIONS: u32 = 8;
/// How long a request waits for a connection. It rides out a quick restart of the database.
const PATIENCE: Duration = Duration::from_secs(10);
const RECONNECT_PAUSE: Duration = Duration::from_secs(1);
/// A process that is paused in a transaction must not keep its locks. An accepted job must be on
/// disk, so `off` is overruled; a stricter setting stands.
const SETTINGS: &str = "SET idle_in_transaction_session_timeout = '10s'; \
    SET statement_timeout = '60s'; \
    SELECT set_config('synchronous_commit', 'on', false) \
    WHERE current_setting('synchronous_commit') = 'off'";
/// The one that the migrations' triggers notify.
const CHANNEL: &str = "alphasim";

pub async fn open(url: &Url) -> Result<AnyPool, Error> {
    // Not from the pool, which would hide why it cannot connect, and limit the migration's time.
    let first = timeout(PATIENCE, AnyConnection::connect(url.as_str())).await;
    let mut first = first.unwrap_or(Err(io::Error::from(io::ErrorKind::TimedOut).into()))?;
    let migrated = sqlx::migrate!("migrations/postgres").run(&mut first).await;
    migrated.map_err(sqlx::Error::from)?;
    first.close().await?;
    let options = AnyPoolOptions::new()
        .max_connections(CONNECTIONS)
        .acquire_timeout(PATIENCE)
        .after_connect(|connection, _| {
            Box::pin(async move { sqlx::raw_sql(SETTINGS).execute(connection).await.map(drop) })
        });
    Ok(options.connect_lazy(url.as_str())?)
}

/// Never returns. News that is missed while the connection is down is made up for by polling.
pub async fn relay(url: &Url, changes: &Changes) {
    loop {
        if let Err(error) = listen(url, changes).await {
            tracing::warn!(%error, "stopped hearing of other processes' changes; polling meanwhile");
        }
        sleep(RECONNECT_PAUSE).await;
    }
}

async fn listen(url: &Url, changes: &Changes) -> sqlx::Result<()> {
    let mut listener = PgListener::connect(url.as_str()).await?;
    listener.listen(CHANNEL).await?;
    loop {
        let notification = listener.recv().await?;
        let news = notification.payload().split_once(' ');
        match news.map(|(what, id)| (what, id.parse())) {
            Some(("queued", _)) => changes.announce(Change::Queued),
            Some(("progressed", Ok(id))) => changes.announce(Change::Progressed(id)),
            Some(("ended", Ok(id))) => changes.announce(Change::Ended(id)),
            _ => {}
        }
    }
}
