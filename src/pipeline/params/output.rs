//! How the result is written.

use serde::Serialize;
use utoipa::ToSchema;

use super::choices::Format;
use super::field::{Field, FromField, ParamsError};
use crate::model::{Schema, Unit};

/// How the result is written. What is null is as in the input.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct OutputParams {
    pub format: Option<Format>,
    pub schema: Option<Schema>,
    pub unit: Option<Unit>,
    /// Have a second, independent reader parse the result and count its faces.
    pub cross_check: bool,
}

impl FromField for OutputParams {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let output = Self {
            format: keys.or_default("format")?,
            schema: keys.or_default("schema")?,
            unit: keys.or_default("unit")?,
            cross_check: keys.or_default("cross_check")?,
        };
        keys.finish(&["anonymise"])?;
        Ok(output)
    }
}
