//! The check of cable routes.

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use futures_util::TryStreamExt;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Api;
use super::extract::{Id, Options};
use super::levels::AtLevel;
use super::problem::Problem;
use crate::jobs::{Choice, Queue, Tenant};
use pipeline::clearance::{CheckedRoutes, Routes};

pub fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::new().routes(routes!(check_routes))
}

/// Check cable routes
///
/// For each route, against the result and against the original: the least gap from the cable's
/// skin, where it is, and to which component. A cable inside a solid collides.
#[utoipa::path(
    post, path = "/v1/jobs/{id}/clearance", tag = "jobs", params(Id, AtLevel),
    request_body(content = Routes, example = json!({"routes": [
        {"name": "W1", "points": [[0, 0, 0], [100, 0, 0]], "radius": 3, "gap": 5},
    ]})),
    responses(
        (status = 200, description = "An answer for each route, whether it is clear or not.", body = CheckedRoutes),
        (status = 400, description = "`bad_request`: an unknown option, or the body broke off."),
        (status = 404, description = "`job_not_found`, or `level_not_found`"),
        (status = 409, description = "`job_not_finished`, or `no_result` if it failed or was cancelled."),
        (status = 413, description = "`routes_too_large`"),
        (status = 422, description = "`invalid_routes`"),
    ),
)]
async fn check_routes(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
    Options(at): Options<AtLevel>,
    body: Body,
) -> Result<Json<CheckedRoutes>, Problem> {
    // Whatever its Content-Type says, since `curl -d` calls JSON a form.
    let (mut pieces, mut json) = (body.into_data_stream(), Vec::new());
    while let Some(piece) = pieces.try_next().await.map_err(Problem::bad_request)? {
        json.extend_from_slice(&piece);
        if json.len() > Routes::MOST_BYTES {
            let status = StatusCode::PAYLOAD_TOO_LARGE;
            return Err(Problem::new(
                status,
                "routes_too_large",
                Routes::too_large(),
            ));
        }
    }
    let routes = Routes::from_json(&json)
        .map_err(|error| Problem::new(StatusCode::UNPROCESSABLE_ENTITY, "invalid_routes", error))?;
    Ok(Json(
        queue
            .check_routes(&tenant, Choice::whole(id.0, at.level), routes)
            .await?,
    ))
}
