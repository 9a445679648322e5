//! The settings of the α-SIM method, for a job and for a rule.

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::choices::ShapeKind;
use super::field::{Field, FromField, Keys, ParamsError};
use super::kept_hole::KeptHole;
use super::length::Length;
use super::planes::{self, Splits};

/// A box, the last resort of every envelope, has this many.
const MIN_FACES: u32 = 6;

/// The settings of the `alpha_sim` method.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct AlphaSimParams {
    /// Holes and gaps of this radius and up stay; smaller ones close. Or `"auto"`.
    #[serde(serialize_with = "or_auto")]
    pub feature_size: Option<Length>,
    /// Unit normals of the planes to project onto; `None` finds the part's own.
    #[serde(serialize_with = "or_auto")]
    #[schema(schema_with = planes::normals_schema)]
    pub planes: Option<Vec<[f64; 3]>>,
    pub splits: Splits,
    /// The shapes that an envelope may be made of.
    #[schema(min_items = 1)]
    pub shapes: Vec<ShapeKind>,
    /// The envelope grows by this much.
    pub clearance: Length,
    /// The farthest that an envelope may lie from the original, besides the clearance; 1.5 feature sizes where null.
    pub max_standoff: Option<Length>,
    /// For each component.
    #[schema(minimum = 6)]
    pub max_faces: Option<u32>,
    /// Holes that stay, as true cylinders, whatever the feature size.
    pub keep_holes: Vec<KeptHole>,
    /// Cover each component in all the `poses`, and on its way through them.
    pub sweep: bool,
    /// The α-shape's radius; 0.95 of the feature size where null.
    pub alpha: Option<Length>,
    /// The largest distance between samples; 0.5 of the feature size where null.
    pub spacing: Option<Length>,
    /// Several feature sizes from one job.
    #[schema(min_items = 1, max_items = 20)]
    pub levels: Option<Vec<Length>>,
}

impl Default for AlphaSimParams {
    fn default() -> Self {
        Self {
            feature_size: None,
            planes: None,
            splits: Splits::Auto,
            shapes: ShapeKind::ALL.into(),
            clearance: Length::Millimetres(0.0),
            max_standoff: None,
            max_faces: None,
            sweep: false,
            keep_holes: Vec::new(),
            alpha: None,
            spacing: None,
            levels: None,
        }
    }
}

impl AlphaSimParams {
    pub(crate) fn restricts_design(&self) -> bool {
        self.planes.is_some()
            || self.splits != Splits::Auto
            || self.shapes != ShapeKind::ALL
            || self.alpha.is_some()
    }

    pub(super) fn with(&self, overrides: &AlphaSimOverrides) -> Self {
        let (old, new) = (self.clone(), overrides.clone());
        Self {
            feature_size: new.feature_size.unwrap_or(old.feature_size),
            planes: new.planes.unwrap_or(old.planes),
            splits: new.splits.unwrap_or(old.splits),
            shapes: new.shapes.unwrap_or(old.shapes),
            clearance: new.clearance.unwrap_or(old.clearance),
            max_standoff: new.max_standoff.unwrap_or(old.max_standoff),
            max_faces: new.max_faces.unwrap_or(old.max_faces),
            sweep: new.sweep.unwrap_or(old.sweep),
            keep_holes: new.keep_holes.unwrap_or(old.keep_holes),
            alpha: new.alpha.unwrap_or(old.alpha),
            spacing: new.spacing.unwrap_or(old.spacing),
            levels: old.levels,
        }
    }
}

impl FromField for AlphaSimParams {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let levels = keys.with("levels", super::levels::feature_sizes)?.flatten();
        Ok(Self {
            levels,
            ..Self::default().with(&AlphaSimOverrides::from_keys(keys)?)
        })
    }
}

// `Some(None)` is a key given as `"auto"` or null.
/// The keys of `alpha_sim` that a rule changes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct AlphaSimOverrides {
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(serialize_with = "given_or_auto")]
    #[schema(value_type = Option<Length>)]
    pub feature_size: Option<Option<Length>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(serialize_with = "given_or_auto")]
    #[schema(schema_with = planes::normals_schema)]
    pub planes: Option<Option<Vec<[f64; 3]>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub splits: Option<Splits>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub shapes: Option<Vec<ShapeKind>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub clearance: Option<Length>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Length>)]
    pub max_standoff: Option<Option<Length>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<u32>, minimum = 6)]
    pub max_faces: Option<Option<u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub sweep: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub keep_holes: Option<Vec<KeptHole>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Length>)]
    pub alpha: Option<Option<Length>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Length>)]
    pub spacing: Option<Option<Length>>,
}

impl FromField for AlphaSimOverrides {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let keys = field.object()?;
        keys.refuse(&["levels"], super::levels::NOT_IN_A_RULE)?;
        Self::from_keys(keys)
    }
}

impl AlphaSimOverrides {
    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    fn from_keys(mut keys: Keys) -> Result<Self, ParamsError> {
        let overrides = Self {
            feature_size: keys.with("feature_size", Length::positive_or_auto)?,
            planes: keys.with("planes", planes::normals)?,
            splits: keys.optional("splits")?,
            shapes: keys.with("shapes", shapes)?,
            clearance: keys.optional("clearance")?,
            max_standoff: keys.with("max_standoff", Length::positive_or_auto)?,
            max_faces: keys.with("max_faces", max_faces)?,
            sweep: keys.optional("sweep")?,
            keep_holes: keys.optional("keep_holes")?,
            alpha: keys.with("alpha", Length::positive_or_auto)?,
            spacing: keys.with("spacing", Length::positive_or_auto)?,
        };
        keys.finish()?;
        Ok(overrides)
    }
}

fn shapes(field: &Field) -> Result<Vec<ShapeKind>, ParamsError> {
    let given: Vec<ShapeKind> = field.read()?;
    if given.is_empty() {
        return Err(field.expected("at least one of `extrude`, `revolve` and `loft`"));
    }
    let all = ShapeKind::ALL.into_iter();
    Ok(all.filter(|shape| given.contains(shape)).collect())
}

fn max_faces(field: &Field) -> Result<Option<u32>, ParamsError> {
    let whole = field.number(&[])?.filter(|faces| faces.fract() == 0.0);
    match whole.map(|faces| u32::try_from(faces as i64)) {
        _ if field.value.is_null() => Ok(None),
        Some(Ok(faces)) if faces >= MIN_FACES => Ok(Some(faces)),
        _ => Err(field.expected(&format!(
            "a whole number from {MIN_FACES} (a box) to {}",
            u32::MAX
        ))),
    }
}

fn or_auto<T: Serialize, S: Serializer>(value: &Option<T>, output: S) -> Result<S::Ok, S::Error> {
    match value {
        Some(value) => value.serialize(output),
        None => output.serialize_str("auto"),
    }
}

fn given_or_auto<T: Serialize, S: Serializer>(
    value: &Option<Option<T>>,
    output: S,
) -> Result<S::Ok, S::Error> {
    or_auto(&value.as_ref().and_then(Option::as_ref), output)
}
