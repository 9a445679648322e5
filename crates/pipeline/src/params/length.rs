//! Lengths as users write them: `3`, `"3mm"`, `"2,5 mm"`, `"1/8 in"` or `"2%"`.

use serde::{Serialize, Serializer};
use utoipa::openapi::schema::{ObjectBuilder, OneOfBuilder, Type};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::field::{Field, FromField, ParamsError};
use geometry::model::Unit;

/// A kilometre. Beyond that the kernel's fixed tolerance drowns in rounding errors.
const MAX_MILLIMETRES: f64 = 1e6;
const MAX_PERCENT: f64 = 100.0;

/// A finite length, zero or more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    Millimetres(f64),
    /// Of the diagonal of the model's tightest box.
    Percent(f64),
}

impl Length {
    /// The length in a model whose diagonal is `diagonal` millimetres.
    pub fn millimetres(self, diagonal: f64) -> f64 {
        match self {
            Self::Millimetres(length) => length,
            Self::Percent(percent) => diagonal * percent / 100.0,
        }
    }

    fn of((number, unit): (f64, String)) -> Option<Self> {
        let millimetres = match unit.as_str() {
            "%" => return Some(Self::Percent(number)),
            "" => 1.0,
            "µm" | "μm" | "um" => 1e-3,
            name => Unit::ALL
                .into_iter()
                .find(|unit| unit.name() == name)?
                .millimetres(),
        };
        Some(Self::Millimetres(number * millimetres))
    }

    /// Reads a length that is more than zero, or `None` for `"auto"` and null.
    pub(super) fn positive_or_auto(field: &Field) -> Result<Option<Self>, ParamsError> {
        if field.is_auto() {
            return Ok(None);
        }
        match field.read()? {
            Self::Millimetres(0.0) | Self::Percent(0.0) => {
                Err(field.expected("a length of more than zero"))
            }
            length => Ok(Some(length)),
        }
    }
}

impl FromField for Length {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        match field.quantity()?.and_then(Self::of) {
            None => Err(field.expected(
                r#"a length: a number of millimetres, or such as "3mm", "0.1 in" or "2%" (in mm, cm, m, in or ft)"#,
            )),
            Some(Self::Millimetres(size) | Self::Percent(size)) if size < 0.0 => {
                Err(field.expected("a length that is not negative"))
            }
            Some(Self::Millimetres(size)) if size > MAX_MILLIMETRES => {
                Err(field.expected("a length of at most 1000 m"))
            }
            Some(Self::Percent(size)) if size > MAX_PERCENT => {
                Err(field.expected("at most 100% of the model's diagonal"))
            }
            Some(length) => Ok(length),
        }
    }
}

impl Serialize for Length {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Millimetres(length) => output.serialize_f64(*length),
            Self::Percent(percent) => output.collect_str(&format_args!("{percent}%")),
        }
    }
}

impl PartialSchema for Length {
    fn schema() -> RefOr<Schema> {
        let millimetres = ObjectBuilder::new().schema_type(Type::Number);
        OneOfBuilder::new()
            .item(millimetres.minimum(Some(0)))
            .item(ObjectBuilder::new().schema_type(Type::String))
            .description(Some(
                "A number of millimetres, a string with a unit (mm, cm, m, in, ft), \
                 or a percentage of the diagonal of the model's tightest box.",
            ))
            .examples(["3mm", "0.1 in", "2%"])
            .into()
    }
}

impl ToSchema for Length {}
