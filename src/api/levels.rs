//! The levels of a job.

use axum::Json;
use axum::extract::State;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Api;
use super::extract::Id;
use super::problem::Problem;
use crate::jobs::{Queue, Tenant};
use pipeline::Level;

pub fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::new().routes(routes!(list_levels))
}

/// The query of every route that can tell of one level.
#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct AtLevel {
    /// One of the job's levels, in place of its own result.
    pub level: Option<u32>,
}

#[derive(Deserialize, Serialize, ToSchema)]
struct LevelList {
    /// Empty for a job without `levels`.
    #[serde(default)]
    levels: Vec<Level>,
}

/// List the levels
///
/// One for each entry of `feature_lod.levels` or `alpha_sim.levels`, in their order.
#[utoipa::path(
    get, path = "/v1/jobs/{id}/levels", tag = "jobs", params(Id),
    responses(
        (status = 200, description = "Each level with its metrics.", body = LevelList),
        (status = 404, description = "`job_not_found`"),
        (status = 409, description = "`job_not_finished`, or `no_result` if it failed or was cancelled."),
    ),
)]
async fn list_levels(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
) -> Result<Json<LevelList>, Problem> {
    let report = queue.report_head(&tenant, id.0).await?;
    Ok(Json(
        serde_json::from_str(&report).map_err(|error| Problem::internal(&error))?,
    ))
}
