//! Probes and metrics for whatever supervises the server.

use axum::extract::{FromRef, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::problem::Problem;
use crate::jobs::Queue;

pub fn routes<S: Clone + Send + Sync + 'static>() -> OpenApiRouter<S>
where
    Queue: FromRef<S>,
{
    OpenApiRouter::new()
        .routes(routes!(check_alive))
        .routes(routes!(check_ready))
        .routes(routes!(get_metrics))
}

/// Check that the process answers
#[utoipa::path(
    get, path = "/healthz", tag = "operations",
    responses((status = 200, description = "It does.", body = String, example = "ok\n")),
)]
async fn check_alive() -> &'static str {
    "ok\n"
}

/// Check the database, the storage and the kernel
#[utoipa::path(
    get, path = "/readyz", tag = "operations",
    responses(
        (status = 200, description = "All three work.", body = String, example = "ok\n"),
        (status = 503, description = "`not_ready`: the detail names what does not work."),
    ),
)]
async fn check_ready(State(queue): State<Queue>) -> Result<&'static str, Problem> {
    let faults = queue.faults().await;
    if faults.is_empty() {
        return Ok("ok\n");
    }
    let detail = format!("not working: {}; the log has the cause", faults.join(", "));
    Err(Problem::new(
        StatusCode::SERVICE_UNAVAILABLE,
        "not_ready",
        detail,
    ))
}

/// Read the queue's depth, its waits and the stages' times, for Prometheus
#[utoipa::path(
    get, path = "/metrics", tag = "operations",
    responses((status = 200, description = "The metrics.", body = String, content_type = "application/openmetrics-text")),
)]
async fn get_metrics(State(queue): State<Queue>) -> impl IntoResponse {
    let media_type = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    ([(CONTENT_TYPE, media_type)], queue.metrics().await)
}
