//! Planes to project onto, and planes to split at.

use serde::{Serialize, Serializer};
use serde_json::Value;
use utoipa::openapi::schema::{Array, ObjectBuilder, OneOfBuilder, Type};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::field::{Field, FromField, ParamsError};

/// Each view costs a Boolean, and each split may double the cells.
const MAX_PLANES: usize = 16;
/// In millimetres; far beyond any model, and far below overflow.
const MAX_COORDINATE: f64 = 1e9;
/// A vector this near to unit length stays as it is, so that reading it again changes nothing.
const UNIT_TOLERANCE: f64 = 1e-12;

const NAMED_PLANES: [(&str, [f64; 3]); 3] = [
    ("xy", [0.0, 0.0, 1.0]),
    ("xz", [0.0, 1.0, 0.0]),
    ("yz", [1.0, 0.0, 0.0]),
];

/// Where a component is cut into cells, each of which gets its own shape.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Splits {
    #[default]
    Auto,
    None,
    Planes(Vec<SplitPlane>),
}

/// A plane in the model's axes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SplitPlane {
    /// A point of the plane, in millimetres.
    pub origin: [f64; 3],
    /// Scaled to unit length when it is read.
    pub normal: [f64; 3],
}

/// Reads the projection planes as unit normals, or `None` for `"auto"`.
pub fn normals(field: &Field) -> Result<Option<Vec<[f64; 3]>>, ParamsError> {
    if field.is_auto() {
        return Ok(None);
    }
    if field.value.as_array().is_none_or(Vec::is_empty) {
        return Err(field.expected(r#""auto" or a list such as ["xy", "xz", [1, 1, 0]]"#));
    }
    let normal = |plane: &Field| match plane.value {
        Value::String(_) => Ok(plane.choice(&NAMED_PLANES, |(name, _)| name)?.1),
        _ => direction(plane),
    };
    let planes = field.entries(MAX_PLANES)?;
    planes
        .iter()
        .map(normal)
        .collect::<Result<_, _>>()
        .map(Some)
}

pub fn point(field: &Field) -> Result<[f64; 3], ParamsError> {
    match serde_json::from_value::<[f64; 3]>(field.value.clone()) {
        Ok(point) if point.iter().all(|c| c.abs() <= MAX_COORDINATE) => Ok(point),
        Ok(_) => Err(field.expected(&format!("numbers within ±{MAX_COORDINATE:e}"))),
        Err(_) => Err(field.expected("three numbers, such as [0, 0, 1]")),
    }
}

pub fn direction(field: &Field) -> Result<[f64; 3], ParamsError> {
    let [x, y, z] = point(field)?;
    match x.hypot(y).hypot(z) {
        length if !length.is_normal() => Err(field.expected("a direction that is not zero")),
        length if (length - 1.0).abs() < UNIT_TOLERANCE => Ok([x, y, z]),
        length => Ok([x / length, y / length, z / length]),
    }
}

impl FromField for SplitPlane {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let (origin, normal) = (keys.with("origin", point)?, keys.with("normal", direction)?);
        keys.finish()?;
        match origin.zip(normal) {
            Some((origin, normal)) => Ok(Self { origin, normal }),
            None => Err(field.error("a plane needs both `origin` and `normal`")),
        }
    }
}

impl FromField for Splits {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        match field.value {
            _ if field.is_auto() => Ok(Self::Auto),
            _ if field.is_word("none") => Ok(Self::None),
            Value::Array(planes) if planes.is_empty() => Ok(Self::None),
            Value::Array(_) => {
                let planes = field.entries(MAX_PLANES)?;
                let planes: Result<_, _> = planes.iter().map(Field::read).collect();
                planes.map(Self::Planes)
            }
            _ => Err(field.expected(
                r#""auto", "none" or a list such as [{"origin": [0, 0, 5], "normal": [0, 0, 1]}]"#,
            )),
        }
    }
}

impl Serialize for Splits {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Auto => output.serialize_str("auto"),
            Self::None => output.serialize_str("none"),
            Self::Planes(planes) => planes.serialize(output),
        }
    }
}

fn one_of_words<'a>(words: impl IntoIterator<Item = &'a str>) -> ObjectBuilder {
    let string = ObjectBuilder::new().schema_type(Type::String);
    string.enum_values(Some(words))
}

impl PartialSchema for Splits {
    fn schema() -> RefOr<Schema> {
        OneOfBuilder::new()
            .item(one_of_words(["auto", "none"]))
            .item(Array::new(SplitPlane::schema()))
            .description(Some("Where a component is cut into cells."))
            .into()
    }
}

impl ToSchema for Splits {}

/// The OpenAPI schema of what [`normals`] reads.
pub fn normals_schema() -> OneOfBuilder {
    let plane = OneOfBuilder::new()
        .item(one_of_words(NAMED_PLANES.map(|(name, _)| name)))
        .item(Array::new(f64::schema()));
    OneOfBuilder::new()
        .item(one_of_words(["auto"]))
        .item(Array::new(plane))
        .description(Some("The planes to project onto, by name or by normal."))
}
