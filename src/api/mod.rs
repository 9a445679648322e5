//! The HTTP interface. Handlers turn a request into one call on the queue, and carry their own
//! OpenAPI description.

mod clearance;
mod contract;
mod events;
mod examples;
mod extract;
mod form;
mod gate;
mod headers;
mod health;
mod incoming;
mod jobs;
mod levels;
mod listen;
mod models;
mod observe;
mod problem;
mod results;
mod views;
mod webhooks;

use std::time::Duration;

use axum::Router;
use axum::extract::{DefaultBodyLimit, FromRef};
use axum::middleware::from_fn_with_state;
use axum::response::IntoResponse;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_swagger_ui::{Config, SwaggerUi};

pub use gate::{Gate, Origin, Sites};
pub use listen::listen;

use crate::jobs::{Guard, Queue};
use problem::Problem;

/// What the handlers share.
#[derive(Clone)]
pub struct Api {
    pub queue: Queue,
    pub gate: Gate,
    pub max_upload_bytes: u64,
    /// For any field of a form but the file.
    pub max_field_bytes: usize,
    /// For each tenant.
    pub max_queued: u32,
    pub upload_patience: Duration,
    /// `None` if the server sends no webhooks.
    pub webhooks: Option<Guard>,
}

impl FromRef<Api> for Queue {
    fn from_ref(api: &Api) -> Self {
        api.queue.clone()
    }
}

impl Api {
    pub fn into_router(self) -> Router {
        let (routes, mut openapi) = routes().split_for_parts();
        contract::complete(&mut openapi);
        // By default the page would ask an outside service to validate the contract.
        let offline = Config::default().validator_url("none");
        let docs = SwaggerUi::new("/docs").url("/openapi.json", openapi);
        let mut router = with_fallbacks(
            routes
                .merge(docs.config(offline))
                .merge(crate::web::routes()),
        )
        .layer(DefaultBodyLimit::max(form::body_limit(&self)))
        .layer(from_fn_with_state(self.gate.clone(), gate::check))
        .layer(from_fn_with_state(self.upload_patience, incoming::watch));
        // Outside the gate: a preflight has no key, and a page must be able to read a refusal.
        if let Some(cors) = self.gate.sites().cors() {
            router = router.layer(cors);
        }
        observed(router, &self.queue).with_state(self)
    }
}

/// The probes and the metrics alone, for a worker.
pub fn operations(queue: Queue) -> Router {
    observed(with_fallbacks(health::routes().into()), &queue).with_state(queue)
}

fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::with_openapi(contract::Frame::openapi())
        .merge(jobs::routes())
        .merge(results::routes())
        .merge(levels::routes())
        .merge(events::routes())
        .merge(views::routes())
        .merge(clearance::routes())
        .merge(models::routes())
        .merge(examples::routes())
        .merge(webhooks::routes())
        .merge(health::routes())
}

fn with_fallbacks<S: Clone + Send + Sync + 'static>(router: Router<S>) -> Router<S> {
    router
        .fallback(async || Problem::no_such_route())
        .method_not_allowed_fallback(async || Problem::method_not_allowed())
}

fn observed<S: Clone + Send + Sync + 'static>(router: Router<S>, queue: &Queue) -> Router<S> {
    router
        .layer(CatchPanicLayer::custom(|_| {
            Problem::internal(&"a handler panicked").into_response()
        }))
        .layer(from_fn_with_state(queue.clone(), observe::record))
        .layer(PropagateRequestIdLayer::x_request_id())
        .layer(SetRequestIdLayer::x_request_id(MakeRequestUuid))
}
