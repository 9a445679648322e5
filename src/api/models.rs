//! Uploading a file once, and looking into it.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::LOCATION;
use axum::response::IntoResponse;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Api;
use super::contract::{ModelForm, examples};
use super::extract::Id;
use super::form::Form;
use super::problem::Problem;
use crate::jobs::{Model, Queue, Tenant};

pub fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::new()
        .routes(routes!(create_model))
        .routes(routes!(get_model, delete_model))
        .routes(routes!(get_history_schema))
}

/// Get the schema of feature histories
///
/// A JSON Schema that stands alone, for editors and validators.
#[utoipa::path(
    get, path = "/v1/history-schema", tag = "models",
    responses((status = 200, description = "The schema.", body = Object)),
)]
async fn get_history_schema() -> Json<serde_json::Value> {
    Json(pipeline::history_schema())
}

/// Upload a model
///
/// The reply comes when the file has been read, and shows the names and paths that `keep`,
/// `remove` and `rules` can match. Give its `id` as `model` to any number of jobs.
#[utoipa::path(
    post, path = "/v1/models", tag = "models",
    request_body(content = ModelForm, content_type = "multipart/form-data"),
    responses(
        (status = 201, description = "The model.", body = Model,
            headers(("Location" = String, description = "The model's path")),
            example = json!(examples::model())),
        (status = 400, description = "`bad_request`: the form is not one `file`."),
        (status = 408, description = "`upload_stalled`"),
        (status = 413, description = "`upload_too_large`"),
        (status = 415, description = "`not_multipart`"),
        (status = 422, description = "The file is empty, cut off or of an unknown format, or has no geometry."),
    ),
)]
async fn create_model(
    State(queue): State<Queue>,
    tenant: Tenant,
    form: Form,
) -> Result<impl IntoResponse, Problem> {
    let (Some(upload), None, None, None) = (form.file, form.model, form.params, form.webhook)
    else {
        return Err(Problem::bad_request("send one field, `file`: a CAD model"));
    };
    let model = queue.add_model(&tenant, upload).await?;
    let location = [(LOCATION, format!("/v1/models/{}", model.id))];
    Ok((StatusCode::CREATED, location, Json(model)))
}

/// See what a model holds
///
/// This also works for the `model` of a job.
#[utoipa::path(
    get, path = "/v1/models/{id}", tag = "models", params(Id),
    responses(
        (status = 200, description = "The model.", body = Model, example = json!(examples::model())),
        (status = 404, description = "`model_not_found`"),
        (status = 422, description = "The file came with a job, and cannot be read."),
    ),
)]
async fn get_model(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
) -> Result<Json<Model>, Problem> {
    Ok(Json(queue.model(&tenant, id.0).await?))
}

/// Erase a model
///
/// Jobs that have ended keep their results.
#[utoipa::path(
    delete, path = "/v1/models/{id}", tag = "models", params(Id),
    responses(
        (status = 202, description = "It is gone, but the storage has not yet erased its files. The server keeps trying."),
        (status = 204, description = "Erased."),
        (status = 404, description = "`model_not_found`"),
        (status = 409, description = "`model_in_use`: a queued or running job needs it."),
    ),
)]
async fn delete_model(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
) -> Result<StatusCode, Problem> {
    Ok(queue.delete_model(&tenant, id.0).await?.into())
}
