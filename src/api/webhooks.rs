//! The secret that signs a tenant's webhooks, and how a delivery went.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CACHE_CONTROL;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Api;
use super::extract::Id;
use super::problem::Problem;
use crate::jobs::{Delivery, Queue, Refusal, Target, Tenant};

pub fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::new()
        .routes(routes!(get_webhook_secret))
        .routes(routes!(get_delivery))
}

/// The `webhook` of a form, if the server may call it.
pub fn target(api: &Api, url: &str) -> Result<Target, Problem> {
    let status = StatusCode::UNPROCESSABLE_ENTITY;
    let Some(guard) = &api.webhooks else {
        let detail = "this server sends no webhooks (--no-webhooks); follow /v1/jobs/{id}/events";
        return Err(Problem::new(status, "webhook_refused", detail));
    };
    guard.check(url).map_err(|refusal| match refusal {
        Refusal::Malformed => Problem::bad_request(refusal),
        Refusal::NotPublic => Problem::new(status, "webhook_refused", refusal),
    })
}

#[derive(Serialize, ToSchema)]
struct WebhookSecret {
    /// `whsec_` and base64, as the Standard Webhooks libraries take it.
    secret: String,
}

/// Read the secret that signs your webhooks
#[utoipa::path(
    get, path = "/v1/webhook-secret", tag = "webhooks",
    responses((status = 200, description = "The secret. It is the same each time.", body = WebhookSecret)),
)]
async fn get_webhook_secret(
    State(queue): State<Queue>,
    tenant: Tenant,
) -> Result<impl IntoResponse, Problem> {
    let secret = queue.webhook_secret(&tenant).await?;
    Ok((
        [(CACHE_CONTROL, "no-store")],
        Json(WebhookSecret { secret }),
    ))
}

/// See whether a job's webhook has arrived
#[utoipa::path(
    get, path = "/v1/jobs/{id}/webhook", tag = "webhooks", params(Id),
    responses(
        (status = 200, description = "The delivery.", body = Delivery),
        (status = 204, description = "The job was sent without a webhook."),
        (status = 404, description = "`job_not_found`"),
    ),
)]
async fn get_delivery(
    State(queue): State<Queue>,
    tenant: Tenant,
    id: Id,
) -> Result<Response, Problem> {
    Ok(match queue.delivery(&tenant, id.0).await? {
        Some(delivery) => Json(delivery).into_response(),
        None => StatusCode::NO_CONTENT.into_response(),
    })
}
