//! Watching a request's body: one that stalls is cut off, and one that is refused is still read for
//! a while, since a client that is sending would see a broken connection instead of the reply.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use axum::body::{Body, BodyDataStream, HttpBody};
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::EXPECT;
use axum::middleware::Next;
use axum::response::Response;
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use tokio::time::{Instant, timeout};

use super::problem::Problem;

/// Less than this within the patience is a stall, so that a trickle cannot hold a place for ever.
const PROGRESS_BYTES: usize = 1024;
const LINGER: Duration = Duration::from_secs(10);

struct Incoming {
    /// `None` once it has ended or failed.
    pieces: Option<BodyDataStream>,
    /// False while the client waits for `100 Continue`.
    is_sending: bool,
    patience: Duration,
    /// Since the last progress. Time that the server spends elsewhere is not the client's fault.
    waited: Duration,
    bytes: usize,
    stalled: Arc<AtomicBool>,
}

pub async fn watch(
    State(patience): State<Duration>,
    request: Request,
    next: Next,
) -> Result<Response, Problem> {
    if request.body().is_end_stream() {
        return Ok(next.run(request).await);
    }
    let stalled = Arc::<AtomicBool>::default();
    let is_sending = !request.headers().contains_key(EXPECT);
    let request = request.map(|body| {
        let incoming = Incoming {
            pieces: Some(body.into_data_stream()),
            is_sending,
            patience,
            waited: Duration::ZERO,
            bytes: 0,
            stalled: stalled.clone(),
        };
        let pieces = stream::unfold(incoming, |mut incoming| async {
            Some((incoming.next().await?, incoming))
        });
        Body::from_stream(pieces.fuse())
    });
    let response = next.run(request).await;
    if stalled.load(Ordering::Relaxed) {
        let detail = format!(
            "less than {PROGRESS_BYTES} bytes came in {} s (--upload-timeout); send it again",
            patience.as_secs()
        );
        return Err(Problem::new(
            StatusCode::REQUEST_TIMEOUT,
            "upload_stalled",
            detail,
        ));
    }
    Ok(response)
}

impl Incoming {
    async fn next(&mut self) -> Option<io::Result<Bytes>> {
        self.is_sending = true;
        let (start, left) = (Instant::now(), self.patience.saturating_sub(self.waited));
        let piece = timeout(left, self.pieces.as_mut()?.next()).await;
        let end = match piece {
            Ok(Some(Ok(piece))) => {
                self.waited += start.elapsed();
                self.bytes += piece.len();
                if self.bytes >= PROGRESS_BYTES {
                    (self.waited, self.bytes) = (Duration::ZERO, 0);
                }
                return Some(Ok(piece));
            }
            Ok(Some(Err(error))) => Some(Err(io::Error::other(error))),
            Ok(None) => None,
            Err(elapsed) => {
                self.stalled.store(true, Ordering::Relaxed);
                Some(Err(elapsed.into()))
            }
        };
        self.pieces = None;
        end
    }
}

impl Drop for Incoming {
    fn drop(&mut self) {
        if let Some(mut pieces) = self.pieces.take().filter(|_| self.is_sending) {
            let rest = async move { while let Some(Ok(_)) = pieces.next().await {} };
            tokio::spawn(timeout(LINGER, rest));
        }
    }
}
