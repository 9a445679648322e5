//! The list of files that are yet to be erased.

use std::time::Duration;

use sqlx::Row as _;

use super::{Database, Transaction, milliseconds};
use crate::jobs::Error;

/// From one try at an erasure to the next.
const PAUSE: Duration = Duration::from_secs(5);

impl Database {
    /// Commits the change that frees these files together with their erasures, so that no crash loses one.
    pub(super) async fn commit_erasing(
        &self,
        mut transaction: Transaction,
        keys: &[String],
    ) -> Result<(), Error> {
        for key in keys {
            let sql = "INSERT INTO erasures (key, due_at) VALUES ($1, now_ms() + $2) ON CONFLICT DO NOTHING";
            let insert = self.sql(sql).bind(key).bind(milliseconds(PAUSE));
            insert.execute(&mut *transaction).await?;
        }
        Ok(transaction.commit().await?)
    }

    pub async fn add_erasure(&self, key: &str) -> Result<(), Error> {
        self.commit_erasing(self.begin().await?, &[key.into()])
            .await
    }

    /// Some of those whose time has come, the longest overdue first.
    pub async fn due_erasures(&self) -> Result<Vec<String>, Error> {
        let sql = "SELECT key FROM erasures WHERE due_at <= now_ms() ORDER BY due_at LIMIT 100";
        let rows = self.sql(sql).fetch_all(&self.reads).await?;
        rows.iter().map(|row| Ok(row.try_get("key")?)).collect()
    }

    pub async fn put_off_erasure(&self, key: &str) -> Result<(), Error> {
        let update = self.sql("UPDATE erasures SET due_at = now_ms() + $2 WHERE key = $1");
        self.write(update.bind(key).bind(milliseconds(PAUSE)))
            .await
            .map(drop)
    }

    pub async fn end_erasure(&self, key: &str) -> Result<(), Error> {
        let delete = self.sql("DELETE FROM erasures WHERE key = $1");
        self.write(delete.bind(key)).await.map(drop)
    }
}
