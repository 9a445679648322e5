//! Other placements of a model's moving components.

use serde::Serialize;
use utoipa::ToSchema;

use super::field::{Field, FromField, ParamsError};
use super::glob::Glob;
use super::planes::{direction, point};

/// Each pose costs as much as the whole model does at rest.
const MAX_POSES: usize = 64;
/// Ten turns either way.
const MAX_DEGREES: f64 = 3600.0;

/// Moves a component from where the file has it: first the turn, then the shift.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Move {
    #[serde(rename = "match")]
    pub pattern: Glob,
    pub rotate: Option<Turn>,
    /// In the model's axes and millimetres.
    pub translate: Option<[f64; 3]>,
}

/// A turn about a line in the model's axes, counter-clockwise as seen from where `axis` points to.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Turn {
    /// A point of the line, in millimetres. The model's origin if left out.
    #[serde(default)]
    pub origin: [f64; 3],
    /// Scaled to unit length when it is read.
    pub axis: [f64; 3],
    pub degrees: f64,
}

pub fn poses(field: &Field) -> Result<Vec<Vec<Move>>, ParamsError> {
    let pose = |pose: &Field| match pose.value.is_array() {
        true => pose.read(),
        false => Err(pose.expected(
            r#"a list of moves, such as [{"match": "piston", "translate": [0, 0, 40]}]"#,
        )),
    };
    field.entries(MAX_POSES)?.iter().map(pose).collect()
}

impl FromField for Move {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let pattern = keys.optional("match")?;
        let rotate: Option<Turn> = keys.or_default("rotate")?;
        let shift = |field: &Field| (!field.value.is_null()).then(|| point(field)).transpose();
        let translate = keys.with("translate", shift)?.flatten();
        keys.finish()?;
        match pattern {
            None => Err(field.error("a move needs `match`, a name or a pattern")),
            Some(_) if rotate.is_none() && translate.is_none() => {
                Err(field.error("a move needs `rotate`, `translate` or both"))
            }
            Some(pattern) => Ok(Self {
                pattern,
                rotate,
                translate,
            }),
        }
    }
}

impl FromField for Turn {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let origin = keys.with("origin", point)?.unwrap_or_default();
        let (axis, degrees) = (keys.with("axis", direction)?, keys.with("degrees", angle)?);
        keys.finish()?;
        match axis.zip(degrees) {
            Some((axis, degrees)) => Ok(Self {
                origin,
                axis,
                degrees,
            }),
            None => Err(field.error("a turn needs both `axis` and `degrees`")),
        }
    }
}

fn angle(field: &Field) -> Result<f64, ParamsError> {
    let degrees = field.value.as_f64();
    degrees
        .filter(|degrees| degrees.abs() <= MAX_DEGREES)
        .ok_or_else(|| field.expected(&format!("a number of degrees within ±{MAX_DEGREES}")))
}
