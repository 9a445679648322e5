//! The one error type of the API: an RFC 9457 problem with a stable code.

use std::fmt::Display;

use axum::Json;
use axum::http::StatusCode;
use axum::http::header::{CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::response::{AppendHeaders, IntoResponse, Response};
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use crate::jobs::Error;
use pipeline::ParamsError;

pub const MEDIA_TYPE: &str = "application/problem+json";
/// When to try again after a full queue or an outage, whose end nobody knows.
const RETRY_SECONDS: u32 = 5;

/// An error, as RFC 9457 describes it.
#[derive(Debug, Serialize, ToSchema)]
pub struct Problem {
    /// Always `about:blank`; `code` tells problems apart.
    r#type: &'static str,
    /// The name of the HTTP status.
    title: &'static str,
    #[serde(serialize_with = "as_number")]
    #[schema(value_type = u16)]
    status: StatusCode,
    /// Stable; meant for programs.
    code: &'static str,
    /// The cause, and what to do.
    detail: String,
    #[serde(skip)]
    retry_after: Option<u32>,
}

impl Problem {
    pub fn new(status: StatusCode, code: &'static str, detail: impl Display) -> Self {
        Self {
            r#type: "about:blank",
            title: status.canonical_reason().unwrap_or_default(),
            status,
            code,
            detail: detail.to_string(),
            retry_after: None,
        }
    }

    pub fn retry_after(mut self, seconds: u32) -> Self {
        self.retry_after = Some(seconds);
        self
    }

    pub fn bad_request(detail: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "bad_request", detail)
    }

    pub fn no_such_route() -> Self {
        let detail = "there is nothing at this path; /docs lists the routes";
        Self::new(StatusCode::NOT_FOUND, "route_not_found", detail)
    }

    pub fn method_not_allowed() -> Self {
        let detail = "this path does not take this method; the Allow header lists those it takes";
        Self::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", detail)
    }

    /// Logs the cause, and hides it from the client.
    pub fn internal(cause: &dyn Display) -> Self {
        tracing::error!(%cause, "the request failed");
        let detail = "the server failed; its log has the cause under this reply's X-Request-Id";
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", detail)
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        use StatusCode as Http;
        let (status, code) = match &error {
            Error::NoSuchJob => (Http::NOT_FOUND, "job_not_found"),
            Error::NoSuchLevel { .. } => (Http::NOT_FOUND, "level_not_found"),
            Error::NoSuchModel => (Http::NOT_FOUND, "model_not_found"),
            Error::OriginalWithheld => (Http::CONFLICT, "original_withheld"),
            Error::ModelInUse => (Http::CONFLICT, "model_in_use"),
            Error::NotFinished(_) => (Http::CONFLICT, "job_not_finished"),
            Error::NoResult(_) => (Http::CONFLICT, "no_result"),
            Error::AlreadyEnded(_) => (Http::CONFLICT, "job_ended"),
            Error::IdempotencyKeyReused => (Http::UNPROCESSABLE_ENTITY, "idempotency_key_reused"),
            Error::QueueFull(_) => {
                return Self::new(Http::TOO_MANY_REQUESTS, "queue_full", error)
                    .retry_after(RETRY_SECONDS);
            }
            Error::Stopping => {
                return Self::new(Http::SERVICE_UNAVAILABLE, "unavailable", error)
                    .retry_after(RETRY_SECONDS);
            }
            _ if error.is_full() => {
                tracing::error!(%error, "there is no room");
                let detail = "the server has no room; nothing of this request was kept";
                return Self::new(Http::INSUFFICIENT_STORAGE, "storage_full", detail);
            }
            Error::Pipeline(cause) if cause.is_bad_input() => {
                (Http::UNPROCESSABLE_ENTITY, cause.code())
            }
            Error::Pipeline(cause) => (Http::INTERNAL_SERVER_ERROR, cause.code()),
            _ if error.is_passing() => {
                tracing::error!(%error, "the request failed");
                let detail = "the server's database or storage does not answer; try again";
                return Self::new(Http::SERVICE_UNAVAILABLE, "unavailable", detail)
                    .retry_after(RETRY_SECONDS);
            }
            _ => {
                return Self::internal(&error);
            }
        };
        Self::new(status, code, error)
    }
}

impl From<ParamsError> for Problem {
    fn from(error: ParamsError) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, "invalid_params", error)
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let retry = self.retry_after.map(|seconds| (RETRY_AFTER, seconds));
        let challenge =
            (self.status == StatusCode::UNAUTHORIZED).then_some((WWW_AUTHENTICATE, "Bearer"));
        let (retry, challenge) = (AppendHeaders(retry), AppendHeaders(challenge));
        (
            self.status,
            [(CONTENT_TYPE, MEDIA_TYPE)],
            retry,
            challenge,
            Json(self),
        )
            .into_response()
    }
}

fn as_number<S: Serializer>(status: &StatusCode, output: S) -> Result<S::Ok, S::Error> {
    output.serialize_u16(status.as_u16())
}
