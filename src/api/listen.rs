//! Accepting connections. Unlike `axum::serve`, this drops a client that never finishes its headers.

use std::time::Duration;

use axum::Router;
use axum::serve::Listener;
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use hyper_util::server::conn::auto::Builder;
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

/// It also bounds an idle connection, so it is longer than the minute for which proxies keep theirs.
const HEADER_PATIENCE: Duration = Duration::from_secs(75);

/// Serves until `closing`, and returns when the requests in flight have been answered.
pub async fn listen(mut listener: TcpListener, router: Router, closing: CancellationToken) {
    let mut http = Builder::new(TokioExecutor::new()).http1_only();
    http.http1()
        .timer(TokioTimer::new())
        .header_read_timeout(HEADER_PATIENCE);
    let connections = GracefulShutdown::new();
    // axum's `accept` waits out errors, such as too many open files.
    while let Some((socket, _)) = closing
        .run_until_cancelled(Listener::accept(&mut listener))
        .await
    {
        // It fails only if the client has gone.
        let _ = socket.set_nodelay(true);
        let service = TowerToHyperService::new(router.clone());
        let connection = http.serve_connection(TokioIo::new(socket), service);
        tokio::spawn(connections.watch(connection.into_owned()));
    }
    drop(listener);
    connections.shutdown().await;
}
