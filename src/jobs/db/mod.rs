//! All the SQL. Each query is written once, for PostgreSQL; [`sqlite`] rewrites the few words that
//! SQLite lacks. `now_ms()` is the database's clock, so leases never depend on a worker's.

mod cache;
mod deliveries;
mod erasures;
mod jobs;
mod leases;
mod models;
mod postgres;
mod sqlite;
mod tenants;
#[cfg(test)]
mod tests;
mod upkeep;

use std::fmt::{self, Display};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use jiff::Timestamp;
use serde::de::DeserializeOwned;
use sqlx::any::{AnyArguments, AnyRow as Row};
use sqlx::{Any, AnyExecutor, AnyPool, AssertSqlSafe, Row as _};
use url::Url;
use uuid::Uuid;

pub use deliveries::Attempt;
pub use jobs::NewJob;
pub use leases::{Claim, Lease};
pub use models::NewModel;

use super::changes::Changes;
use super::{Error, Tenant};

type Query<'a> = sqlx::query::Query<'a, Any, AnyArguments>;
type Transaction = sqlx::Transaction<'static, Any>;

/// Where the queue's rows are.
#[derive(Clone)]
pub enum DatabaseLocation {
    Sqlite(PathBuf),
    Postgres(Url),
}

#[derive(Clone)]
pub struct Database {
    location: DatabaseLocation,
    reads: AnyPool,
    writes: AnyPool,
}

impl Database {
    /// Connects, and brings the schema up to date.
    pub async fn open(location: &DatabaseLocation) -> Result<Self, Error> {
        sqlx::any::install_default_drivers();
        let (reads, writes) = match location {
            DatabaseLocation::Sqlite(file) => sqlite::open(file).await?,
            DatabaseLocation::Postgres(url) => {
                let pool = postgres::open(url).await?;
                (pool.clone(), pool)
            }
        };
        Ok(Self {
            location: location.clone(),
            reads,
            writes,
        })
    }

    pub async fn close(&self) {
        self.reads.close().await;
        self.writes.close().await;
    }

    pub async fn probe(&self) -> Result<(), Error> {
        self.read(self.sql("SELECT id FROM jobs LIMIT 1")).await?;
        Ok(())
    }

    /// Passes on the changes that other processes make, if the database tells of them.
    pub async fn relay(&self, changes: &Changes) {
        if let DatabaseLocation::Postgres(url) = &self.location {
            postgres::relay(url, changes).await;
        }
    }

    fn sql<'a>(&self, text: &'static str) -> Query<'a> {
        match self.location {
            DatabaseLocation::Sqlite(_) => sqlx::query(AssertSqlSafe(sqlite::rewrite(text))),
            DatabaseLocation::Postgres(_) => sqlx::query(text),
        }
    }

    /// A query about one thing of one tenant, which are `$1` and `$2`.
    fn about<'a>(&self, text: &'static str, tenant: &Tenant, id: Uuid) -> Query<'a> {
        self.sql(text).bind(&tenant.0).bind(id.to_string())
    }

    async fn begin(&self) -> Result<Transaction, Error> {
        Ok(match self.location {
            DatabaseLocation::Sqlite(_) => self.writes.begin_with(sqlite::BEGIN).await?,
            DatabaseLocation::Postgres(_) => self.writes.begin_with(postgres::BEGIN).await?,
        })
    }

    async fn read(&self, query: Query<'_>) -> Result<Option<Row>, Error> {
        only_row(query, &self.reads).await
    }

    /// The first column of the only row, unless there is none or it is null.
    async fn text(&self, query: Query<'_>) -> Result<Option<String>, Error> {
        let row = self.read(query).await?;
        Ok(row.map(|row| row.try_get(0)).transpose()?.flatten())
    }

    /// Runs a statement on its own, and says whether it changed a row.
    async fn write(&self, query: Query<'_>) -> Result<bool, Error> {
        Ok(query.execute(&self.writes).await?.rows_affected() > 0)
    }
}

/// Runs the statement to its end: `fetch_optional` can return before a write is committed.
async fn only_row(query: Query<'_>, on: impl AnyExecutor<'_>) -> Result<Option<Row>, Error> {
    Ok(query.fetch_all(on).await?.pop())
}

/// A column whose text is a value's JSON form without the quotes: an id or a status.
fn word<T: DeserializeOwned>(row: &Row, column: &str) -> Result<T, Error> {
    let text: String = row.try_get(column)?;
    Ok(serde_json::from_value(text.into())?)
}

fn json<T: DeserializeOwned>(row: &Row, column: &str) -> Result<T, Error> {
    let text: Option<String> = row.try_get(column)?;
    Ok(serde_json::from_str(text.as_deref().unwrap_or("null"))?)
}

fn time(row: &Row, column: &str) -> Result<Timestamp, Error> {
    let time = Timestamp::from_millisecond(row.try_get(column)?);
    Ok(time.map_err(|error| sqlx::Error::Decode(error.into()))?)
}

fn time_if_any(row: &Row, column: &str) -> Result<Option<Timestamp>, Error> {
    let milliseconds: Option<i64> = row.try_get(column)?;
    milliseconds.map(|_| time(row, column)).transpose()
}

/// A difference of two times. It is never negative, even if the clock was set back between them.
fn span(row: &Row, column: &str) -> Result<Duration, Error> {
    let milliseconds: Option<i64> = row.try_get(column)?;
    let milliseconds = milliseconds.unwrap_or(0).try_into().unwrap_or(0);
    Ok(Duration::from_millis(milliseconds))
}

fn milliseconds(duration: Duration) -> i64 {
    duration.as_millis() as i64
}

/// Whether the database refused a write for want of space.
pub fn is_full(error: &sqlx::Error) -> bool {
    let code = error.as_database_error().and_then(|error| error.code());
    code.is_some_and(|code| [sqlite::DISK_FULL, postgres::DISK_FULL].contains(&&*code))
}

impl FromStr for DatabaseLocation {
    /// Never repeats the text, which may hold a password.
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if let Some(path) = text.strip_prefix("sqlite:") {
            return match path.strip_prefix("//").unwrap_or(path) {
                "" | ":memory:" => Err("name a file, as in sqlite:///var/lib/alphasim.db"),
                path => Ok(Self::Sqlite(path.into())),
            };
        }
        match Url::parse(text) {
            Ok(url) if ["postgres", "postgresql"].contains(&url.scheme()) => {
                Ok(Self::Postgres(url))
            }
            _ => Err(
                "write postgres://USER:PASSWORD@HOST/DATABASE or sqlite://FILE; \
                      percent-encode any / ? # in the password",
            ),
        }
    }
}

/// Without the user and the password.
impl Display for DatabaseLocation {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Sqlite(file) => file.display().fmt(output),
            Self::Postgres(url) => {
                let place = &url[url::Position::BeforeHost..url::Position::AfterPath];
                write!(output, "postgres://{place}")
            }
        }
    }
}
