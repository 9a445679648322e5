//! The one error type of the API: an RFC 9457 problem with a stable code.

use std::fmt::Display;
use std::io::ErrorKind;

use axum::Json;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use crate::jobs::Error;
use crate::pipeline::ParamsError;

pub const MEDIA_TYPE: &str = "application/problem+json";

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
}

impl Problem {
    pub fn new(status: StatusCode, code: &'static str, detail: impl Display) -> Self {
        Self {
            r#type: "about:blank",
            title: status.canonical_reason().unwrap_or_default(),
            status,
            code,
            detail: detail.to_string(),
        }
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
            Error::NoSuchModel => (Http::NOT_FOUND, "model_not_found"),
            Error::ModelInUse => (Http::CONFLICT, "model_in_use"),
            Error::NotFinished(_) => (Http::CONFLICT, "job_not_finished"),
            Error::NoResult(_) => (Http::CONFLICT, "no_result"),
            Error::AlreadyEnded(_) => (Http::CONFLICT, "job_ended"),
            Error::IdempotencyKeyReused => (Http::UNPROCESSABLE_ENTITY, "idempotency_key_reused"),
            Error::Pipeline(cause) if cause.is_bad_input() => {
                (Http::UNPROCESSABLE_ENTITY, cause.code())
            }
            Error::Pipeline(cause) => (Http::INTERNAL_SERVER_ERROR, cause.code()),
            Error::Storage(cause) if cause.kind() == ErrorKind::StorageFull => {
                (Http::INSUFFICIENT_STORAGE, "storage_full")
            }
            Error::Database(_) | Error::Storage(_) | Error::Json(_) | Error::Task(_) => {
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
        (self.status, [(CONTENT_TYPE, MEDIA_TYPE)], Json(self)).into_response()
    }
}

fn as_number<S: Serializer>(status: &StatusCode, output: S) -> Result<S::Ok, S::Error> {
    output.serialize_u16(status.as_u16())
}
