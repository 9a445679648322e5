//! What holds for many operations, so that each handler lists only its own statuses and codes.

use utoipa::ToSchema;
use utoipa::openapi::path::Operation;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{ContentBuilder, OpenApi, Ref, RefOr, Response};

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
    for (path, item) in &mut document.paths.paths {
        for operation in [&mut item.get, &mut item.post, &mut item.delete]
            .into_iter()
            .flatten()
        {
            if path.starts_with("/v1/") {
                describe_gate(operation);
            }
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
