//! Extractors that refuse a request with a [`Problem`], where axum's own would send plain text.

use axum::extract::{FromRequestParts, Path};
use axum::http::request::Parts;
use serde::de::DeserializeOwned;
use utoipa::IntoParams;
use uuid::Uuid;

use super::problem::Problem;
use crate::jobs::Tenant;

/// The `{id}` of a path.
#[derive(IntoParams)]
#[into_params(names("id"), parameter_in = Path)]
pub struct Id(#[param(value_type = String, format = "uuid")] pub Uuid);

impl<S: Send + Sync> FromRequestParts<S> for Id {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Problem> {
        // Nothing has the nil id, so a malformed one is simply not found.
        let id = Path::from_request_parts(parts, state).await;
        Ok(Self(id.map_or(Uuid::nil(), |Path(id)| id)))
    }
}

/// The query string.
pub struct Options<T>(pub T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequestParts<S> for Options<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        match axum::extract::Query::try_from_uri(&parts.uri) {
            Ok(query) => Ok(Self(query.0)),
            Err(rejection) => Err(Problem::bad_request(rejection.body_text())),
        }
    }
}

/// Whose request this is, as the gate has found. A route outside `/v1` has no tenant.
impl<S: Send + Sync> FromRequestParts<S> for Tenant {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let tenant = parts.extensions.get().cloned();
        tenant.ok_or_else(|| Problem::internal(&"the request has not passed the gate"))
    }
}

/// A listing's `limit`.
pub fn page_size(asked: Option<u16>, default: u16, most: u16) -> Result<u16, Problem> {
    Some(asked.unwrap_or(default))
        .filter(|limit| (1..=most).contains(limit))
        .ok_or_else(|| Problem::bad_request(format!("`limit` must be from 1 to {most}")))
}
