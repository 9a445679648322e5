//! Meshes and pictures of uploads and results. Each is made when it is first asked for.

use axum::body::Body;
use axum::extract::State;
use axum::http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use axum::response::IntoResponse;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Api;
use super::contract::FileContent;
use super::extract::{Id, Options};
use super::levels::AtLevel;
use super::problem::Problem;
use crate::jobs::{Choice, Queue, Tenant};
use crate::storage::Download;
use pipeline::params::Unit;
use pipeline::params::{Format, InputParams};

pub fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::new()
        .routes(routes!(get_preview))
        .routes(routes!(get_deviation))
        .routes(routes!(get_model_mesh))
}

/// The reply for a stored file.
pub fn sent(file: Download, media_type: &str) -> impl IntoResponse + use<> {
    let headers = [
        (CONTENT_TYPE, media_type.to_owned()),
        (CONTENT_LENGTH, file.bytes.to_string()),
    ];
    (headers, Body::from_stream(file.stream))
}

/// See the original and the result
///
/// Side by side, each 800 by 600 pixels. The result stands alone if the job has `output.anonymise`,
/// or if its upload was erased before the picture was first asked for.
#[utoipa::path(
    get, path = "/v1/jobs/{id}/preview.png", tag = "jobs", params(Id, AtLevel),
    responses(
        (status = 200, description = "The picture.", body = FileContent, content_type = "image/png"),
        (status = 400, description = "`bad_request`: an unknown option."),
        (status = 404, description = "`job_not_found`, or `level_not_found`"),
        (status = 409, description = "`job_not_finished`, or `no_result` if it failed or was cancelled."),
    ),
)]
async fn get_preview(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
    Options(at): Options<AtLevel>,
) -> Result<impl IntoResponse, Problem> {
    Ok(sent(
        queue
            .preview(&tenant, Choice::whole(id.0, at.level))
            .await?,
        "image/png",
    ))
}

/// Measure the result against the original
///
/// The result as a fine mesh, whose attribute `_DISTANCE` is each point's distance from the
/// original's surface, in metres.
#[utoipa::path(
    get, path = "/v1/jobs/{id}/deviation.glb", tag = "jobs", params(Id, AtLevel),
    responses(
        (status = 200, description = "The mesh.", body = FileContent, content_type = "model/gltf-binary"),
        (status = 400, description = "`bad_request`: an unknown option."),
        (status = 404, description = "`job_not_found`, `level_not_found`, or `model_not_found` if its upload was erased."),
        (status = 409, description = "`job_not_finished`, `no_result`, or `original_withheld` for a job with `output.anonymise`."),
    ),
)]
async fn get_deviation(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
    Options(at): Options<AtLevel>,
) -> Result<impl IntoResponse, Problem> {
    let file = queue
        .deviation(&tenant, Choice::whole(id.0, at.level))
        .await?;
    Ok(sent(file, Format::Glb.media_type()))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct MeshOptions {
    /// As `input.unit`: the unit of an upload that names none.
    #[param(inline)]
    unit: Option<Unit>,
    /// As `input.root`: an archive's top file.
    root: Option<String>,
}

/// Get a model as a mesh
///
/// Binary glTF, with the tree, names, colours and instances, in metres and with Y up.
#[utoipa::path(
    get, path = "/v1/models/{id}/mesh.glb", tag = "models", params(Id, MeshOptions),
    responses(
        (status = 200, description = "The mesh.", body = FileContent, content_type = "model/gltf-binary"),
        (status = 400, description = "`bad_request`: an unknown option or unit."),
        (status = 404, description = "`model_not_found`"),
        (status = 422, description = "The file came with a job, and cannot be read."),
    ),
)]
async fn get_model_mesh(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
    Options(MeshOptions { unit, root }): Options<MeshOptions>,
) -> Result<impl IntoResponse, Problem> {
    let input = InputParams {
        root,
        unit,
        ..InputParams::default()
    };
    let file = queue.model_mesh(&tenant, id.0, &input).await?;
    Ok(sent(file, Format::Glb.media_type()))
}
