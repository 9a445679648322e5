//! An installation: a database and a storage, which any number of processes can share.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::Arc;

use serde_json::Value;
use sqlx::{AnyConnection, AssertSqlSafe, Connection, Row};
use tempfile::{NamedTempFile, TempDir};

use super::client::Client;
use super::postgres::Cluster;
use super::process::Process;
use super::s3::Store;
use super::server::Server;
use super::{alphasim, files_in};

pub struct Site {
    folder: TempDir,
    /// SQLite in the data folder if there is none.
    postgres: Option<String>,
    /// A folder in the data folder if there is none.
    store: Option<Store>,
}

impl Site {
    /// SQLite and a folder, or with `TEST_BACKEND=shared` PostgreSQL and S3.
    pub fn new() -> Arc<Self> {
        match std::env::var("TEST_BACKEND").as_deref() {
            Ok("shared") => Self::on(Some(Cluster::shared()), Some(Store::new())),
            Ok("local") | Err(_) => Self::on(None, None),
            Ok(other) => panic!("TEST_BACKEND is `local` or `shared`, not `{other}`"),
        }
    }

    pub fn on(cluster: Option<&Cluster>, store: Option<Store>) -> Arc<Self> {
        Arc::new(Self {
            folder: tempfile::tempdir().unwrap(),
            postgres: cluster.map(Cluster::new_database),
            store,
        })
    }

    /// With one kernel process, so that a test knows which one does the work.
    pub fn command(&self) -> Command {
        let mut command = alphasim(self.folder.path());
        command
            .env("ALPHASIM_LISTEN", "127.0.0.1:0")
            .env("ALPHASIM_WORKER_LISTEN", "127.0.0.1:0")
            .env("ALPHASIM_KERNEL_PROCESSES", "1")
            .env("ALPHASIM_LEASE", "4")
            .envs(self.postgres.iter().map(|url| ("ALPHASIM_DATABASE", url)));
        if let Some(store) = &self.store {
            store.configure(&mut command);
        }
        command
    }

    pub fn serve(self: &Arc<Self>, flags: &[&str]) -> Server {
        self.launch("serve", flags)
    }

    /// It answers only probes and metrics.
    pub fn worker(self: &Arc<Self>, flags: &[&str]) -> Server {
        self.launch("worker", flags)
    }

    fn launch(self: &Arc<Self>, subcommand: &str, flags: &[&str]) -> Server {
        let log = Log(NamedTempFile::new().unwrap());
        let mut command = self.command();
        command.arg(subcommand).args(flags);
        command
            .stdout(Stdio::piped())
            .stderr(log.0.reopen().unwrap());
        let mut process = Process::start(&mut command);
        let mut line = String::new();
        let mut output = BufReader::new(process.0.stdout.take().unwrap());
        output.read_line(&mut line).unwrap();
        let url = line
            .split_whitespace()
            .find(|word| word.starts_with("http://"));
        Server {
            client: Client::of(url.expect("the server says where it listens")),
            process,
            log,
            site: self.clone(),
        }
    }

    /// Runs `alphasim key`, which must succeed, and gives what it printed.
    pub fn key(&self, arguments: &[&str]) -> String {
        let output = self.command().arg("key").args(arguments).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().trim_end().into()
    }

    /// Runs statements behind the program's back. Gives each row's first column, which is text.
    pub fn sql(&self, statements: &str) -> Vec<String> {
        self.try_sql(statements).unwrap()
    }

    pub fn try_sql(&self, statements: &str) -> sqlx::Result<Vec<String>> {
        let file = self.data().join("alphasim.db");
        let sqlite = format!("sqlite://{}", file.display());
        sqlx::any::install_default_drivers();
        let rows = tokio::runtime::Runtime::new().unwrap().block_on(async {
            let url = self.postgres.as_ref().unwrap_or(&sqlite);
            let mut connection = AnyConnection::connect(url).await?;
            let statements = sqlx::raw_sql(AssertSqlSafe(statements));
            let rows = statements.fetch_all(&mut connection).await?;
            connection.close().await.map(|()| rows)
        });
        rows?.iter().map(|row| row.try_get(0)).collect()
    }

    pub fn data(&self) -> PathBuf {
        self.folder.path().join("alphasim-data")
    }

    /// The folder in which a key of the storage is a path.
    pub fn blobs(&self) -> PathBuf {
        (self.store.as_ref()).map_or(self.data().join("blobs"), Store::objects)
    }

    /// The uploads, results and scratch files.
    pub fn files(&self) -> Vec<PathBuf> {
        self.files_where(|file| !file.contains("alphasim.db") && !file.contains("/cache-"))
    }

    pub fn cache_files(&self) -> Vec<PathBuf> {
        self.files_where(|file| file.contains("/cache-"))
    }

    fn files_where(&self, counts: impl Fn(&str) -> bool) -> Vec<PathBuf> {
        let mut files = files_in(self.folder.path());
        files.extend(
            self.store
                .iter()
                .flat_map(|store| files_in(&store.objects())),
        );
        files.retain(|file| counts(&file.to_string_lossy()));
        files
    }

    pub fn without_storage<T>(&self, meanwhile: impl FnOnce() -> T) -> T {
        let (blobs, aside) = (self.blobs(), self.data().join("aside"));
        match &self.store {
            Some(store) => store.stop(),
            None => {
                fs::rename(&blobs, &aside).unwrap();
                fs::write(&blobs, "a file where the folder should be").unwrap();
            }
        }
        let outcome = meanwhile();
        match &self.store {
            Some(store) => store.start(),
            None => {
                fs::remove_file(&blobs).unwrap();
                fs::rename(&aside, &blobs).unwrap();
            }
        }
        outcome
    }
}

/// A process's standard error. A test that fails shows its end.
pub struct Log(NamedTempFile);

impl Log {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.0).unwrap()).into()
    }

    /// The lines that are whole so far.
    pub fn entries(&self) -> Vec<Value> {
        let text = self.text();
        let lines = text
            .split_inclusive('\n')
            .filter(|line| line.ends_with('\n'));
        lines
            .map(|line| serde_json::from_str(line).expect(line))
            .collect()
    }

    pub fn has(&self, message: &str) -> bool {
        self.entries()
            .iter()
            .any(|entry| entry["message"] == message)
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let text = self.text();
            let lines: Vec<_> = text
                .lines()
                .filter(|line| !line.contains("answered"))
                .collect();
            eprintln!("{}\n", lines[lines.len().saturating_sub(20)..].join("\n"));
        }
    }
}
