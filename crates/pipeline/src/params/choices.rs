//! The parameters that are one word out of a few.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::field::{Field, FromField, ParamsError};
use geometry::model::{Schema, Unit};

/// What takes a component's place.
#[derive(Clone, Copy, Debug, Default, Deserialize, Eq, Hash, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// An envelope built from the component's silhouettes.
    #[default]
    AlphaSim,
    /// The part itself, without its least important features.
    FeatureLod,
    /// The tightest oriented box.
    Box,
    /// The tightest cylinder.
    Cylinder,
    /// The convex hull.
    Hull,
    /// Mid-surfaces for thin walls, and centre-lines for slender solids.
    Midsurface,
    /// The component itself.
    Keep,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::AlphaSim => "alpha_sim",
            Self::FeatureLod => "feature_lod",
            Self::Box => "box",
            Self::Cylinder => "cylinder",
            Self::Hull => "hull",
            Self::Midsurface => "midsurface",
            Self::Keep => "keep",
        }
    }

    /// Whether it starts from the part's own faces, less some features.
    pub fn removes_features(self) -> bool {
        matches!(self, Self::FeatureLod | Self::Midsurface)
    }
}

impl FromField for Method {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        use Method::{AlphaSim, Box, Cylinder, FeatureLod, Hull, Keep, Midsurface};
        field.choice(
            &[AlphaSim, FeatureLod, Box, Cylinder, Hull, Midsurface, Keep],
            Self::name,
        )
    }
}

/// What becomes one envelope.
#[derive(Clone, Copy, Debug, Default, Deserialize, Eq, Hash, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Group {
    /// Each child of the first node that has more than one.
    #[default]
    Submodel,
    /// Each leaf of the assembly tree.
    Part,
    /// Everything.
    Whole,
}

impl FromField for Group {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let all = [Self::Submodel, Self::Part, Self::Whole];
        field.choice(&all, |group| match group {
            Self::Submodel => "submodel",
            Self::Part => "part",
            Self::Whole => "whole",
        })
    }
}

/// A way to make a solid from sketches.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Hash, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ShapeKind {
    Extrude,
    Revolve,
    Loft,
}

impl ShapeKind {
    pub const ALL: [Self; 3] = [Self::Extrude, Self::Revolve, Self::Loft];
}

impl FromField for ShapeKind {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        field.choice(&Self::ALL, |shape| match shape {
            Self::Extrude => "extrude",
            Self::Revolve => "revolve",
            Self::Loft => "loft",
        })
    }
}

impl FromField for Schema {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        field.choice(&Self::ALL, Self::name)
    }
}

impl FromField for Unit {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let usual = field.value.as_str().map(formats::typed::unit);
        let named = Self::ALL
            .into_iter()
            .find(|unit| usual.as_deref() == Some(unit.name()));
        named.map_or_else(|| field.choice(&Self::ALL, Self::name), Ok)
    }
}
