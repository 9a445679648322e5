//! The built-in models, to try things on.

use axum::Json;
use axum::extract::rejection::PathRejection;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::IntoResponse;
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::contract::FileContent;
use super::problem::Problem;
use super::{Api, headers};
use crate::jobs::Queue;
use pipeline::params::Format;
use pipeline::{Example, Params};

pub fn routes() -> OpenApiRouter<Api> {
    OpenApiRouter::new()
        .routes(routes!(list_examples))
        .routes(routes!(get_example))
}

#[derive(Serialize, ToSchema)]
struct ExampleList {
    examples: Vec<ListedExample>,
}

#[derive(Serialize, ToSchema)]
struct ListedExample {
    name: &'static str,
    title: &'static str,
    description: &'static str,
    /// Parameters that suit it.
    #[schema(value_type = Params)]
    params: Value,
}

fn listed(example: Example) -> ListedExample {
    let with_receptacles = json!({"keep": ["*receptacle*"]});
    let (title, description, params) = match example {
        Example::WingSection => (
            "Wing section",
            "Ribs, spars, actuators and avionics with receptacles",
            with_receptacles,
        ),
        Example::Actuator => (
            "Actuator",
            "Threads, slots and a receptacle",
            with_receptacles,
        ),
        Example::Gear => ("Helical gear", "One part with free-form teeth", json!({})),
        Example::Housing => (
            "Housing",
            "Hundreds of parts, most of them hidden",
            json!({"method": "keep", "hidden": {}}),
        ),
    };
    ListedExample {
        name: example.name(),
        title,
        description,
        params,
    }
}

/// List the examples
#[utoipa::path(
    get, path = "/v1/examples", tag = "models",
    responses((status = 200, description = "The built-in models.", body = ExampleList)),
)]
async fn list_examples() -> Json<ExampleList> {
    let examples = Example::ALL.map(listed).into();
    Json(ExampleList { examples })
}

/// Download an example
#[utoipa::path(
    get, path = "/v1/examples/{name}", tag = "models",
    params(("name" = String, Path, description = "As the list gives it.", example = "actuator")),
    responses(
        (status = 200, description = "A STEP file.", body = FileContent, content_type = "model/step"),
        (status = 404, description = "`example_not_found`"),
    ),
)]
async fn get_example(
    State(queue): State<Queue>,
    name: Result<Path<String>, PathRejection>,
) -> Result<impl IntoResponse, Problem> {
    let name = name.map(|Path(name)| name).unwrap_or_default();
    let Some(example) = Example::ALL.into_iter().find(|each| each.name() == name) else {
        let known = Example::ALL.map(Example::name).join(", ");
        let detail = format!("there is no example of this name; there are {known}");
        return Err(Problem::new(
            StatusCode::NOT_FOUND,
            "example_not_found",
            detail,
        ));
    };
    let headers = [
        (CONTENT_TYPE, Format::Step.media_type().into()),
        (
            CONTENT_DISPOSITION,
            headers::attachment(&format!("{name}.step")),
        ),
    ];
    Ok((headers, queue.example(example).await?))
}
