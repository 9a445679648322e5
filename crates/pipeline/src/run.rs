//! One run of the pipeline, from file to file.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use super::anonymise::NEUTRAL_NAME;
use super::cache::CacheStore;
use super::finish::{Envelopes, Shared};
use super::params::Format;
use super::read::Reading;
use super::select::{Fate, Selection, select};
use super::survey::Surveys;
use super::tree::Tree;
use super::write::Written;
use super::{
    Cancel, Engine, Error, Params, Progress, Report, Stage, StageSeconds, level_path, scale,
};
use geometry::model::Unit;

pub struct Run<'a> {
    pub input: &'a Path,
    /// Appears whole, or not at all. Levels go beside it, to [`level_path`].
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
    /// Of the result.
    pub unit: Unit,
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
            is_result: false,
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
        let format = run.params.format_for(source.format);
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
        let (each, mut finest) = (run.params.of_each_result(), BTreeMap::new());
        for params in &each {
            refine(&mut finest, tree, &select(tree, params, |_| None)?)?;
        }
        let surveys = self.survey(tree, &finest, run)?;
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
            unit: run.params.output.unit.unwrap_or(source.unit),
            scratch: scratch.path(),
        };
        let edition = self.edit(&original)?;
        let context = edition.model.context(&original);
        stages.hidden = lap();

        let shared = Shared {
            source: &source,
            original: &original,
            edition: &edition,
            format,
        };
        let results = self.results(&shared, &context, &each, &mut stages)?;
        let mut report = publish(results, run)?;
        run.report(Stage::Check, 1, 1);
        report.stages = stages;
        report.metrics.seconds = start.elapsed().as_secs_f64();
        Ok(report)
    }

    /// One for each of the settings. Their seconds leave out what all have in common.
    fn results(
        &self,
        shared: &Shared,
        context: &Context,
        each: &[Params],
        stages: &mut StageSeconds,
    ) -> Result<Vec<(Written, Report)>, Error> {
        let (run, start) = (context.run, Instant::now());
        let selections: Vec<Selection> = each
            .iter()
            .map(|params| context.selection.with_settings_of(params))
            .collect();
        let reductions = self.reduce_parts(context, &selections)?;
        let reducing = start.elapsed().as_secs_f64() / each.len() as f64;
        let mut envelopes: Vec<(Rc<Envelopes>, f64)> = Vec::new();
        for (level, selection) in selections.iter().enumerate() {
            let begun = Instant::now();
            let progress = |own: Progress| {
                let (done, total) = (own.done as usize, own.total as usize);
                run.report(own.stage, level * total + done, each.len() * total);
            };
            let run = &Run {
                progress: &progress,
                ..*run
            };
            let made = match (0..level)
                .find(|&earlier| each[earlier].alpha_sim == each[level].alpha_sim)
            {
                Some(earlier) => envelopes[earlier].0.clone(),
                None => Rc::new(self.envelopes(&Context {
                    run,
                    selection,
                    ..*context
                })?),
            };
            envelopes.push((made, begun.elapsed().as_secs_f64()));
        }
        stages.simplify = start.elapsed().as_secs_f64();

        let mut results = Vec::new();
        for ((selection, (envelopes, wrapping)), reductions) in
            selections.iter().zip(&envelopes).zip(&reductions)
        {
            run.report(Stage::Write, results.len(), each.len());
            let (written, mut report) = self.finish(
                shared,
                &Context {
                    selection,
                    ..*context
                },
                envelopes,
                reductions,
            )?;
            let own = &mut report.stages;
            own.simplify = reducing + wrapping;
            (stages.write, stages.check) = (stages.write + own.write, stages.check + own.check);
            report.metrics.seconds = own.simplify + own.write + own.check;
            results.push((written, report));
        }
        run.report(Stage::Check, 0, 1);
        Ok(results)
    }
}

/// Moves the files into place, the run's own last. It is the last result, and may be a level too.
fn publish(results: Vec<(Written, Report)>, run: &Run) -> Result<Report, Error> {
    let (mut files, mut reports): (Vec<Written>, Vec<Report>) = results.into_iter().unzip();
    let (levels, own) = (
        run.params.level_count(),
        files.pop().ok_or(Error::NothingLeft)?,
    );
    if files.len() < levels {
        files.push(own.copy()?);
    }
    for (level, file) in files.into_iter().enumerate() {
        file.publish(&level_path(run.output, level))?;
    }
    own.publish(run.output)?;
    let mut report = reports.last().cloned().unwrap_or_default();
    reports.truncate(levels);
    report.level_reports = reports;
    report.list_levels(run.params);
    Ok(report)
}

/// Notes how finely each distinct part has to be meshed; not at all if every part is passed on unseen.
fn refine(
    finest: &mut BTreeMap<usize, Option<f64>>,
    tree: &Tree,
    selection: &Selection,
) -> Result<(), Error> {
    let model_diagonal = tree.model_bounds().diagonal();
    let wraps = selection.looks_for_hidden()
        || selection
            .groups
            .iter()
            .any(|group| matches!(group.fate, Fate::Wrap(_) | Fate::Reduce(_)));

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
    Ok(())
}
