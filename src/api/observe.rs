//! A line in the log and a timing for each request. Neither has a header, a query or a body in it.

use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::middleware::Next;
use axum::response::Response;
use tracing::Instrument;
use tracing::field::Empty;
use uuid::Uuid;

use crate::jobs::Queue;

const METHODS: [&str; 5] = ["GET", "HEAD", "POST", "DELETE", "OPTIONS"];
/// Polled all day, so they are logged only at the debug level.
const QUIET_ROUTES: [&str; 3] = ["/healthz", "/readyz", "/metrics"];

pub async fn record(State(queue): State<Queue>, request: Request, next: Next) -> Response {
    let start = Instant::now();
    // Patterns and known words only: a client may put anything in a path, even its key.
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let route = matched.as_ref().map_or("other", MatchedPath::as_str);
    let method = METHODS.into_iter().find(|known| request.method() == *known);
    let method = method.unwrap_or("other");
    let id = request.headers().get("x-request-id");
    let id = id.and_then(|id| id.to_str().ok()).unwrap_or_default();
    let span = tracing::info_span!(
        "request",
        request_id = %format_args!("{id:.64}"),
        method,
        route,
        job_id = job_in(request.uri().path()).map(display),
        tenant = Empty,
    );

    let response = next.run(request).instrument(span.clone()).await;

    let (status, time) = (response.status().as_u16(), start.elapsed());
    queue.observe_request(method, route, status, time);
    let seconds = time.as_secs_f64();
    if QUIET_ROUTES.contains(&route) {
        span.in_scope(|| tracing::debug!(status, seconds, "answered"));
    } else {
        span.in_scope(|| tracing::info!(status, seconds, "answered"));
    }
    response
}

fn job_in(path: &str) -> Option<Uuid> {
    path.strip_prefix("/v1/jobs/")?
        .split('/')
        .next()?
        .parse()
        .ok()
}
