//! The parameters of a whole job, and the settings that follow from them for a rule or a level.

use formats::ModelKind;
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::alpha_sim::AlphaSimParams;
use super::budget::Budget;
use super::choices::{Group, Method};
use super::feature_lod::FeatureLodParams;
use super::field::{Field, FromField, ParamsError, deserialize_from_field};
use super::glob::Glob;
use super::hidden::HiddenParams;
use super::input::InputParams;
use super::length::Length;
use super::lod_values::Lod;
use super::material::{density, volume};
use super::midsurface::MidsurfaceParams;
use super::output::{Format, OutputParams};
use super::planes::{SplitPlane, Splits};
use super::plug_room::PlugRoom;
use super::poses::{self, Move};
use super::rule::Rule;
use super::selector::Selector;

/// What a job should do. Every key is optional.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Params {
    pub method: Method,
    pub group: Group,
    /// Components that are passed on untouched, at any depth.
    pub keep: Vec<Selector>,
    /// Components that are left out.
    pub remove: Vec<Selector>,
    /// Find the connectors, and pass them on untouched.
    pub keep_connectors: bool,
    /// Further components that count as connectors.
    pub connector_names: Vec<Glob>,
    /// Where null, `keep_connectors` implies its defaults.
    pub plug_room: Option<PlugRoom>,
    pub budget: Option<Budget>,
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
    /// Fails the job rather than deliver a result that is not proven to contain the original.
    pub require_containment: bool,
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
        let is_mesh = self
            .output
            .format
            .is_some_and(|format| format.exact() != format);
        if is_mesh && self.budget.is_some_and(|budget| budget.bytes.is_some()) {
            return Err(refusal(
                "`budget.bytes` holds only for STEP and IGES; give `budget.faces` for a mesh"
                    .into(),
            ));
        }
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

    /// Those of `keep`, `remove` and the rules.
    pub(crate) fn selectors(&mut self) -> impl Iterator<Item = &mut Selector> {
        let of_rules = self.rules.iter_mut().map(|rule| &mut rule.pattern);
        self.keep.iter_mut().chain(&mut self.remove).chain(of_rules)
    }

    /// The input's own, but STEP for a mesh or a history, for mid-surfaces, and where a schema is asked for.
    pub fn format_for(&self, input: ModelKind) -> Format {
        let needs_step =
            self.output.schema.is_some() || self.uses(|method| method == Method::Midsurface);
        self.output
            .format
            .map(Format::exact)
            .unwrap_or(match input {
                ModelKind::Iges if !needs_step => Format::Iges,
                _ => Format::Step,
            })
    }

    /// Each rule's settings, then the job's own.
    pub fn with_each_rule(&self) -> Vec<Self> {
        // A copy of the job's lists for every rule would grow with the square of their length.
        let bare = Self {
            keep: Vec::new(),
            remove: Vec::new(),
            rules: Vec::new(),
            poses: Vec::new(),
            ..self.clone()
        };
        let ruled = self.rules.iter().map(|rule| bare.with_rule(rule));
        ruled.chain([self.clone()]).collect()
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

impl Params {
    /// Zero for a job without levels.
    pub fn level_count(&self) -> usize {
        let (lods, sizes) = (
            self.feature_lod.levels.as_ref(),
            self.alpha_sim.levels.as_ref(),
        );
        lods.map(Vec::len).or(sizes.map(Vec::len)).unwrap_or(0)
    }

    /// The settings of each level, and then of the job's own result, unless that is the last level.
    pub fn of_each_result(&self) -> Vec<Self> {
        let at = |level: usize| {
            let mut own = self.clone();
            if let Some(lods) = own.feature_lod.levels.take() {
                own.feature_lod.lod = Lod::Share(lods[level]);
            }
            if let Some(sizes) = own.alpha_sim.levels.take() {
                own.alpha_sim.feature_size = Some(sizes[level]);
            }
            own
        };
        let mut all: Vec<Self> = (0..self.level_count()).map(at).collect();
        let mut own = all.last().unwrap_or(self).clone();
        if self.feature_lod.lod != Lod::Auto {
            own.feature_lod.lod = self.feature_lod.lod;
        }
        own.alpha_sim.feature_size = self.alpha_sim.feature_size.or(own.alpha_sim.feature_size);
        all.extend((all.last() != Some(&own)).then_some(own));
        all
    }

    pub(super) fn check_levels(&self) -> Result<(), String> {
        let idle = |section: &str, methods: &str| {
            Err(format!(
                "`{section}.levels` has no effect without the method {methods}"
            ))
        };
        match (&self.feature_lod.levels, &self.alpha_sim.levels) {
            (Some(_), _) if !self.uses(Method::removes_features) => {
                idle("feature_lod", "`feature_lod` or `midsurface`")
            }
            (_, Some(_)) if !self.uses(|method| method == Method::AlphaSim) => {
                idle("alpha_sim", "`alpha_sim`")
            }
            (Some(lods), Some(sizes)) if lods.len() != sizes.len() => {
                Err("`feature_lod.levels` and `alpha_sim.levels` must have as many entries".into())
            }
            _ => Ok(()),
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
            keep_connectors: keys.or_default("keep_connectors")?,
            connector_names: keys.or_default("connector_names")?,
            plug_room: keys.or_default("plug_room")?,
            budget: keys.or_default("budget")?,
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
            require_containment: keys.or_default("require_containment")?,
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
