//! The settings of the `hidden` stage, for a job and for a rule.

use serde::Serialize;
use utoipa::ToSchema;

use super::field::{Field, FromField, ParamsError};
use analysis::visibility::{PIXELS, Thresholds};

/// What tells a hidden solid.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum HiddenTest {
    /// No view shows it, and no ray from its surface reaches the outside.
    #[default]
    Views,
    /// Six rays from its box, along the model's axes, all meet something else.
    Rays,
}

/// Removes what cannot be seen, before any method.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct HiddenParams {
    /// Remove hidden solids.
    pub parts: bool,
    /// Remove hidden features, and fill closed cavities.
    pub features: bool,
    pub test: HiddenTest,
    /// A solid below all the thresholds that are given goes too. This one is for the share of it
    /// that shows, and holds for features as well.
    #[schema(minimum = 0, maximum = 1)]
    pub visible: Option<f64>,
    /// For its share of a view of the model.
    #[schema(minimum = 0, maximum = 1)]
    pub occupied: Option<f64>,
    /// For its pixels in one of the depth levels nearest to the eye.
    #[schema(maximum = 409_600)]
    pub depth: Option<u32>,
}

// `Some(None)` is a key given as null.
/// The keys of `hidden` that a rule changes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct HiddenOverrides {
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub parts: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub features: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub test: Option<HiddenTest>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>, minimum = 0, maximum = 1)]
    pub visible: Option<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>, minimum = 0, maximum = 1)]
    pub occupied: Option<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<u32>, maximum = 409_600)]
    pub depth: Option<Option<u32>>,
}

impl Default for HiddenParams {
    fn default() -> Self {
        Self {
            parts: true,
            features: true,
            test: HiddenTest::Views,
            visible: None,
            occupied: None,
            depth: None,
        }
    }
}

impl HiddenParams {
    pub fn thresholds(&self) -> Thresholds {
        Thresholds {
            visible: self.visible,
            occupied: self.occupied,
            depth: self.depth,
        }
    }

    /// Where the job has no `hidden`, a rule starts from the defaults.
    pub(super) fn with(job: Option<&Self>, new: &HiddenOverrides) -> Self {
        let old = job.cloned().unwrap_or_default();
        Self {
            parts: new.parts.unwrap_or(old.parts),
            features: new.features.unwrap_or(old.features),
            test: new.test.unwrap_or(old.test),
            visible: new.visible.unwrap_or(old.visible),
            occupied: new.occupied.unwrap_or(old.occupied),
            depth: new.depth.unwrap_or(old.depth),
        }
    }
}

impl FromField for HiddenParams {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        Ok(Self::with(None, &field.read()?))
    }
}

impl FromField for HiddenOverrides {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let overrides = Self {
            parts: keys.optional("parts")?,
            features: keys.optional("features")?,
            test: keys.optional("test")?,
            visible: keys.with("visible", share)?,
            occupied: keys.with("occupied", share)?,
            depth: keys.with("depth", pixels)?,
        };
        keys.finish()?;
        Ok(overrides)
    }
}

impl FromField for HiddenTest {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        field.choice(&[Self::Views, Self::Rays], |test| match test {
            Self::Views => "views",
            Self::Rays => "rays",
        })
    }
}

fn share(field: &Field) -> Result<Option<f64>, ParamsError> {
    match field.value.as_f64() {
        _ if field.value.is_null() => Ok(None),
        Some(share) if (0.0..=1.0).contains(&share) => Ok(Some(share)),
        _ => Err(field.expected("a share from 0 to 1")),
    }
}

fn pixels(field: &Field) -> Result<Option<u32>, ParamsError> {
    match field.value.as_f64() {
        _ if field.value.is_null() => Ok(None),
        Some(count) if count.fract() == 0.0 && (0.0..=PIXELS as f64).contains(&count) => {
            Ok(Some(count as u32))
        }
        _ => Err(field.expected(&format!("a whole number of pixels from 0 to {PIXELS}"))),
    }
}
