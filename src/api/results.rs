//! What a job has made: the simplified file and the report.

use axum::body::Body;
use axum::extract::State;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_LENGTH, CONTENT_TYPE};
use axum::response::IntoResponse;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::contract::{FileContent, examples};
use super::extract::{Id, Options};
use super::problem::Problem;
use super::{Api, headers};
use crate::jobs::{Queue, Tenant};
use crate::pipeline::params::Format;
use crate::pipeline::{NEUTRAL_NAME, Report};

pub fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::new()
        .routes(routes!(get_result))
        .routes(routes!(get_report))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct ResultOptions {
    /// The file format.
    #[param(inline)]
    format: Option<Format>,
}

/// Download the simplified file
#[utoipa::path(
    get, path = "/v1/jobs/{id}/result", tag = "jobs", params(Id, ResultOptions),
    responses(
        (status = 200, description = "The file.", body = FileContent, content_type = "model/step",
            headers(("Content-Disposition" = String, description = "Names the file after the upload, unless it is anonymised"))),
        (status = 400, description = "`bad_request`: an unknown option or format."),
        (status = 404, description = "`job_not_found`"),
        (status = 409, description = "`job_not_finished`, or `no_result` if it failed or was cancelled."),
    ),
)]
async fn get_result(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
    Options(options): Options<ResultOptions>,
) -> Result<impl IntoResponse, Problem> {
    let report = queue.report(&tenant, id.0).await?;
    let Written { format, anonymised } = serde_json::from_str(&report).unwrap_or_default();
    if let Some(asked) = options.format.filter(|&asked| asked != format) {
        return Err(Problem::bad_request(format_args!(
            "this job's result is {}; run a job with `output.format` set to {}",
            format.name(),
            asked.name()
        )));
    }
    let (upload, file) = queue.result(&tenant, id.0).await?;
    let name = download_name(if anonymised { NEUTRAL_NAME } else { &upload }, format);
    let headers = [
        (CONTENT_TYPE, format.media_type().into()),
        (CONTENT_LENGTH, file.bytes.to_string()),
        (CONTENT_DISPOSITION, headers::attachment(&name)),
    ];
    Ok((headers, Body::from_stream(file.stream)))
}

/// What a report says of its file. Those of earlier versions say nothing, and theirs was STEP.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Written {
    format: Format,
    anonymised: bool,
}

fn download_name(upload: &str, format: Format) -> String {
    let (stem, extension) = upload.rsplit_once('.').unwrap_or((upload, ""));
    let is_packing = ["gz", "zip"].contains(&extension.to_ascii_lowercase().as_str());
    let stem = match stem.rsplit_once('.') {
        Some((bare, inner)) if is_packing && Format::of_extension(inner).is_some() => bare,
        _ => stem,
    };
    format!("{stem}-simplified.{}", format.extensions()[0])
}

/// Read the full report
#[utoipa::path(
    get, path = "/v1/jobs/{id}/report", tag = "jobs", params(Id),
    responses(
        (status = 200, description = "The metrics of the job and of each component.",
            body = Report, example = json!(examples::report())),
        (status = 404, description = "`job_not_found`"),
        (status = 409, description = "`job_not_finished`, or `no_result` if it failed or was cancelled."),
    ),
)]
async fn get_report(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
) -> Result<impl IntoResponse, Problem> {
    let json = queue.report(&tenant, id.0).await?;
    Ok(([(CONTENT_TYPE, "application/json")], json))
}
