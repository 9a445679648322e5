//! Makes the report, of the outcomes.

mod component;
mod figures;
mod mass;
mod placement;
mod redact;

use std::collections::BTreeSet;

use envelope::alpha_sim::AreaError;

use self::component::{area_error, component};
use self::figures::{ratio, total, with_ratios};
use self::mass::{mass_properties, overfull_warnings};
use self::redact::redact;
use crate::data::{
    Aliases, Outcome, Outcomes, Pruned, Reach, Replacement, Scales, Source, Written, geometry_bytes,
};
use crate::params::Params;
use crate::report::{
    Containment, CrossCheck, Metrics, Report, Revision, SourceFile, StageSeconds, Warning,
};

/// What one result's report is made of.
pub struct Findings<'a> {
    pub source: &'a Source,
    pub file: &'a SourceFile,
    pub reach: Reach,
    pub pruned: &'a Pruned,
    pub outcomes: &'a Outcomes,
    pub written: &'a Written,
    pub cross_check: Option<CrossCheck>,
    pub aliases: Option<Aliases>,
    pub has_cache: bool,
    /// Of this result alone.
    pub seconds: StageSeconds,
}

pub fn report(findings: Findings) -> Report {
    let Findings {
        source,
        pruned,
        outcomes,
        written,
        seconds,
        ..
    } = findings;
    let (original, scales) = (&pruned.original, Scales::new(&pruned.original));
    let byte_scales = [
        ratio(source.bytes, geometry_bytes(&original.tree.assembly)),
        ratio(written.bytes, written.geometry_bytes),
    ];
    let (mut seen, mut revision, mut components) =
        (BTreeSet::new(), Revision::default(), Vec::new());
    for (index, Outcome { replacement, .. }) in outcomes.groups.iter().enumerate() {
        let is_from_cache = match replacement {
            Replacement::Envelope(envelope) => Some(envelope.is_cached),
            Replacement::Reduced(reduced) => Some(reduced.is_cached),
            Replacement::Kept | Replacement::Removed => None,
        };
        let is_repeat = replacement
            .identity()
            .is_some_and(|part| !seen.insert(part));
        let own = component(
            pruned,
            &scales,
            outcomes,
            index,
            is_repeat || is_from_cache == Some(true),
            byte_scales,
        );
        match is_from_cache {
            Some(true) => revision.reused += 1,
            Some(false) => revision.changed.push(own.path.clone()),
            None => {}
        }
        components.push(own);
    }
    let warnings = [
        &source.warnings,
        &original.selection.warnings,
        &outcomes.warnings,
        &findings.reach.warnings,
        &written.warnings,
    ]
    .into_iter()
    .chain(outcomes.groups.iter().map(|outcome| &outcome.warnings))
    .flatten()
    .cloned()
    .chain(original.lost_face_warnings())
    .chain(overfull_warnings(original))
    .chain(findings.cross_check.as_ref().and_then(disagreement))
    .chain(pruned.warnings.iter().cloned());
    let area_error: AreaError = outcomes.groups.iter().filter_map(area_error).sum();
    let containment = Containment::from(&outcomes.verdict);
    let report = Report {
        source: Some(findings.file.clone()),
        format: written.format,
        metrics: with_ratios(Metrics {
            bytes_before: source.bytes,
            bytes_after: written.bytes,
            area_error: area_error.share(),
            lod: outcomes.lod_scopes.last().map(|job| job.reached),
            seconds: seconds.simplify + seconds.write + seconds.check,
            contains_original: containment.contains_original(),
            ..total(&components)
        }),
        containment: Some(containment),
        components,
        warnings: warnings.collect(),
        connectors: findings.reach.connectors,
        lod_scopes: outcomes.lod_scopes.clone(),
        hidden: pruned.hidden.clone(),
        mass_properties: mass_properties(original, &scales, &original.parts()),
        stages: seconds,
        cross_check: findings.cross_check,
        revision: findings.has_cache.then_some(revision),
        ..Report::default()
    };
    let mut report = match &findings.aliases {
        Some(aliases) => redact(report, aliases),
        None => report,
    };
    report.warnings = Warning::grouped(report.warnings);
    report
}

/// The job's report is that of its last result, with the levels listed and the times of the whole.
pub fn report_of_job(
    mut reports: Vec<Report>,
    params: &Params,
    mut stages: StageSeconds,
    seconds: f64,
) -> Report {
    stages.write = reports.iter().map(|each| each.stages.write).sum();
    stages.check = reports.iter().map(|each| each.stages.check).sum();
    let own = match reports.len() > params.level_count() {
        true => reports.pop(),
        false => reports.last().cloned(),
    };
    let mut report = Report {
        stages,
        ..own.unwrap_or_default()
    };
    report.metrics.seconds = seconds;
    report.level_reports = reports;
    report.list_levels(params);
    report
}

fn disagreement(check: &CrossCheck) -> Option<Warning> {
    let message = format!(
        "{} faces were written, but {} found {}",
        check.faces_written, check.reader, check.faces_read
    );
    (!check.agrees).then(|| Warning::new("cross_check_failed", None, message))
}
