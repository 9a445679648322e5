//! How the result is written.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::field::{Field, FromField, ParamsError};
use geometry::model::{Schema, Unit};

/// How the result is written. What is null is as in the input.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct OutputParams {
    pub format: Option<Format>,
    pub schema: Option<Schema>,
    pub unit: Option<Unit>,
    /// Give neutral names to all but the kept components, and leave the original out of the report.
    pub anonymise: bool,
    /// Have a second, independent reader parse the result and count its faces.
    pub cross_check: bool,
}

impl FromField for OutputParams {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let output = Self {
            format: keys.or_default("format")?,
            schema: keys.or_default("schema")?,
            unit: keys.or_default("unit")?,
            anonymise: keys.or_default("anonymise")?,
            cross_check: keys.or_default("cross_check")?,
        };
        keys.finish()?;
        match output.format {
            Some(format) if format != Format::Step && output.schema.is_some() => {
                Err(field.error(format!(
                    "only STEP has a `schema`, and the format is {}",
                    format.name()
                )))
            }
            Some(Format::Glb) if output.unit.is_some_and(|unit| unit != Unit::M) => {
                Err(field.error("GLB is always in metres; leave `unit` out"))
            }
            _ => Ok(output),
        }
    }
}

/// The file format of a result.
#[derive(Clone, Copy, Debug, Default, Deserialize, Eq, Hash, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    #[default]
    Step,
    Iges,
    Glb,
    Stl,
    Obj,
}

impl Format {
    pub const ALL: &[Self] = &[Self::Step, Self::Iges, Self::Glb, Self::Stl, Self::Obj];

    pub fn name(self) -> &'static str {
        match self {
            Self::Step => "step",
            Self::Iges => "iges",
            Self::Glb => "glb",
            Self::Stl => "stl",
            Self::Obj => "obj",
        }
    }

    /// In lower case; a download gets the first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Step => &["step", "stp"],
            Self::Iges => &["igs", "iges"],
            Self::Glb => &["glb"],
            Self::Stl => &["stl"],
            Self::Obj => &["obj"],
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Step => "model/step",
            Self::Iges => "model/iges",
            Self::Glb => "model/gltf-binary",
            Self::Stl => "model/stl",
            Self::Obj => "model/obj",
        }
    }

    /// What a run writes for this format. A mesh is made from the result as STEP.
    pub fn exact(self) -> Self {
        match self {
            Self::Step | Self::Iges => self,
            Self::Glb | Self::Stl | Self::Obj => Self::Step,
        }
    }

    pub fn of_extension(extension: &str) -> Option<Self> {
        let extension = extension.to_ascii_lowercase();
        let mut all = Self::ALL.iter().copied();
        all.find(|format| format.extensions().contains(&extension.as_str()))
    }
}

impl FromField for Format {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let by_extension = field.value.as_str().and_then(Self::of_extension);
        by_extension.map_or_else(|| field.choice(Self::ALL, Self::name), Ok)
    }
}
