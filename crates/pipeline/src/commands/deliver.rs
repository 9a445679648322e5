//! A run, followed by the meshes and the picture that were asked for with it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use analysis::containment::Verdict;

use super::meshes::{MeshSource, make, mesh_file};
use crate::data::{level_path, scratch_beside};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Report;
use crate::run::{Run, simplify};
use crate::tasks::mesh_products::MeshProduct;
use crate::tasks::skin::Side;

/// What becomes of a result that is asked for as a mesh. The report describes the mesh either way.
#[derive(Clone, Copy)]
pub enum Delivery<'a> {
    /// The mesh is the output, and a picture goes to this file.
    AsAsked { preview: Option<&'a Path> },
    /// The output is the STEP file that it was made from.
    Exact,
}

/// As [`simplify`], but in any format. Files appear only once all of them are whole.
pub fn deliver(executor: &Executor, run: &Run, delivery: Delivery) -> Result<Report, Error> {
    let asked = &run.params.output;
    let product =
        (asked.format).and_then(|format| Some((format, MeshProduct::of(format, asked.unit)?)));
    let preview = match delivery {
        Delivery::AsAsked { preview } => preview,
        Delivery::Exact => None,
    };
    if product.is_none() && preview.is_none() {
        return simplify(executor, run);
    }
    let scratch = scratch_beside(run.output)?;
    let exact = scratch.path().join("exact");
    let mut report = simplify(
        executor,
        &Run {
            output: &exact,
            ..*run
        },
    )?;

    let as_written = Default::default();
    let mesh = |file: &Path, side: Side, is_claimed: bool| {
        let input = if side == Side::Original {
            &run.params.input
        } else {
            &as_written
        };
        let meshed = scratch.path().join(format!("{side:?}"));
        let source = MeshSource {
            file,
            name: run.name,
            input,
            side,
        };
        mesh_file(executor, &source, &meshed, is_claimed).map(|verdict| (meshed, verdict))
    };
    // Gives the file to deliver.
    let convert = |file: PathBuf, report: &mut Report| {
        let (Some((format, product)), start) = (product, Instant::now()) else {
            return Ok(file);
        };
        let made = file.with_added_extension("mesh");
        let (meshed, verdict) = mesh(&file, Side::Result, true)?;
        make(executor, product, &[meshed], &made)?;
        verdict.iter().for_each(|verdict| report.qualify(verdict));
        if let Some(reason) = report
            .containment
            .as_ref()
            .and_then(|own| own.reason.clone())
            .filter(|_| run.params.require_containment)
        {
            return Err(Error::Unproven(Some(reason)));
        }
        report.format = format;
        report.resize(made.metadata()?.len(), start.elapsed().as_secs_f64());
        Ok::<_, Error>(if matches!(delivery, Delivery::Exact) {
            file
        } else {
            made
        })
    };
    let mut moves = Vec::new();
    for (level, own) in report.level_reports.iter_mut().enumerate() {
        moves.push((
            convert(level_path(&exact, level), own)?,
            level_path(run.output, level),
        ));
    }
    moves.push((convert(exact.clone(), &mut report)?, run.output.into()));
    report.list_levels(run.params);
    if let Some(preview) = preview {
        let original = (!asked.anonymise)
            .then(|| mesh(run.input, Side::Original, false).map(|(meshed, _)| meshed))
            .transpose()?;
        let meshed: Vec<PathBuf> = original
            .into_iter()
            .chain([mesh(&exact, Side::Result, false)?.0])
            .collect();
        // It may be on another disk than the result.
        let beside = scratch_beside(preview)?;
        let picture = beside.path().join("picture");
        make(executor, MeshProduct::Preview, &meshed, &picture)?;
        fs::rename(picture, preview)?;
    }
    moves
        .iter()
        .try_for_each(|(from, to)| fs::rename(from, to))?;
    Ok(report)
}

impl Report {
    /// For a result that was written again as a mesh, of which `mesh` is the verdict.
    fn qualify(&mut self, mesh: &Verdict) {
        let components = self
            .components
            .iter_mut()
            .map(|each| (&mut each.containment, &mut each.metrics));
        for (containment, metrics) in components.chain([(&mut self.containment, &mut self.metrics)])
        {
            if let Some(containment) = containment {
                containment.after(mesh);
                metrics.contains_original = containment.contains_original();
            }
        }
    }

    /// For a result that was written again, in `bytes` and `seconds` more. Components keep their shares.
    fn resize(&mut self, bytes: u64, seconds: f64) {
        let factor = bytes as f64 / self.metrics.bytes_after.max(1) as f64;
        let components = self.components.iter_mut().map(|each| &mut each.metrics);
        for metrics in components.chain([&mut self.metrics]) {
            metrics.bytes_after = (metrics.bytes_after as f64 * factor).round() as u64;
            metrics.size_ratio *= factor;
        }
        self.stages.write += seconds;
        self.metrics.seconds += seconds;
    }
}
