//! The parts of the OpenAPI document that belong to no single handler.

mod common;
pub mod examples;

use utoipa::openapi::schema::{KnownFormat, ObjectBuilder, SchemaFormat, Type};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{OpenApi, PartialSchema, ToSchema};

pub use common::complete;

use super::problem::Problem;
use pipeline::HistoryFile;
use pipeline::Params;

#[derive(OpenApi)]
#[openapi(
    info(
        title = "alphasim",
        description = "Upload a CAD model; get back a light one that contains it.",
    ),
    tags(
        (name = "jobs", description = "Simplify a model, follow the work, and fetch the result."),
        (name = "models", description = "Upload a file once, see its tree, and run many jobs on it."),
        (name = "webhooks", description = "Be told when a job has ended."),
        (name = "operations", description = "Probes and metrics."),
    ),
    components(schemas(Problem, HistoryFile)),
)]
pub struct Frame;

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
    /// A STEP, IGES, STL or OBJ file, a feature history (see `History`), or a gzip or ZIP of one.
    #[schema(value_type = String, format = Binary, required = false)]
    file: FileContent,
    /// The id of an earlier upload.
    #[schema(required = false, example = "")]
    model: String,
    #[schema(required = false)]
    params: Params,
    /// A URL that gets a signed POST when the job has ended.
    #[schema(required = false, example = "")]
    webhook: String,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes the form that `Form` reads")]
pub struct ModelForm {
    /// A STEP, IGES, STL or OBJ file, a feature history (see `History`), or a gzip or ZIP of one.
    #[schema(value_type = String, format = Binary)]
    file: FileContent,
}
