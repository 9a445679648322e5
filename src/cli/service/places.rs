//! The flags that say where a queue is.

use std::path::PathBuf;

use clap::Args;
use clap::builder::BoolishValueParser;

use super::secret;
use crate::cli::failure::Failure;
use crate::jobs::{DatabaseLocation, Places};
use crate::storage::StorageLocation;

#[derive(Args)]
pub struct DatabaseFlags {
    /// The folder for scratch files, and for the database and the storage unless they are elsewhere
    #[arg(long, global = true, value_name = "DIR", env = "ALPHASIM_DATA")]
    #[arg(default_value = "alphasim-data")]
    data: PathBuf,

    /// postgres://USER:PASSWORD@HOST/DATABASE or sqlite://FILE [default: alphasim.db in --data]
    #[arg(long, global = true, value_name = "URL", env = "ALPHASIM_DATABASE")]
    #[arg(hide_env_values = true)]
    database: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Database and storage")]
pub struct PlaceFlags {
    #[command(flatten)]
    database: DatabaseFlags,

    /// s3://BUCKET/PREFIX, set up by the AWS_* variables, or file:///FOLDER [default: blobs in --data]
    #[arg(
        long,
        value_name = "URL",
        env = "ALPHASIM_STORAGE",
        hide_env_values = true
    )]
    storage: Option<String>,

    /// Without AWS_ACCESS_KEY_ID, take the credentials of the machine's or the pod's cloud role
    #[arg(long, env = "ALPHASIM_STORAGE_ROLE", value_parser = BoolishValueParser::new())]
    storage_role: bool,
}

impl DatabaseFlags {
    pub fn location(&self) -> Result<DatabaseLocation, Failure> {
        match &self.database {
            Some(url) => secret::parse("--database", url),
            None => Ok(DatabaseLocation::Sqlite(self.data.join("alphasim.db"))),
        }
    }
}

impl PlaceFlags {
    pub fn places(&self) -> Result<Places, Failure> {
        let data = &self.database.data;
        let mut storage = match &self.storage {
            Some(url) => secret::parse("--storage", url)?,
            None => StorageLocation::Folder(data.join("blobs")),
        };
        if let StorageLocation::S3 { use_role, .. } = &mut storage {
            *use_role = self.storage_role;
        }
        Ok(Places {
            database: self.database.location()?,
            storage,
            scratch: data.join("scratch"),
        })
    }
}
