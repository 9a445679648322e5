//! A local S3 server that checks signatures and keeps its objects in a temporary folder.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Mutex;

use hyper_util::rt::{TokioExecutor, TokioIo};
use hyper_util::server::conn::auto::Builder;
use s3s::access::{S3Access, S3AccessContext};
use s3s::auth::SimpleAuth;
use s3s::service::S3ServiceBuilder;
use s3s::{S3Result, s3_error};
use tempfile::TempDir;
use tokio::net::TcpListener;
use tokio::runtime::Runtime;

use super::postgres::private_address;

const KEY_ID: &str = "test-key-id";
pub const SECRET: &str = "test-secret-for-the-store";

pub struct Store {
    runtime: Mutex<Option<Runtime>>,
    address: SocketAddr,
    root: TempDir,
}

/// As some stores that speak S3 are.
struct WithoutBulkDelete;

#[async_trait::async_trait]
impl S3Access for WithoutBulkDelete {
    async fn check(&self, request: &mut S3AccessContext<'_>) -> S3Result<()> {
        match (request.credentials(), request.s3_op().name()) {
            (None, _) => Err(s3_error!(AccessDenied)),
            (_, "DeleteObjects") => Err(s3_error!(NotImplemented)),
            _ => Ok(()),
        }
    }
}

impl Store {
    pub fn new() -> Self {
        let store = Self {
            runtime: Mutex::default(),
            address: private_address(),
            root: tempfile::tempdir().unwrap(),
        };
        std::fs::create_dir_all(store.objects()).unwrap();
        store.start();
        store
    }

    pub fn start(&self) {
        let mut service = S3ServiceBuilder::new(s3s_fs::FileSystem::new(&self.root).unwrap());
        service.set_auth(SimpleAuth::from_single(KEY_ID, SECRET));
        service.set_access(WithoutBulkDelete);
        let service = service.build();
        let runtime = Runtime::new().unwrap();
        let listener = runtime.block_on(TcpListener::bind(self.address)).unwrap();
        runtime.spawn(async move {
            let http = Builder::new(TokioExecutor::new());
            while let Ok((socket, _)) = listener.accept().await {
                let _ = socket.set_nodelay(true);
                let connection = http.serve_connection(TokioIo::new(socket), service.clone());
                tokio::spawn(connection.into_owned());
            }
        });
        *self.runtime.lock().unwrap() = Some(runtime);
    }

    /// Cuts off the requests in flight.
    pub fn stop(&self) {
        self.runtime.lock().unwrap().take();
    }

    /// The folder in which a key is a path.
    pub fn objects(&self) -> PathBuf {
        self.root.path().join("bucket/prefix")
    }

    /// Static credentials and an explicit endpoint, so that the client dials nothing else.
    pub fn configure(&self, command: &mut Command) {
        command
            .env("ALPHASIM_STORAGE", "s3://bucket/prefix")
            .env("AWS_ENDPOINT_URL", format!("http://{}", self.address))
            .env("AWS_ACCESS_KEY_ID", KEY_ID)
            .env("AWS_SECRET_ACCESS_KEY", SECRET);
    }
}
