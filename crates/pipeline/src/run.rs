//! The stages of a job, in their order.

use std::path::Path;

use kernel::Cancel;

use crate::data::{Model, Replacement, scratch_beside};
use crate::error::Error;
use crate::exec::{CacheStore, Executor, Stopwatch};
use crate::params::Params;
use crate::report::{Progress, Report, Stage, StageSeconds};
use crate::stages::{self, Findings, Reading, Style};

pub struct Run<'a> {
    pub input: &'a Path,
    /// Appears whole, or not at all. Levels go beside it, to [`level_path`](crate::level_path).
    pub output: &'a Path,
    /// The input's file name as its user knows it.
    pub name: &'a str,
    pub params: &'a Params,
    pub cache: Option<&'a dyn CacheStore>,
    pub cancel: &'a Cancel,
    pub progress: &'a (dyn Fn(Progress) + Sync),
}

pub fn simplify(executor: &Executor, run: &Run) -> Result<Report, Error> {
    let (params, mut clock, mut seconds) =
        (run.params, Stopwatch::start(), StageSeconds::default());
    let scratch = scratch_beside(run.output)?;
    executor.report(Stage::Read, 0, 1);
    executor.warm_up();

    let reading = Reading::of_input(run.input, run.name, &params.input, scratch.path());
    let source = stages::read(executor, &reading)?;
    let file = stages::fingerprint(executor, &reading)?;
    let (source, params) = stages::pick_bodies(executor, source, params)?;
    let params = &params;
    let style = Style::of(&source, params, run.name);
    let selection = stages::select(&source.tree, params, None, &Default::default())?;
    let needs_kernel = |node| selection.needs_kernel(node, style.format);
    let source = stages::load(executor, source, needs_kernel)?;
    seconds.read = clock.lap();

    // Meshing has to know what is wrapped, and only then are the volumes of small parts known.
    let meshes = stages::mesh(executor, &source.tree, &selection)?;
    let (sockets, warning) = stages::sockets(executor, &source.tree, params, &meshes)?;
    let mut selection = stages::select(&source.tree, params, Some(&meshes), &sockets)?;
    selection.warnings.extend(warning);
    let is_newly_kept =
        |node| sockets.contains(&node) && selection.needs_kernel(node, style.format);
    let source = stages::load(executor, source, is_newly_kept)?;
    seconds.mesh = clock.lap();

    let pruned = stages::prune(executor, Model::new(&source, selection, meshes))?;
    seconds.hidden = clock.lap();

    let pruned = stages::connect(executor, pruned)?;
    let size_of_file = |replacements: &[Replacement]| {
        let ((assembly, _), trial) = (
            stages::assemble(&pruned, replacements)?,
            scratch_beside(run.output)?,
        );
        Ok(stages::write(executor, assembly, &style, trial.path())?.bytes)
    };
    let levels = stages::simplify(executor, &pruned.model, &size_of_file)?;
    seconds.simplify = clock.lap();

    let (count, mut files, mut reports) = (levels.len(), Vec::new(), Vec::new());
    for simplified in levels {
        executor.report(Stage::Write, files.len(), count);
        let outcomes = stages::prove(executor, &source, &pruned, simplified)?;
        let reach = stages::reach(executor, &pruned.model, &outcomes)?;
        let proving = clock.lap();

        let replacements = outcomes.groups.iter().map(|outcome| &outcome.replacement);
        let (assembly, aliases) = stages::assemble(&pruned, replacements)?;
        let written = stages::write(executor, assembly, &style, scratch.path())?;
        let writing = clock.lap();

        let cross_check =
            (params.output.cross_check).then(|| stages::cross_check(executor, &written));
        reports.push(stages::report(Findings {
            source: &source,
            file: &file,
            reach,
            pruned: &pruned,
            outcomes: &outcomes,
            written: &written,
            cross_check: cross_check.transpose()?,
            aliases,
            has_cache: executor.cache.is_some(),
            seconds: StageSeconds {
                simplify: outcomes.seconds,
                write: writing,
                check: proving + clock.lap(),
                ..StageSeconds::default()
            },
        }));
        files.push(written);
    }
    executor.report(Stage::Check, 0, 1);
    stages::publish(files, params.level_count(), run.output)?;
    executor.report(Stage::Check, 1, 1);
    let total = clock.total();
    Ok(stages::report_of_job(reports, params, seconds, total))
}
