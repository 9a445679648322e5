//! Settings for the components that a pattern picks.

use serde::Serialize;
use utoipa::ToSchema;

use super::alpha_sim::AlphaSimOverrides;
use super::choices::{Group, Method};
use super::colour::Srgb;
use super::feature_lod::FeatureLodOverrides;
use super::field::{Field, FromField, ParamsError};
use super::hidden::HiddenOverrides;
use super::material::{density, volume};
use super::midsurface::MidsurfaceOverrides;
use super::planes::{direction, point};
use super::selector::Selector;

/// Settings for the components that `match` picks. Keys that it leaves out keep the job's values.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    #[serde(rename = "match")]
    pub pattern: Selector,
    /// Pass the component on untouched.
    #[serde(default)]
    pub lock: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub method: Option<Method>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub group: Option<Group>,
    /// In mm³; null lifts the job's threshold.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>, minimum = 0)]
    pub remove_parts_below: Option<Option<f64>>,
    #[serde(default, skip_serializing_if = "AlphaSimOverrides::is_empty")]
    pub alpha_sim: AlphaSimOverrides,
    #[serde(default, skip_serializing_if = "FeatureLodOverrides::is_empty")]
    pub feature_lod: FeatureLodOverrides,
    #[serde(default, skip_serializing_if = "MidsurfaceOverrides::is_empty")]
    pub midsurface: MidsurfaceOverrides,
    /// Null turns the stage off.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<HiddenOverrides>)]
    pub hidden: Option<Option<HiddenOverrides>>,
    /// In kg/m³.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>, exclusive_minimum = 0)]
    pub density: Option<Option<f64>>,
    /// Of all its faces, such as `#2e8b57`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, nullable = false)]
    pub colour: Option<Srgb>,
    /// Whether it is a connector, whatever it is called. One that is gets kept.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub connector: Option<bool>,
    /// Of a connector, in the model's axes and millimetres.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub mating_point: Option<[f64; 3]>,
    /// Out of a connector, in the model's axes. Scaled to unit length when it is read.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub direction: Option<[f64; 3]>,
}

impl Rule {
    /// Whether it says that its component is a connector.
    pub fn names_a_connector(&self) -> bool {
        self.connector
            .unwrap_or(self.mating_point.or(self.direction).is_some())
    }
}

impl FromField for Rule {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        keys.refuse(
            &[
                "keep",
                "remove",
                "rules",
                "poses",
                "input",
                "output",
                "keep_connectors",
                "connector_names",
                "plug_room",
                "budget",
            ],
            "applies to the whole job; move it out of the rule",
        )?;
        let lock = keys.or_default("lock")?;
        if lock {
            keys.refuse(
                &[
                    "method",
                    "group",
                    "remove_parts_below",
                    "alpha_sim",
                    "feature_lod",
                    "midsurface",
                    "hidden",
                ],
                "has no effect, since `lock` passes the component on untouched; drop one of them",
            )?;
        }
        let pattern = keys.optional("match")?;
        let method = keys.optional("method")?;
        let group = keys.optional("group")?;
        let remove_parts_below = keys.with("remove_parts_below", volume)?;
        let alpha_sim = keys.or_default("alpha_sim")?;
        let feature_lod = keys.or_default("feature_lod")?;
        let midsurface = keys.or_default("midsurface")?;
        let hidden = keys.optional("hidden")?;
        let density = keys.with("density", density)?;
        let colour = keys.optional("colour")?;
        let connector = keys.optional("connector")?;
        if connector == Some(false) {
            keys.refuse(
                &["mating_point", "direction"],
                "has no effect, since `connector` is false; drop one of them",
            )?;
        }
        let mating_point = keys.with("mating_point", point)?;
        let direction = keys.with("direction", direction)?;
        keys.finish()?;
        let pattern =
            pattern.ok_or_else(|| field.error("a rule needs `match`, a name or a pattern"))?;
        Ok(Self {
            pattern,
            lock,
            method,
            group,
            remove_parts_below,
            alpha_sim,
            feature_lod,
            midsurface,
            hidden,
            density,
            colour,
            connector,
            mating_point,
            direction,
        })
    }
}
