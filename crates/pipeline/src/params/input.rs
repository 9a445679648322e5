//! What a file does not say about itself.

use serde::Serialize;
use utoipa::ToSchema;

use super::field::{Field, FromField, ParamsError};
use geometry::model::Unit;

/// What a file does not say about itself.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct InputParams {
    /// The model to read from an archive that holds several, by its path or its name.
    pub root: Option<String>,
    /// The unit of an STL or OBJ file, or of a feature history; millimetres if not given.
    pub unit: Option<Unit>,
    /// What becomes of bodies that a STEP or IGES file marks invisible.
    pub invisible: Invisible,
}

/// What becomes of bodies that a file marks invisible.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Invisible {
    /// They are left out, with a warning.
    #[default]
    Remove,
    /// They are read like any other.
    Keep,
}

impl FromField for Invisible {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        field.choice(&[Self::Remove, Self::Keep], |choice| match choice {
            Self::Remove => "remove",
            Self::Keep => "keep",
        })
    }
}

impl FromField for InputParams {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let input = Self {
            root: keys.with("root", file_name)?.flatten(),
            unit: keys.or_default("unit")?,
            invisible: keys.or_default("invisible")?,
        };
        keys.finish()?;
        Ok(input)
    }
}

fn file_name(field: &Field) -> Result<Option<String>, ParamsError> {
    const LONGEST: usize = 1024;
    match field.value.as_str() {
        Some(name) if !name.trim().is_empty() && name.len() <= LONGEST => Ok(Some(name.into())),
        _ if field.value.is_null() => Ok(None),
        _ => Err(field.expected(r#"a file in the archive, such as "cad/wing.stp""#)),
    }
}
