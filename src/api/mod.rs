//! The HTTP interface. Handlers turn a request into one call on the queue, and carry their own
//! OpenAPI description.

mod contract;
mod events;
mod extract;
mod form;
mod headers;
mod health;
mod jobs;
mod models;
mod problem;
mod results;

use axum::Router;
use axum::extract::{DefaultBodyLimit, FromRef, Request};
use axum::response::IntoResponse;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};
use tower_http::trace::TraceLayer;
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_swagger_ui::{Config, SwaggerUi};

use crate::jobs::Queue;
use problem::Problem;

/// What the handlers share.
#[derive(Clone)]
pub struct Api {
    pub queue: Queue,
    pub max_upload_bytes: u64,
}

impl FromRef<Api> for Queue {
    fn from_ref(api: &Api) -> Self {
        api.queue.clone()
    }
}

impl Api {
    pub fn into_router(self) -> Router {
        let (routes, mut openapi) = routes().split_for_parts();
        contract::describe_problems(&mut openapi);
        // By default the page would ask an outside service to validate the contract.
        let offline = Config::default().validator_url("none");
        let docs = SwaggerUi::new("/docs").url("/openapi.json", openapi);
        routes
            .merge(docs.config(offline))
            .fallback(async || Problem::no_such_route())
            .method_not_allowed_fallback(async || Problem::method_not_allowed())
            .layer(DefaultBodyLimit::max(form::body_limit(
                self.max_upload_bytes,
            )))
            .layer(CatchPanicLayer::custom(|_| {
                Problem::internal(&"a handler panicked").into_response()
            }))
            .layer(TraceLayer::new_for_http().make_span_with(request_span))
            .layer(PropagateRequestIdLayer::x_request_id())
            .layer(SetRequestIdLayer::x_request_id(MakeRequestUuid))
            .with_state(self)
    }
}

fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::with_openapi(contract::Frame::openapi())
        .merge(jobs::routes())
        .merge(results::routes())
        .merge(events::routes())
        .merge(models::routes())
        .merge(health::routes())
}

fn request_span(request: &Request) -> tracing::Span {
    let id = request.headers().get("x-request-id");
    tracing::info_span!(
        "request",
        id = id.map(tracing::field::debug),
        method = %request.method(),
        path = request.uri().path(),
    )
}
