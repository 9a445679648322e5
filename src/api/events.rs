//! A job's progress as server-sent events.

use axum::extract::State;
use axum::response::IntoResponse;
use axum::response::sse::{Event, KeepAlive, Sse};
use futures_util::StreamExt;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Api;
use super::extract::Id;
use super::problem::Problem;
use crate::jobs::{Queue, Tenant};

pub fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::new().routes(routes!(follow_job))
}

/// Follow a job
///
/// An event comes at once, and another whenever the job changes. Its name is the job's status and
/// its data is the job. The stream ends after `succeeded`, `failed` or `cancelled`, or after
/// `problem` if the job is erased meanwhile.
// The body has no schema: tools differ on whether one would describe the stream or an event.
#[utoipa::path(
    get, path = "/v1/jobs/{id}/events", tag = "jobs", params(Id),
    responses(
        (status = 200, description = "Server-sent events.", body = serde_json::Value, content_type = "text/event-stream",
            example = "event: running\ndata: {\"status\":\"running\",\"progress\":{\"stage\":\"mesh\",…},…}\n\n"),
        (status = 404, description = "`job_not_found`"),
    ),
)]
async fn follow_job(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
) -> Result<impl IntoResponse, Problem> {
    let job = queue.job(&tenant, id.0).await?;
    let events = queue.watch(&tenant, job).map(|state| match state {
        Ok(job) => Event::default().event(job.status.name()).json_data(job),
        Err(error) => Event::default()
            .event("problem")
            .json_data(Problem::from(error)),
    });
    Ok(Sse::new(events).keep_alive(KeepAlive::default()))
}
