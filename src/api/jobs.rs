//! Creating, listing, reading, cancelling and erasing jobs.

use axum::Json;
use axum::extract::{FromRequest, Request, State};
use axum::http::StatusCode;
use axum::http::header::LOCATION;
use axum::response::{AppendHeaders, IntoResponse};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use super::contract::{JobForm, examples};
use super::extract::{Id, Options, page_size};
use super::form::Form;
use super::problem::Problem;
use super::{Api, headers};
use crate::jobs::{Erasure, Error, Job, JobPage, Queue, Source, Status, Submission, Tenant};

const DEFAULT_PAGE_SIZE: u16 = 50;
const MAX_PAGE_SIZE: u16 = 200;

pub fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::new()
        .routes(routes!(create_job, list_jobs))
        .routes(routes!(get_job, delete_job))
        .routes(routes!(cancel_job))
}

/// Simplify a model
///
/// Send a model as `file`, or the id of an earlier upload as `model`. Once the reply has
/// come, the job survives a crash of the server.
#[utoipa::path(
    post, path = "/v1/jobs", tag = "jobs",
    params(
        ("Idempotency-Key" = Option<String>, Header, nullable = false, min_length = 1, max_length = 255,
            description = "A repeat with the same key gets the first job instead of a new one."),
        ("Prefer" = Option<String>, Header, nullable = false, example = "wait=60",
            description = "`wait=N` holds the reply for up to N seconds (at most 600), until the job has ended."),
    ),
    request_body(
        content = JobForm, content_type = "multipart/form-data",
        encoding(("params" = (content_type = "application/json"))),
    ),
    responses(
        (status = 201, description = "The job ended within the wait. Its `status` says how.",
            body = Job,
            headers(("Location" = String, description = "The job's path")),
            example = json!(examples::succeeded_job())),
        (status = 202, description = "The job is accepted.",
            body = Job,
            headers(("Location" = String, description = "The job's path")),
            example = json!(examples::queued_job())),
        (status = 400, description = "`bad_request`: a field or a header is missing or malformed."),
        (status = 404, description = "`model_not_found`"),
        (status = 408, description = "`upload_stalled`"),
        (status = 413, description = "`upload_too_large`, `field_too_large`"),
        (status = 415, description = "`not_multipart`"),
        (status = 422, description = "`invalid_params`, `idempotency_key_reused`, `webhook_refused`, or a file that is empty, cut off or of an unknown format."),
        (status = 429, description = "`queue_full`, `rate_limited`"),
    ),
)]
async fn create_job(
    State(api): State<Api>,
    tenant: Tenant,
    request: Request,
) -> Result<impl IntoResponse, Problem> {
    let (queue, max_queued) = (&api.queue, api.max_queued);
    let idempotency_key = headers::idempotency_key(request.headers())?;
    let wait = headers::preferred_wait(request.headers());
    queue
        .admit(&tenant, idempotency_key.as_deref(), max_queued)
        .await?;
    let form = Form::from_request(request, &api).await?;
    let source = match (form.file, form.model) {
        (Some(upload), None) => Source::Upload(upload),
        (None, Some(id)) => Source::Model(id.trim().parse().map_err(|_| Error::NoSuchModel)?),
        _ => {
            let detail = "send either `file`, a CAD model, or `model`, the id of an earlier upload";
            return Err(Problem::bad_request(detail));
        }
    };
    let submission = Submission {
        source,
        params: form.params.unwrap_or_default(),
        idempotency_key,
        webhook: form.webhook,
        max_queued,
    };
    let mut job = queue.submit(&tenant, submission).await?;
    let mut status = StatusCode::ACCEPTED;
    if let Some(patience) = wait {
        job = queue.wait(&tenant, job, patience).await?;
        if job.status.has_ended() {
            status = StatusCode::CREATED;
        }
    }
    let location = [(LOCATION, format!("/v1/jobs/{}", job.id))];
    let applied = wait.map(|wait| ("preference-applied", format!("wait={}", wait.as_secs())));
    Ok((status, location, AppendHeaders(applied), Json(job)))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct ListOptions {
    /// Only jobs of this status.
    #[param(inline)]
    status: Option<Status>,
    /// The `next_cursor` of the page before.
    #[param(value_type = Option<String>, format = "uuid")]
    cursor: Option<Uuid>,
    /// The most jobs on a page.
    #[param(minimum = 1, maximum = 200, default = 50)]
    limit: Option<u16>,
}

/// List jobs, newest first
#[utoipa::path(
    get, path = "/v1/jobs", tag = "jobs", params(ListOptions),
    responses(
        (status = 200, description = "One page.", body = JobPage, example = json!(examples::job_page())),
        (status = 400, description = "`bad_request`: an unknown or malformed option."),
    ),
)]
async fn list_jobs(
    State(queue): State<Queue>,
    tenant: Tenant,
    Options(options): Options<ListOptions>,
) -> Result<Json<JobPage>, Problem> {
    let limit = page_size(options.limit, DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE)?;
    let page = queue.list(&tenant, options.status, options.cursor, limit);
    Ok(Json(page.await?))
}

/// Read a job
#[utoipa::path(
    get, path = "/v1/jobs/{id}", tag = "jobs", params(Id),
    responses(
        (status = 200, description = "The job.", body = Job, example = json!(examples::succeeded_job())),
        (status = 404, description = "`job_not_found`"),
    ),
)]
async fn get_job(State(queue): State<Queue>, tenant: Tenant, id: Id) -> Result<Json<Job>, Problem> {
    Ok(Json(queue.job(&tenant, id.0).await?))
}

/// Cancel a job
///
/// The kernel's work stops within two seconds. Cancelling twice is as good as once.
#[utoipa::path(
    post, path = "/v1/jobs/{id}/cancel", tag = "jobs", params(Id),
    responses(
        (status = 200, description = "The job, cancelled.", body = Job, example = json!(examples::cancelled_job())),
        (status = 404, description = "`job_not_found`"),
        (status = 409, description = "`job_ended`: it has already succeeded or failed."),
    ),
)]
async fn cancel_job(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
) -> Result<Json<Job>, Problem> {
    Ok(Json(queue.cancel(&tenant, id.0).await?))
}

/// Erase a job and its files
///
/// A running job is stopped. The upload goes too, unless another job uses it or it was sent to
/// `/v1/models`.
#[utoipa::path(
    delete, path = "/v1/jobs/{id}", tag = "jobs", params(Id),
    responses(
        (status = 202, description = "It is gone, but the storage has not yet erased its files. The server keeps trying."),
        (status = 204, description = "Erased."),
        (status = 404, description = "`job_not_found`"),
    ),
)]
async fn delete_job(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
) -> Result<StatusCode, Problem> {
    Ok(queue.delete(&tenant, id.0).await?.into())
}

impl From<Erasure> for StatusCode {
    fn from(erasure: Erasure) -> Self {
        match erasure {
            Erasure::Done => Self::NO_CONTENT,
            Erasure::Pending => Self::ACCEPTED,
        }
    }
}
