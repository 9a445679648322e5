//! What picks components or bodies: a pattern, or a point.

use std::ops::Deref;

use serde::{Serialize, Serializer};
use serde_json::json;
use utoipa::openapi::schema::{
    AdditionalProperties, ArrayBuilder, ObjectBuilder, OneOfBuilder, Type,
};
use utoipa::openapi::{Ref, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::field::{Field, FromField, ParamsError};
use super::glob::Glob;
use super::planes::point;

#[derive(Clone, Debug, PartialEq)]
pub struct Selector {
    /// For a point, only the text by which messages name it.
    glob: Glob,
    /// In the model's axes and millimetres.
    pub at: Option<[f64; 3]>,
    /// The nodes that it picks besides those that the pattern matches: bodies, and what is at the point.
    pub(crate) nodes: Vec<usize>,
}

impl From<Glob> for Selector {
    fn from(glob: Glob) -> Self {
        let (at, nodes) = (None, Vec::new());
        Self { glob, at, nodes }
    }
}

impl Deref for Selector {
    type Target = Glob;

    fn deref(&self) -> &Glob {
        &self.glob
    }
}

impl FromField for Selector {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        if !field.value.is_object() {
            return field.read::<Glob>().map(Self::from);
        }
        let mut keys = field.object()?;
        let at = keys.with("at", point)?;
        keys.finish()?;
        let [x, y, z] =
            at.ok_or_else(|| field.expected(r#"a pattern, or a point such as {"at": [0, 0, 5]}"#))?;
        Ok(Self {
            at,
            ..Glob::new(&format!("the point ({x}, {y}, {z})")).into()
        })
    }
}

impl Serialize for Selector {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self.at {
            Some(at) => json!({ "at": at }).serialize(output),
            None => self.glob.serialize(output),
        }
    }
}

impl PartialSchema for Selector {
    fn schema() -> RefOr<Schema> {
        let numbers = ArrayBuilder::new().items(ObjectBuilder::new().schema_type(Type::Number));
        let point = ObjectBuilder::new()
            .property("at", numbers.min_items(Some(3)).max_items(Some(3)))
            .required("at")
            .additional_properties(Some(AdditionalProperties::FreeForm(false)));
        OneOfBuilder::new()
            .item(Ref::from_schema_name(Glob::name()))
            .item(point)
            .description(Some(
                "A pattern, or a point in or on a part or a body, in the model's axes and millimetres.",
            ))
            .into()
    }
}

impl ToSchema for Selector {}
