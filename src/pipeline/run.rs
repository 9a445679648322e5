//! One run of the pipeline, from file to file.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Instant;

use super::anonymise::{Aliases, NEUTRAL_NAME};
use super::assemble::assemble;
use super::cache::CacheStore;
use super::metrics::Tally;
use super::params::Format;
use super::read::Reading;
use super::select::{Fate, Selection, select};
use super::survey::Surveys;
use super::tree::Tree;
use super::write::Style;
use super::{Cancel, Engine, Error, Params, Progress, Report, Stage, StageSeconds, scale};

pub struct Run<'a> {
    pub input: &'a Path,
    /// Appears whole, or not at all.
    pub output: &'a Path,
    /// The input's file name as its user knows it.
    pub name: &'a str,
    pub params: &'a Params,
    pub cache: Option<&'a dyn CacheStore>,
    pub cancel: &'a Cancel,
    pub progress: &'a (dyn Fn(Progress) + Sync),
}

impl Run<'_> {
    pub(super) fn report(&self, stage: Stage, done: usize, total: usize) {
        (self.progress)(Progress::new(stage, done, total));
    }
}

/// What the stages after the survey work from.
pub struct Context<'a> {
    pub run: &'a Run<'a>,
    pub tree: &'a Tree,
    pub selection: &'a Selection,
    pub surveys: &'a Surveys,
    /// A folder that is erased when the run ends, however it ends.
    pub scratch: &'a Path,
}

impl Engine {
    pub fn simplify(&self, run: &Run) -> Result<Report, Error> {
        let start = Instant::now();
        let mut last = start;
        let mut lap = || {
            std::mem::replace(&mut last, Instant::now())
                .elapsed()
                .as_secs_f64()
        };
        let mut stages = StageSeconds::default();

        run.report(Stage::Read, 0, 1);
        self.warm_up();
        let scratch = super::write::scratch_beside(run.output)?;
        let mut source = self.open(&Reading {
            input: run.input,
            name: run.name,
            params: &run.params.input,
            scratch: scratch.path(),
            cancel: run.cancel,
        })?;
        // From here on, the name is only the result's title.
        let name = if run.params.output.anonymise {
            NEUTRAL_NAME
        } else {
            run.name
        };
        let run = &Run { name, ..*run };
        let format = run.params.output.format_for(source.format);
        let fates = select(&source.tree, run.params, |_| None)?.fates;
        let needs_kernel = |node: usize| match fates[node] {
            Fate::Reduce(_) => true,
            Fate::Keep => format != Format::Step,
            Fate::Wrap(_) | Fate::Remove => false,
        };
        self.load(&mut source, needs_kernel, run.cache, run.cancel)?;
        let tree = &source.tree;
        stages.read = lap();

        // Volumes are known only after the survey, and the survey has to know what is wrapped.
        let surveys = self.survey(
            tree,
            &deflections(tree, &select(tree, run.params, |_| None)?)?,
            run,
        )?;
        let selection = select(tree, run.params, |node| {
            let survey = tree.part(node).map(|_| surveys.of(tree, node))?;
            (survey.volume > 0.0).then_some(survey.volume)
        })?;
        stages.mesh = lap();

        let original = Context {
            run,
            tree,
            selection: &selection,
            surveys: &surveys,
            scratch: scratch.path(),
        };
        let edition = self.edit(&original)?;
        let context = edition.model.context(&original);
        stages.hidden = lap();

        let mut wrapped = self.wrap_groups(&context)?;
        let mut warnings = [&source.warnings[..], &selection.warnings].concat();
        let reductions = self.reduce_parts(&context)?;
        warnings.extend(reductions.warnings.iter().cloned());
        warnings.extend(self.free_receptacles(&context, &mut wrapped)?);
        let removed_are_covered = self.removed_are_covered(&context, &wrapped)?;
        stages.simplify = lap();

        run.report(Stage::Write, 0, 1);
        let output = &run.params.output;
        let mut result = assemble(&context, &wrapped, &reductions);
        let aliases = output
            .anonymise
            .then(|| Aliases::give(&context, &mut result))
            .transpose()?;
        let (schema, unit) = (
            output.schema.unwrap_or(source.schema),
            output.unit.unwrap_or(source.unit),
        );
        let written = match format {
            Format::Iges => self.write_iges(&context, result, unit, &mut warnings)?,
            _ => {
                let style = Style {
                    schema,
                    unit,
                    converts: output.unit.is_some(),
                    title: run.name,
                };
                self.write(result, style, scratch.path(), run.cancel)?
            }
        };
        stages.write = lap();

        run.report(Stage::Check, 0, 1);
        let cross_check = output
            .cross_check
            .then(|| match format {
                Format::Iges => super::iges::cross_check(&written),
                _ => self.cross_check(&written, run.cancel),
            })
            .transpose()?;
        let tally = Tally {
            context: &context,
            original: &original,
            wrapped: &wrapped,
            reductions: &reductions,
            removed_are_covered: &removed_are_covered,
        };
        let mut report = tally.report(source.bytes, &written, warnings, cross_check);
        self.amend(&mut report, &edition, &original, (&wrapped, &reductions))?;
        if let Some(aliases) = aliases {
            report = aliases.redact(report);
        }
        written.publish(run.output)?;
        stages.check = lap();

        run.report(Stage::Check, 1, 1);
        report.format = format;
        report.stages = stages;
        report.metrics.seconds = start.elapsed().as_secs_f64();
        Ok(report)
    }
}

/// How finely each distinct part has to be meshed; not at all if every part is passed on unseen.
fn deflections(tree: &Tree, selection: &Selection) -> Result<BTreeMap<usize, Option<f64>>, Error> {
    let model_diagonal = tree.model_bounds().diagonal();
    let wraps = selection.looks_for_hidden()
        || selection
            .groups
            .iter()
            .any(|group| matches!(group.fate, Fate::Wrap(_) | Fate::Reduce(_)));
    let mut finest: BTreeMap<usize, Option<f64>> = BTreeMap::new();
    for group in &selection.groups {
        let own_diagonal = tree.bounds(group.parts.iter().copied()).diagonal();
        let deflection = match group.fate {
            Fate::Wrap(settings) => {
                let params = &selection.settings[settings].alpha_sim;
                scale::check(
                    params,
                    &tree.nodes[group.node].path,
                    model_diagonal,
                    own_diagonal,
                )?;
                scale::deflection(params, model_diagonal, own_diagonal)
            }
            _ => scale::deflection(&Default::default(), model_diagonal, own_diagonal),
        };
        for &node in &group.parts {
            let so_far = finest.entry(tree.nodes[node].product).or_default();
            *so_far = wraps.then_some(so_far.map_or(deflection, |other| other.min(deflection)));
        }
    }
    Ok(finest)
}
