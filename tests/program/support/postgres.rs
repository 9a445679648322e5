//! A private PostgreSQL cluster in a temporary folder. It depends on no other support module, since
//! the queue's unit tests use it too.

use std::fs;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

use uuid::Uuid;

/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;
/// Runs when its input closes, which it does however the tests end.
const CLEAN_UP: &str = r#"read -r _; "$0" stop --pgdata "$1/data" --mode immediate; rm -r "$1""#;

/// A free port on a loopback address of its own. While its server is down for a restart, no other
/// socket takes the port, so its clients reach nothing else.
pub fn private_address() -> SocketAddr {
    let [a, b, c, ..] = *Uuid::new_v4().as_bytes();
    let address = Ipv4Addr::new(127, a.max(1), b, c.clamp(1, 254));
    let listener = TcpListener::bind((address, 0)).unwrap();
    listener.local_addr().unwrap()
}

pub struct Cluster {
    folder: PathBuf,
    address: SocketAddr,
    password: String,
    janitor: Child,
}

impl Cluster {
    /// For the tests that do not stop it.
    pub fn shared() -> &'static Self {
        static SHARED: LazyLock<Cluster> = LazyLock::new(Cluster::new);
        &SHARED
    }

    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap().keep();
        if rustix::process::geteuid().is_root() {
            std::os::unix::fs::chown(&folder, Some(NOBODY), Some(NOBODY)).unwrap();
        }
        let janitor = unprivileged("sh".into())
            .args(["-c", CLEAN_UP])
            .args([&program("pg_ctl"), &folder])
            .current_dir("/")
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn();
        let cluster = Self {
            folder,
            address: private_address(),
            password: Uuid::new_v4().to_string(),
            janitor: janitor.unwrap(),
        };
        fs::write(cluster.folder.join("password"), &cluster.password).unwrap();
        let options = "--pgdata=data --username=test --pwfile=password --auth=password \
                       --no-sync --no-locale --encoding=UTF8";
        cluster.run("initdb", &options.split_whitespace().collect::<Vec<_>>());
        cluster.start();
        cluster
    }

    pub fn start(&self) {
        let (address, port) = (self.address.ip(), self.address.port());
        let options = format!("--options=-h {address} -p {port} -k '' -N 500");
        let start = [
            "start",
            "--pgdata=data",
            "--log=log",
            "--timeout=180",
            &options,
        ];
        self.run("pg_ctl", &start);
    }

    /// Stops it as a crash would: the next start has to recover from its log.
    pub fn crash(&self) {
        self.run("pg_ctl", &["stop", "--pgdata=data", "--mode=immediate"]);
    }

    /// The URL of an empty database.
    pub fn new_database(&self) -> String {
        let server = format!("postgres://test:{}@{}", self.password, self.address);
        let name = format!("test_{}", Uuid::new_v4().simple());
        self.run(
            "createdb",
            &[&format!("--maintenance-db={server}/postgres"), &name],
        );
        format!("{server}/{name}")
    }

    fn run(&self, name: &str, arguments: &[&str]) {
        let mut command = unprivileged(program(name));
        let output = command.args(arguments).current_dir(&self.folder).output();
        let output = output.unwrap_or_else(|error| {
            panic!("cannot run PostgreSQL's {name}, which scripts/test installs: {error}")
        });
        let log = fs::read_to_string(self.folder.join("log")).unwrap_or_default();
        assert!(output.status.success(), "{name}: {output:?}\n{log}");
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        // Waiting closes its input first.
        let _ = self.janitor.wait();
    }
}

/// Debian keeps the server's programs off the path, in a folder for each version.
fn program(name: &str) -> PathBuf {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten();
    let folders = versions.flatten().map(|version| version.path().join("bin"));
    let newest = folders.filter(|bin| bin.join("initdb").exists()).max();
    newest.unwrap_or_default().join(name)
}

fn unprivileged(program: PathBuf) -> Command {
    let mut command = Command::new(program);
    command.env_clear();
    command.envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
    if rustix::process::geteuid().is_root() {
        command.uid(NOBODY).gid(NOBODY);
    }
    command
}
