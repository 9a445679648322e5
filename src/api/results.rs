//! What a job has made: the simplified file and the report.

use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CONTENT_DISPOSITION;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::contract::{FileContent, examples};
use super::extract::{Id, Options, page_size};
use super::levels::AtLevel;
use super::problem::Problem;
use super::views::sent;
use super::{Api, headers};
use crate::jobs::{Choice, ComponentPage, Queue, Tenant};
use pipeline::params::Format;
use pipeline::{NEUTRAL_NAME, Report};

const JSON: &str = "application/json";
const DEFAULT_PAGE_SIZE: u16 = 100;
const MAX_PAGE_SIZE: u16 = 10_000;

pub fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::new()
        .routes(routes!(get_result))
        .routes(routes!(get_report))
        .routes(routes!(list_components))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct ResultOptions {
    /// Another format than the job's own; it is made when it is first asked for.
    #[param(inline)]
    format: Option<Format>,
    /// One of the job's levels, in place of its own result.
    level: Option<u32>,
    /// A level that you have already. Only the parts that differ from it are sent, each at its path.
    since: Option<u32>,
}

/// Download the simplified file
#[utoipa::path(
    get, path = "/v1/jobs/{id}/result", tag = "jobs", params(Id, ResultOptions),
    responses(
        (status = 200, description = "The file.", content(
            (FileContent = "model/step"), (FileContent = "model/iges"), (FileContent = "model/gltf-binary"),
            (FileContent = "model/stl"), (FileContent = "model/obj")),
            headers(("Content-Disposition" = String, description = "Names the file after the upload, unless it is anonymised"))),
        (status = 204, description = "No part differs from those of the level `since`."),
        (status = 400, description = "`bad_request`: an unknown option or format."),
        (status = 404, description = "`job_not_found`, or `level_not_found`"),
        (status = 409, description = "`job_not_finished`, or `no_result` if it failed or was cancelled."),
    ),
)]
async fn get_result(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
    Options(options): Options<ResultOptions>,
) -> Result<Response, Problem> {
    let report = queue.report_head(&tenant, id.0).await?;
    let written: Written = serde_json::from_str(&report).unwrap_or_default();
    let job = queue.job(&tenant, id.0).await?;
    let asked = Format::deserialize(&job.params["output"]["format"]).ok();
    let format = options.format.or(asked).unwrap_or(written.format);
    let choice = Choice {
        job: id.0,
        level: options.level,
        since: options.since,
    };
    let Some(file) = queue
        .result(&tenant, choice, format, written.format.exact())
        .await?
    else {
        return Ok(StatusCode::NO_CONTENT.into_response());
    };
    let name = if written.anonymised {
        NEUTRAL_NAME
    } else {
        &job.name
    };
    let disposition = headers::attachment(&download_name(name, choice, format));
    Ok((
        [(CONTENT_DISPOSITION, disposition)],
        sent(file, format.media_type()),
    )
        .into_response())
}

/// What a report says of its file. Those of earlier versions say nothing, and theirs was STEP.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Written {
    format: Format,
    anonymised: bool,
}

fn download_name(upload: &str, choice: Choice, format: Format) -> String {
    let (stem, extension) = upload.rsplit_once('.').unwrap_or((upload, ""));
    let is_packing = ["gz", "zip"].contains(&extension.to_ascii_lowercase().as_str());
    let stem = match stem.rsplit_once('.') {
        Some((bare, inner)) if is_packing && Format::of_extension(inner).is_some() => bare,
        _ => stem,
    };
    let level = choice
        .level
        .map_or(String::new(), |level| format!(".{level}"));
    let since = choice
        .since
        .map_or(String::new(), |since| format!(".since-{since}"));
    format!("{stem}-simplified{level}{since}.{}", format.extensions()[0])
}

/// Read the full report
#[utoipa::path(
    get, path = "/v1/jobs/{id}/report", tag = "jobs", params(Id, AtLevel),
    responses(
        (status = 200, description = "The metrics of the job and of each component.",
            body = Report, example = json!(examples::report())),
        (status = 400, description = "`bad_request`: an unknown option."),
        (status = 404, description = "`job_not_found`, or `level_not_found`"),
        (status = 409, description = "`job_not_finished`, or `no_result` if it failed or was cancelled."),
    ),
)]
async fn get_report(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
    Options(at): Options<AtLevel>,
) -> Result<impl IntoResponse, Problem> {
    let json = queue.report(&tenant, Choice::whole(id.0, at.level)).await?;
    Ok(sent(json, JSON))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct PageOptions {
    /// One of the job's levels, in place of its own result.
    level: Option<u32>,
    /// The `next_cursor` of the page before, which is the number of components to pass over.
    #[param(format = Int64, maximum = 4294967295_u32)]
    cursor: Option<u32>,
    /// The most components on a page.
    #[param(minimum = 1, maximum = 10_000, default = 100)]
    limit: Option<u16>,
}

/// List the report's components
///
/// The report has an entry for each placed component, so that of a large assembly is best read in pages.
#[utoipa::path(
    get, path = "/v1/jobs/{id}/components", tag = "jobs", params(Id, PageOptions),
    responses(
        (status = 200, description = "One page.", body = ComponentPage),
        (status = 400, description = "`bad_request`: an unknown or malformed option."),
        (status = 404, description = "`job_not_found`, or `level_not_found`"),
        (status = 409, description = "`job_not_finished`, or `no_result` if it failed or was cancelled."),
    ),
)]
async fn list_components(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
    Options(options): Options<PageOptions>,
) -> Result<impl IntoResponse, Problem> {
    let limit = page_size(options.limit, DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE)?;
    let (choice, first) = (
        Choice::whole(id.0, options.level),
        options.cursor.unwrap_or(0),
    );
    let page = queue.components(&tenant, choice, first.into(), limit.into());
    Ok(sent(page.await?, JSON))
}
