//! Holes that an envelope keeps, whatever the feature size.

use serde::Serialize;
use utoipa::ToSchema;

use super::field::{Field, FromField, ParamsError};
use super::length::Length;
use super::planes::point;

const TOLERANCE: Length = Length::Millimetres(0.05);

/// Round holes that stay open. It needs `diameter`, `near` or both.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct KeptHole {
    /// Any, if null.
    pub diameter: Option<Length>,
    /// By how much a hole's diameter may differ; 0.05 mm if left out.
    #[schema(required = false)]
    pub tolerance: Length,
    /// Only the hole nearest to this point, in the model's axes and millimetres.
    pub near: Option<[f64; 3]>,
}

impl FromField for KeptHole {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let hole = Self {
            diameter: keys.with("diameter", Length::positive_or_auto)?.flatten(),
            tolerance: keys.optional("tolerance")?.unwrap_or(TOLERANCE),
            near: keys
                .with("near", |own| {
                    (!own.value.is_null()).then(|| point(own)).transpose()
                })?
                .flatten(),
        };
        keys.finish()?;
        (hole.diameter.is_some() || hole.near.is_some())
            .then_some(hole)
            .ok_or_else(|| field.error("a hole needs `diameter`, `near` or both"))
    }
}
