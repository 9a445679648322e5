//! The values that the keys of `feature_lod` take.

use serde::{Serialize, Serializer};
use utoipa::openapi::schema::{ObjectBuilder, OneOfBuilder, Type};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::field::{Field, FromField, ParamsError};
use super::length::Length;

/// No weight, area or coordinate that makes sense is larger.
const LARGEST: f64 = 1e9;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Lod {
    #[default]
    Auto,
    /// Of the features that are kept.
    Share(f64),
}

/// One criterion of importance, or the weights of several.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(untagged)]
pub enum Ranking {
    One(Criterion),
    Mix(Mix),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Criterion {
    Volume,
    AdditiveFirst,
    ShapeComplexity,
}

/// Only the weights' proportions matter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[schema(as = RankingMix)]
pub struct Mix {
    pub volume: f64,
    pub additive_first: f64,
    pub shape_complexity: f64,
}

/// What the `volume` criterion multiplies a feature's volume by.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Weights {
    pub additive: f64,
    pub subtractive: f64,
}

/// Features below these sizes go whatever the LOD.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Small {
    pub hole_diameter: Option<Length>,
    pub fillet_radius: Option<Length>,
    /// Of the section, in mm².
    pub chamfer_area: Option<f64>,
}

/// A place where something connects. A bare point, `[x, y, z]`, will do too.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Port {
    /// In the model's axes and millimetres.
    pub at: [f64; 3],
    /// Features whose boxes come this near stay; 0.1 mm if not given.
    #[schema(required = false)]
    pub radius: Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Protection {
    /// Features that add material in the outer 5% of the model's box.
    OuterBoundary,
    /// Features that touch another solid.
    Contacts,
}

impl FromField for Lod {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        match field.number(&[("%", 0.01)])? {
            _ if field.is_auto() => Ok(Self::Auto),
            Some(share) if (0.0..=1.0).contains(&share) => Ok(Self::Share(share)),
            _ => Err(field.expected(r#"the share of features to keep, from 0 to 1, or "auto""#)),
        }
    }
}

impl Serialize for Lod {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Auto => output.serialize_str("auto"),
            Self::Share(share) => output.serialize_f64(*share),
        }
    }
}

impl PartialSchema for Lod {
    fn schema() -> RefOr<Schema> {
        OneOfBuilder::new()
            .item(ObjectBuilder::new().schema_type(Type::Number).minimum(Some(0)).maximum(Some(1)))
            .item(ObjectBuilder::new().schema_type(Type::String).enum_values(Some(["auto"])))
            .description(Some("The share of features to keep, or `auto` to stop where the shape starts to suffer."))
            .into()
    }
}

impl ToSchema for Lod {}

impl Default for Ranking {
    fn default() -> Self {
        Self::One(Criterion::ShapeComplexity)
    }
}

impl Ranking {
    /// With weights that add up to 1.
    pub fn mix(self) -> Mix {
        let weights = match self {
            Self::One(one) => [
                Criterion::Volume,
                Criterion::AdditiveFirst,
                Criterion::ShapeComplexity,
            ]
            .map(|each| f64::from(each == one)),
            Self::Mix(mix) => [mix.volume, mix.additive_first, mix.shape_complexity],
        };
        let [volume, additive_first, shape_complexity] =
            weights.map(|weight| weight / weights.iter().sum::<f64>());
        Mix {
            volume,
            additive_first,
            shape_complexity,
        }
    }
}

impl FromField for Ranking {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        use Criterion::{AdditiveFirst, ShapeComplexity, Volume};
        let name = |criterion| match criterion {
            Volume => "volume",
            AdditiveFirst => "additive_first",
            ShapeComplexity => "shape_complexity",
        };
        if !field.value.is_object() {
            return field
                .choice(&[Volume, AdditiveFirst, ShapeComplexity], name)
                .map(Self::One);
        }
        let mut keys = field.object()?;
        let mut weight =
            |criterion| Ok::<_, ParamsError>(keys.with(name(criterion), amount)?.unwrap_or(0.0));
        let mix = Mix {
            volume: weight(Volume)?,
            additive_first: weight(AdditiveFirst)?,
            shape_complexity: weight(ShapeComplexity)?,
        };
        keys.finish()?;
        if mix == Mix::default() {
            Err(field.expected("at least one weight of more than zero"))
        } else {
            Ok(Self::Mix(mix))
        }
    }
}

impl Default for Weights {
    fn default() -> Self {
        let paper = features::feature_lod::Ranking::default();
        Self {
            additive: paper.additive_weight,
            subtractive: paper.subtractive_weight,
        }
    }
}

impl FromField for Weights {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let additive = keys
            .with("additive", amount)?
            .unwrap_or(Self::default().additive);
        let subtractive = keys
            .with("subtractive", amount)?
            .unwrap_or(Self::default().subtractive);
        keys.finish()?;
        Ok(Self {
            additive,
            subtractive,
        })
    }
}

impl FromField for Small {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let small = Self {
            hole_diameter: keys.or_default("hole_diameter")?,
            fillet_radius: keys.or_default("fillet_radius")?,
            chamfer_area: keys
                .with("chamfer_area", |area| {
                    (!area.value.is_null()).then(|| amount(area)).transpose()
                })?
                .flatten(),
        };
        keys.finish()?;
        Ok(small)
    }
}

impl FromField for Port {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        const RADIUS: Length = Length::Millimetres(0.1);
        let point = |field: &Field| {
            let point = serde_json::from_value::<[f64; 3]>(field.value.clone()).ok();
            point
                .filter(|point| point.iter().all(|value| value.abs() <= LARGEST))
                .ok_or_else(|| field.expected("a point such as [0, 0, 5]"))
        };
        if !field.value.is_object() {
            return Ok(Self {
                at: point(field)?,
                radius: RADIUS,
            });
        }
        let mut keys = field.object()?;
        let (at, radius) = (
            keys.with("at", point)?,
            keys.optional("radius")?.unwrap_or(RADIUS),
        );
        keys.finish()?;
        Ok(Self {
            at: at.ok_or_else(|| field.error("a port needs `at`, a point"))?,
            radius,
        })
    }
}

impl FromField for Protection {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        field.choice(
            &[Self::OuterBoundary, Self::Contacts],
            |protection| match protection {
                Self::OuterBoundary => "outer_boundary",
                Self::Contacts => "contacts",
            },
        )
    }
}

fn amount(field: &Field) -> Result<f64, ParamsError> {
    let amount = field
        .number(&[])?
        .filter(|amount| (0.0..=LARGEST).contains(amount));
    amount.ok_or_else(|| field.expected("a number from 0 to 1e9"))
}
