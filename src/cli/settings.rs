//! A job's parameters as flags. They are merged as JSON, so that one reader checks them all.

use clap::Args;
use serde_json::{Value, json};

use super::failure::Failure;
use pipeline::params::InputParams;
use pipeline::{Params, ParamsError};

#[derive(Args)]
#[command(next_help_heading = "Parameters")]
pub struct ParamFlags {
    /// All parameters as a JSON object, or @FILE to read them; the flags below override it
    #[arg(long, value_name = "JSON|@FILE")]
    params: Option<String>,

    /// alpha_sim (the default), feature_lod, box, cylinder, hull, midsurface or keep
    #[arg(long)]
    method: Option<String>,

    /// Holes and gaps of a smaller radius close: 3, 3mm, 0.1in, 2% or auto (the default)
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    feature_size: Option<String>,

    /// The share of features to keep, 0 to 1, or auto; implies --method feature_lod unless that is midsurface
    #[arg(long, allow_negative_numbers = true)]
    lod: Option<String>,

    /// What becomes one envelope: submodel (the default), part or whole
    #[arg(long)]
    group: Option<String>,

    /// Pass components of this name or path on untouched; may be repeated
    #[arg(long, value_name = "GLOB")]
    keep: Vec<String>,

    /// Find the connectors, pass them on untouched, and keep the room for their plugs free
    #[arg(long)]
    keep_connectors: bool,

    /// Leave out components of this name or path; may be repeated
    #[arg(long, value_name = "GLOB")]
    remove: Vec<String>,

    /// Fail rather than write a result that is not proven to contain the original
    #[arg(long)]
    require_containment: bool,

    #[command(flatten)]
    input: InputFlags,
}

#[derive(Args)]
pub struct InputFlags {
    /// The model to read from a ZIP that holds several
    #[arg(long, value_name = "FILE")]
    root: Option<String>,

    /// The unit of an STL or OBJ file, or of a history: mm (the default), cm, m, in or ft
    #[arg(long, value_name = "UNIT")]
    input_unit: Option<String>,
}

impl InputFlags {
    pub fn resolve(&self) -> Result<InputParams, Failure> {
        let input = json!({"root": self.root, "unit": self.input_unit});
        Ok(Params::from_value(&json!({"input": input}))?.input)
    }
}

impl ParamFlags {
    pub fn resolve(&self) -> Result<Params, Failure> {
        // Resolving first gives every key a value of the right shape to merge into.
        let mut merged = json!(self.base()?);
        if self.lod.is_some() && merged["method"] != "midsurface" {
            merged["method"] = json!("feature_lod");
        }
        if self.keep_connectors {
            merged["keep_connectors"] = json!(true);
        }
        if self.require_containment {
            merged["require_containment"] = json!(true);
        }
        let words = [
            ("/feature_lod/lod", &self.lod),
            ("/method", &self.method),
            ("/group", &self.group),
            ("/alpha_sim/feature_size", &self.feature_size),
            ("/input/root", &self.input.root),
            ("/input/unit", &self.input.input_unit),
        ];
        for (pointer, flag) in words {
            if let (Some(value), Some(word)) = (merged.pointer_mut(pointer), flag) {
                *value = json!(word);
            }
        }
        for (key, globs) in [("keep", &self.keep), ("remove", &self.remove)] {
            if let Some(Value::Array(list)) = merged.get_mut(key) {
                list.extend(globs.iter().map(|glob| json!(glob)));
            }
        }
        Ok(Params::from_value(&merged)?)
    }

    fn base(&self) -> Result<Params, Failure> {
        let argument = self.params.as_deref().unwrap_or("{}");
        let Some(file) = argument.strip_prefix('@') else {
            return Params::unfinished(argument).map_err(|error| match error {
                ParamsError::Syntax(_) if std::path::Path::new(argument).is_file() => {
                    Failure::BadInput(format!("to read parameters from a file, write @{argument}"))
                }
                error => error.into(),
            });
        };
        let bytes = std::fs::read(file)
            .map_err(|error| Failure::BadInput(format!("cannot read {file}: {error}")))?;
        Ok(Params::unfinished(&Params::decode(&bytes))?)
    }
}
