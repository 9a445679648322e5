//! A job's parameters, checked once at the door.
//!
//! They are read from JSON by hand (see [`field`]), so that every error names its key and says
//! what would be right. They are written "as resolved", with every default filled in, in a form
//! that reads back the same.

mod alpha_sim;
mod choices;
mod feature_lod;
mod field;
mod glob;
mod hidden;
mod input;
mod length;
mod levels;
mod lod_values;
mod midsurface;
mod output;
mod planes;
mod poses;
mod rule;
#[cfg(test)]
mod tests;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

pub use alpha_sim::AlphaSimParams;
pub use choices::{Group, Method, ShapeKind};
pub use feature_lod::FeatureLodParams;
pub use field::ParamsError;
pub use geometry::model::Unit;
pub use glob::Glob;
pub use hidden::{HiddenParams, HiddenTest};
pub use input::InputParams;
pub use length::Length;
pub use lod_values::{Lod, Port, Protection};
pub use midsurface::MidsurfaceParams;
pub use output::{Format, OutputParams};
pub use planes::{SplitPlane, Splits};
pub use poses::{Move, Turn};
pub use rule::Rule;

use field::{Field, FromField, deserialize_from_field};

/// What a job should do. Every key is optional.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Params {
    pub method: Method,
    pub group: Group,
    /// Components that are passed on untouched, at any depth.
    pub keep: Vec<Glob>,
    /// Components that are left out.
    pub remove: Vec<Glob>,
    /// Parts of a smaller volume, in mm³, are left out.
    #[schema(minimum = 0)]
    pub remove_parts_below: Option<f64>,
    /// In kg/m³, for the masses in the report.
    #[schema(exclusive_minimum = 0)]
    pub density: Option<f64>,
    pub input: InputParams,
    pub alpha_sim: AlphaSimParams,
    pub feature_lod: FeatureLodParams,
    pub midsurface: MidsurfaceParams,
    /// Off where null.
    pub hidden: Option<HiddenParams>,
    /// Other placements of the moving components, each a list of moves.
    pub poses: Vec<Vec<Move>>,
    /// Settings for single components. The first rule that matches applies.
    pub rules: Vec<Rule>,
    pub output: OutputParams,
}

impl Params {
    /// Reads and checks a JSON object.
    pub fn from_json(text: &str) -> Result<Self, ParamsError> {
        Self::unfinished(text)?.finished()
    }

    /// The same, where flags may yet change the method.
    pub fn unfinished(text: &str) -> Result<Self, ParamsError> {
        Field::root(&serde_json::from_str(text.trim_start_matches('\u{feff}'))?).read()
    }

    fn finished(self) -> Result<Self, ParamsError> {
        let refusal = |problem| Field::root(&Value::Null).error(problem);
        self.check_levels().map_err(refusal).map(|()| self)
    }

    /// The text of a parameter file, in whichever encoding an editor has saved it.
    pub fn decode(bytes: &[u8]) -> String {
        let plain = formats::plain(bytes);
        formats::CodePage::of([&*plain]).decode(&plain)
    }

    /// Checks a JSON object that is already parsed.
    pub fn from_value(value: &Value) -> Result<Self, ParamsError> {
        Field::root(value).read::<Self>()?.finished()
    }

    /// Whether the job or one of its rules has such a method.
    pub fn uses(&self, is_such: impl Fn(Method) -> bool) -> bool {
        let ruled = self.rules.iter().filter_map(|rule| rule.method);
        ruled.chain([self.method]).any(is_such)
    }

    /// The settings for a component that `rule` matches.
    pub fn with_rule(&self, rule: &Rule) -> Self {
        let method = rule.lock.then_some(Method::Keep).or(rule.method);
        Self {
            method: method.unwrap_or(self.method),
            group: rule.group.unwrap_or(self.group),
            remove_parts_below: rule.remove_parts_below.unwrap_or(self.remove_parts_below),
            alpha_sim: self.alpha_sim.with(&rule.alpha_sim),
            feature_lod: self.feature_lod.with(&rule.feature_lod),
            midsurface: self.midsurface.with(&rule.midsurface),
            density: rule.density.unwrap_or(self.density),
            hidden: match &rule.hidden {
                None => self.hidden.clone(),
                Some(own) => own
                    .as_ref()
                    .map(|own| HiddenParams::with(self.hidden.as_ref(), own)),
            },
            ..self.clone()
        }
    }
}

impl FromField for Params {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let params = Self {
            method: keys.or_default("method")?,
            group: keys.or_default("group")?,
            keep: keys.or_default("keep")?,
            remove: keys.or_default("remove")?,
            remove_parts_below: keys.with("remove_parts_below", volume)?.flatten(),
            density: keys.with("density", density)?.flatten(),
            input: keys.or_default("input")?,
            alpha_sim: keys.or_default("alpha_sim")?,
            feature_lod: keys.or_default("feature_lod")?,
            midsurface: keys.or_default("midsurface")?,
            hidden: keys.or_default("hidden")?,
            poses: keys.with("poses", poses::poses)?.unwrap_or_default(),
            rules: keys.or_default("rules")?,
            output: keys.or_default("output")?,
        };
        keys.finish()?;

        match params.keep.iter().find(|glob| params.remove.contains(glob)) {
            Some(glob) => Err(field.error(format!(
                "{:?} is in both `keep` and `remove`; take it out of one",
                glob.as_str()
            ))),
            None => Ok(params),
        }
    }
}

fn volume(field: &Field) -> Result<Option<f64>, ParamsError> {
    match field.number(&[("mm³", 1.0), ("cm³", 1e3)])? {
        None if field.value.is_null() => Ok(None),
        Some(volume) if volume >= 0.0 => Ok(Some(volume)),
        _ => Err(field.expected("a volume in mm³, zero or more")),
    }
}

fn density(field: &Field) -> Result<Option<f64>, ParamsError> {
    /// Some forty times that of osmium.
    const MOST: f64 = 1e6;
    match field.value.as_f64() {
        _ if field.value.is_null() => Ok(None),
        Some(density) if density > 0.0 && density <= MOST => Ok(Some(density)),
        _ => Err(field.expected("a density in kg/m³ such as 2700, above 0 and up to a million")),
    }
}

deserialize_from_field!(
    AlphaSimParams,
    FeatureLodParams,
    Glob,
    HiddenParams,
    InputParams,
    Length,
    MidsurfaceParams,
    OutputParams,
    Params,
    Rule,
    SplitPlane,
    Splits
);
