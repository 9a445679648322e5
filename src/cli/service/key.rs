//! `alphasim key`: making, listing and revoking API keys.

use std::io::{self, IsTerminal, Write};

use clap::{Args, Subcommand};

use super::places::DatabaseFlags;
use crate::cli::failure::Failure;
use crate::cli::text;
use crate::jobs::{ApiKey, ApiKeys, Error, Tenant};

/// Manage the service's API keys; once one has been made, every /v1 route needs one
#[derive(Args)]
pub struct Key {
    #[command(subcommand)]
    action: Action,

    #[command(flatten)]
    database: DatabaseFlags,
}

#[derive(Subcommand)]
enum Action {
    /// Print a new key. Only its hash is stored, so it cannot be shown again
    Create {
        /// Whose key it is. Keys of one tenant see the same jobs
        tenant: Tenant,
    },
    /// Show each key's id, tenant and times
    List,
    /// Make a key useless at once. Its tenant's jobs stay
    Revoke {
        /// As `key list` shows it
        id: String,
    },
}

impl Key {
    pub fn run(self) -> Result<(), Failure> {
        let location = self.database.location()?;
        // A key in the wrong database leaves the server open. A script gets the key alone.
        if io::stderr().is_terminal() {
            writeln!(io::stderr(), "Using the database {location}")?;
        }
        let unusable =
            |error| Failure::Failed(format!("cannot use the database {location}: {error}"));
        let lines = tokio::runtime::Runtime::new()?.block_on(async {
            let keys = ApiKeys::open(&location).await?;
            let lines = self.action.carry_out(&keys).await;
            keys.close().await;
            lines
        });
        let unknown =
            || Failure::BadInput("no key has this id; `alphasim key list` shows them".into());
        Ok(text::print_lines(
            &lines.map_err(unusable)?.ok_or_else(unknown)?,
        )?)
    }
}

impl Action {
    /// Gives the lines to print, or `None` if the key to revoke is not there.
    async fn carry_out(&self, keys: &ApiKeys) -> Result<Option<Vec<String>>, Error> {
        Ok(match self {
            Self::Create { tenant } => Some(vec![keys.create(tenant).await?]),
            Self::List => Some(table(&keys.list().await?)),
            Self::Revoke { id } => (keys.revoke(id).await?).then(|| vec![format!("Revoked {id}")]),
        })
    }
}

fn table(keys: &[ApiKey]) -> Vec<String> {
    let line = |[id, tenant, created, revoked]: [&str; 4]| {
        format!("{id:12}  {tenant:24}  {created:20}  {revoked}")
    };
    let rows = keys.iter().map(|key| {
        let created = format!("{:.0}", key.created_at);
        let revoked = key
            .revoked_at
            .map_or("-".into(), |time| format!("{time:.0}"));
        line([&key.id, &key.tenant.to_string(), &created, &revoked])
    });
    let heading = line(["ID", "TENANT", "CREATED", "REVOKED"]);
    std::iter::once(heading).chain(rows).collect()
}
