//! The parts of the OpenAPI document that belong to no single handler.

pub mod examples;

use utoipa::openapi::schema::{KnownFormat, ObjectBuilder, SchemaFormat, Type};
use utoipa::openapi::{self, ContentBuilder, Ref, RefOr, Response, Schema};
use utoipa::{OpenApi, PartialSchema, ToSchema};

use super::problem::{self, Problem};
use crate::pipeline::Params;

#[derive(OpenApi)]
#[openapi(
    info(
        title = "alphasim",
        description = "Upload a STEP file; get back a light one that contains it.",
    ),
    tags(
        (name = "jobs", description = "Simplify a model, follow the work, and fetch the result."),
        (name = "models", description = "Upload a file once, see its tree, and run many jobs on it."),
        (name = "operations", description = "Probes."),
    ),
    components(schemas(Problem)),
)]
pub struct Frame;

/// Gives every error response its body, so that handlers need only list status and codes.
pub fn describe_problems(document: &mut openapi::OpenApi) {
    let problem = ContentBuilder::new()
        .schema(Some(Ref::from_schema_name(Problem::name())))
        .build();
    let paths = document.paths.paths.values_mut();
    let operations = paths.flat_map(|path| [&mut path.get, &mut path.post, &mut path.delete]);
    for operation in operations.flatten() {
        let responses = &mut operation.responses.responses;
        let other = Response::new("A fault on the server's side.");
        responses.insert("default".into(), other.into());
        for (status, response) in responses {
            if let RefOr::T(response) = response
                && !status.starts_with('2')
            {
                response
                    .content
                    .insert(problem::MEDIA_TYPE.into(), problem.clone().into());
            }
        }
    }
}

/// The bytes of a file.
pub struct FileContent;

impl PartialSchema for FileContent {
    fn schema() -> RefOr<Schema> {
        ObjectBuilder::new()
            .schema_type(Type::String)
            .format(Some(SchemaFormat::KnownFormat(KnownFormat::Binary)))
            .into()
    }
}

impl ToSchema for FileContent {}

/// Either `file` or `model`.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes the form that `Form` reads")]
pub struct JobForm {
    /// A STEP file.
    #[schema(value_type = String, format = Binary, required = false)]
    file: FileContent,
    /// The id of an earlier upload.
    #[schema(required = false, example = "")]
    model: String,
    #[schema(required = false)]
    params: Params,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes the form that `Form` reads")]
pub struct ModelForm {
    /// A STEP file.
    #[schema(value_type = String, format = Binary)]
    file: FileContent,
}
