//! The settings of the feature LOD method, for a job and for a rule.

use serde::Serialize;
use utoipa::ToSchema;

use super::field::{Field, FromField, Keys, ParamsError};
use super::glob::Glob;
use super::lod_values::{Lod, Port, Protection, Ranking, Small, Weights};

/// The settings of the `feature_lod` method.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct FeatureLodParams {
    pub lod: Lod,
    pub ranking: Ranking,
    pub weights: Weights,
    pub small: Small,
    /// Features that stay, by id or by `path/id`.
    pub keep_features: Vec<Glob>,
    /// Features that go first, whatever the LOD.
    pub remove_features: Vec<Glob>,
    /// Places whose features stay.
    pub ports: Vec<Port>,
    /// Kinds of features that never go.
    pub protect: Vec<Protection>,
    /// Parts that reach the outer 5% of the model's box lose only small and listed features.
    pub preserve_outer_parts: bool,
    /// Remove only what adds material, so that the result contains the original.
    pub enclose: bool,
    /// Several LODs from one job. A whole number gives so many, evenly from 0 to 1.
    #[schema(min_items = 1, max_items = 20)]
    pub levels: Option<Vec<f64>>,
}

/// The keys of `feature_lod` that a rule changes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct FeatureLodOverrides {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lod: Option<Lod>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub ranking: Option<Ranking>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub weights: Option<Weights>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub small: Option<Small>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub keep_features: Option<Vec<Glob>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub remove_features: Option<Vec<Glob>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub ports: Option<Vec<Port>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub protect: Option<Vec<Protection>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub preserve_outer_parts: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub enclose: Option<bool>,
}

impl FeatureLodParams {
    pub(super) fn with(&self, overrides: &FeatureLodOverrides) -> Self {
        let (old, new) = (self.clone(), overrides.clone());
        Self {
            lod: new.lod.unwrap_or(old.lod),
            ranking: new.ranking.unwrap_or(old.ranking),
            weights: new.weights.unwrap_or(old.weights),
            small: new.small.unwrap_or(old.small),
            keep_features: new.keep_features.unwrap_or(old.keep_features),
            remove_features: new.remove_features.unwrap_or(old.remove_features),
            ports: new.ports.unwrap_or(old.ports),
            protect: new.protect.unwrap_or(old.protect),
            preserve_outer_parts: new.preserve_outer_parts.unwrap_or(old.preserve_outer_parts),
            enclose: new.enclose.unwrap_or(old.enclose),
            levels: old.levels,
        }
    }
}

impl FromField for FeatureLodParams {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let levels = keys.with("levels", super::levels::lods)?.flatten();
        Ok(Self {
            levels,
            ..Self::default().with(&FeatureLodOverrides::from_keys(keys, field)?)
        })
    }
}

impl FromField for FeatureLodOverrides {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let keys = field.object()?;
        keys.refuse(&["levels"], super::levels::NOT_IN_A_RULE)?;
        Self::from_keys(keys, field)
    }
}

impl FeatureLodOverrides {
    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    fn from_keys(mut keys: Keys, field: &Field) -> Result<Self, ParamsError> {
        let overrides = Self {
            lod: keys.optional("lod")?,
            ranking: keys.optional("ranking")?,
            weights: keys.optional("weights")?,
            small: keys.optional("small")?,
            keep_features: keys.optional("keep_features")?,
            remove_features: keys.optional("remove_features")?,
            ports: keys.optional("ports")?,
            protect: keys.optional("protect")?,
            preserve_outer_parts: keys.optional("preserve_outer_parts")?,
            enclose: keys.optional("enclose")?,
        };
        keys.finish()?;
        let is_removed = |glob: &&Glob| {
            overrides
                .remove_features
                .iter()
                .flatten()
                .any(|other| other == *glob)
        };
        match overrides.keep_features.iter().flatten().find(is_removed) {
            Some(glob) => Err(field.error(format!(
                "{:?} is in both `keep_features` and `remove_features`; take it out of one",
                glob.as_str()
            ))),
            None => Ok(overrides),
        }
    }
}
