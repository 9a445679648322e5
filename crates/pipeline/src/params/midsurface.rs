//! The settings of the mid-surface method, for a job and for a rule.

use serde::Serialize;
use utoipa::ToSchema;

use super::field::{Field, FromField, ParamsError};
use super::length::Length;

const RATIOS: std::ops::RangeInclusive<f64> = 1.0..=1e6;

/// The settings of the `midsurface` method.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct MidsurfaceParams {
    /// Thicker walls stay solid.
    pub max_thickness: Option<Length>,
    /// A wall is at least so many times as wide as it is thick.
    #[schema(minimum = 1)]
    pub thinness: f64,
    /// A solid that is so many times as long as it is wide becomes a centre-line. Null for none.
    #[schema(minimum = 1)]
    pub slenderness: Option<f64>,
}

/// The keys of `midsurface` that a rule changes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct MidsurfaceOverrides {
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Length>)]
    pub max_thickness: Option<Option<Length>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, minimum = 1)]
    pub thinness: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>, minimum = 1)]
    pub slenderness: Option<Option<f64>>,
}

impl Default for MidsurfaceParams {
    fn default() -> Self {
        Self {
            max_thickness: None,
            thinness: 5.0,
            slenderness: Some(8.0),
        }
    }
}

impl MidsurfaceParams {
    pub(super) fn with(&self, new: &MidsurfaceOverrides) -> Self {
        Self {
            max_thickness: new.max_thickness.unwrap_or(self.max_thickness),
            thinness: new.thinness.unwrap_or(self.thinness),
            slenderness: new.slenderness.unwrap_or(self.slenderness),
        }
    }
}

impl FromField for MidsurfaceParams {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        Ok(Self::default().with(&field.read()?))
    }
}

impl MidsurfaceOverrides {
    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl FromField for MidsurfaceOverrides {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let ratio_or_null =
            |field: &Field| (!field.value.is_null()).then(|| ratio(field)).transpose();
        let overrides = Self {
            max_thickness: keys.with("max_thickness", Length::positive_or_auto)?,
            thinness: keys.with("thinness", ratio)?,
            slenderness: keys.with("slenderness", ratio_or_null)?,
        };
        keys.finish()?;
        Ok(overrides)
    }
}

fn ratio(field: &Field) -> Result<f64, ParamsError> {
    let number = field.number(&[])?.filter(|ratio| RATIOS.contains(ratio));
    number.ok_or_else(|| field.expected("a ratio from 1 to a million"))
}
