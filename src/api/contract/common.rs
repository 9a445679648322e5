//! What holds for many operations, so that each handler lists only its own statuses and codes.

use utoipa::openapi::path::Operation;
use utoipa::openapi::schema::AdditionalProperties;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{ContentBuilder, OpenApi, Ref, RefOr, Response, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::{FileContent, JobForm, ModelForm};
use crate::api::problem::{self, Problem};

const KEY: &str = "key";
/// What the gate may answer to any `/v1` request.
const REFUSALS: [(&str, &str); 3] = [
    (
        "401",
        "`unauthorized`: the server has keys, and this request has no valid one.",
    ),
    (
        "403",
        "`forbidden_origin`, `forbidden_host`: the server has no keys, and a foreign web page could have sent this.",
    ),
    (
        "429",
        "`rate_limited`: wait for as many seconds as `Retry-After` says.",
    ),
];

pub fn complete(document: &mut OpenApi) {
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    let components = document.components.get_or_insert_default();
    components.add_security_scheme(KEY, bearer);
    // The derive can say this only of types that serde reads.
    for form in [JobForm::name(), ModelForm::name()] {
        if let Some(RefOr::T(Schema::Object(form))) = components.schemas.get_mut(&*form) {
            form.additional_properties = Some(AdditionalProperties::FreeForm(false).into());
        }
    }
    for (path, item) in &mut document.paths.paths {
        for operation in [&mut item.get, &mut item.post, &mut item.delete]
            .into_iter()
            .flatten()
        {
            if path.starts_with("/v1/") {
                describe_gate(operation);
            }
            describe_downloads(operation);
            describe_problems(operation);
        }
    }
}

fn describe_gate(operation: &mut Operation) {
    // The empty one is for a server that has no keys.
    let with_key = SecurityRequirement::new(KEY, [""; 0]);
    operation.security = Some(vec![with_key, SecurityRequirement::default()]);
    for (status, description) in REFUSALS {
        let response = operation.responses.responses.entry(status.into());
        response.or_insert(Response::new(description).into());
    }
}

/// Generators of clients know few media types, and would leave out a model, a picture or the metrics.
fn describe_downloads(operation: &mut Operation) {
    let is_known =
        |media_type: &String| media_type == "application/json" || media_type.starts_with("text/");
    if let Some(RefOr::T(response)) = operation.responses.responses.get_mut("200")
        && !response.content.keys().all(is_known)
    {
        let bytes = ContentBuilder::new()
            .schema(Some(FileContent::schema()))
            .build();
        response
            .content
            .insert("application/octet-stream".into(), bytes.into());
    }
}

fn describe_problems(operation: &mut Operation) {
    let problem = ContentBuilder::new()
        .schema(Some(Ref::from_schema_name(Problem::name())))
        .build();
    let responses = &mut operation.responses.responses;
    let other = Response::new("A fault on the server's side.");
    responses.insert("default".into(), other.into());
    for (status, response) in responses {
        if let RefOr::T(response) = response
            && !status.starts_with('2')
        {
            let content = &mut response.content;
            content.insert(problem::MEDIA_TYPE.into(), problem.clone().into());
        }
    }
}
