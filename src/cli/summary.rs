//! A report cut down to what a person wants to see after a run.

use std::collections::BTreeMap;
use std::path::Path;

use super::text::{counted, file_size, grouped, printable, warning_line};
use pipeline::{ConnectorReport, Containment, ContainmentVerdict, Level, Report, level_path};

const MAX_WARNINGS: usize = 10;
const MAX_CONNECTORS: usize = 20;

pub fn lines(report: &Report, output: &Path) -> Vec<String> {
    let metrics = &report.metrics;
    let mut lines = vec![
        format!("Wrote {} in {:.1} s", output.display(), metrics.seconds),
        String::new(),
        format!("{:12}{:>19} {:>19}", "", "before", "after"),
        row("Faces", metrics.faces_before, metrics.faces_after, grouped),
        row(
            "File size",
            metrics.bytes_before,
            metrics.bytes_after,
            file_size,
        ),
        row("Parts", metrics.parts_before, metrics.parts_after, grouped),
        row(
            "Volume, mm³",
            metrics.volume_before.round() as u64,
            metrics.volume_after.round() as u64,
            grouped,
        ),
        String::new(),
    ];

    let mut facts = vec![
        (
            "Contains the original",
            report
                .containment
                .as_ref()
                .map_or_else(String::new, verdict),
        ),
        ("Area error", format!("{:.2}%", 100.0 * metrics.area_error)),
        ("Components", methods(report)),
    ];
    if report.anonymised {
        facts[1] = ("Anonymised", "the original's figures are left at 0".into());
    }
    facts.extend(
        metrics
            .standoff
            .zip(metrics.standoff_at)
            .map(|(bound, [x, y, z])| {
                // Rounded up, since it is a bound.
                let bound = (bound * 100.0).ceil() / 100.0;
                (
                    "Stands off by at most",
                    format!("{bound} mm, at {x:.2} {y:.2} {z:.2}"),
                )
            }),
    );
    facts.extend(report.lod_scopes.last().map(|job| {
        let (reached, limits) = (job.reached, job.limits);
        (
            "Level of detail",
            format!(
                "{reached:.2} of {} (permitted: {:.2} to {:.2})",
                counted(job.features, "feature"),
                limits.lowest,
                limits.highest
            ),
        )
    }));
    facts.extend(report.hidden.as_ref().map(|hidden| {
        let solids = counted(hidden.solids_removed, "solid");
        let features = hidden.features_removed + hidden.cavities_filled;
        let features = counted(features, "feature");
        ("Hidden and removed", format!("{solids}, {features}"))
    }));
    let mass = report.mass_properties.as_ref().and_then(|whole| whole.mass);
    facts.extend(mass.map(|mass| ("Mass of the original", format!("{mass:.4} kg"))));
    facts.extend(abstractions(report).map(|counts| ("Thinned to", counts)));
    facts.extend(feature_sizes(report).map(|sizes| ("Feature size", sizes)));
    facts.extend(report.cross_check.as_ref().map(|check| {
        let (reader, read, written) = (&check.reader, check.faces_read, check.faces_written);
        (
            "Cross-check",
            format!("{reader} read {read} of {written} faces"),
        )
    }));
    lines.extend(
        facts
            .iter()
            .map(|(name, value)| format!("{name:23}{value}")),
    );
    if !report.connectors.is_empty() {
        lines.extend([
            String::new(),
            counted(report.connectors.len() as u64, "connector"),
        ]);
    }
    lines.extend(
        report
            .connectors
            .iter()
            .take(MAX_CONNECTORS)
            .map(connector_line),
    );
    if let more @ 1.. = report.connectors.len().saturating_sub(MAX_CONNECTORS) {
        lines.push(format!("  … and {more} more; --json prints them all"));
    }
    if !report.levels.is_empty() {
        lines.push(String::new());
    }
    lines.extend(report.levels.iter().map(|level| level_line(level, output)));
    if !report.warnings.is_empty() {
        lines.push(String::new());
    }
    lines.extend(report.warnings.iter().take(MAX_WARNINGS).map(warning_line));
    if let more @ 1.. = report.warnings.len().saturating_sub(MAX_WARNINGS) {
        lines.push(format!("… and {more} more; --json prints them all"));
    }
    lines
}

fn verdict(containment: &Containment) -> String {
    let reason = printable(containment.reason.as_deref().unwrap_or_default());
    let place = containment
        .at
        .map(|[x, y, z]| format!(", at {x:.2} {y:.2} {z:.2}"));
    let place = place.unwrap_or_default();
    match containment.verdict {
        ContainmentVerdict::Proven => format!(
            "yes, proven to {} mm",
            (containment.tolerance * 1e6).round() / 1e6
        ),
        ContainmentVerdict::Escapes => format!("NO: {reason}{place}"),
        ContainmentVerdict::Unknown => format!("not proven: {reason}{place}"),
    }
}

fn row(name: &str, before: u64, after: u64, show: fn(u64) -> String) -> String {
    let figures = format!("{name:12}{:>19} {:>19}", show(before), show(after));
    match before {
        0 => figures,
        _ => format!("{figures}{:>9.1}%", 100.0 * after as f64 / before as f64),
    }
}

fn connector_line(connector: &ConnectorReport) -> String {
    let figures = |vector: [f64; 3]| {
        vector
            .map(|each| ((each * 100.0).round() / 100.0 + 0.0).to_string())
            .join(" ")
    };
    let free = connector
        .free_length
        .map(|length| format!(", {length:.1} mm free"));
    format!(
        "  {}: at {}, towards {}{}, confidence {}",
        printable(&connector.port),
        figures(connector.mating_point),
        figures(connector.direction),
        free.unwrap_or_default(),
        connector.confidence
    )
}

fn level_line(level: &Level, output: &Path) -> String {
    let lod = level
        .metrics
        .lod
        .or(level.lod)
        .map(|lod| format!(", LOD {lod:.2}"));
    let size = level.feature_size.map(|size| {
        format!(
            ", feature size {}",
            serde_json::json!(size).to_string().trim_matches('"')
        )
    });
    format!(
        "{}: {}, {}{}{}",
        level_path(output, level.level as usize).display(),
        counted(level.metrics.faces_after, "face"),
        file_size(level.metrics.bytes_after),
        lod.unwrap_or_default(),
        size.unwrap_or_default()
    )
}

fn abstractions(report: &Report) -> Option<String> {
    let each = report
        .components
        .iter()
        .filter_map(|component| component.abstraction.as_ref());
    let counts = each.map(|own| {
        [
            own.mid_surfaces.len() as u64,
            own.centre_lines.len() as u64,
            own.solids,
        ]
    });
    let [surfaces, lines, solids] = counts.reduce(|a, b| [0, 1, 2].map(|at| a[at] + b[at]))?;
    Some(format!(
        "{}, {}, {}",
        counted(surfaces, "mid-surface"),
        counted(lines, "centre-line"),
        counted(solids, "solid")
    ))
}

/// Such as `12 alpha_sim, 6 keep`.
fn methods(report: &Report) -> String {
    let mut counts = BTreeMap::new();
    for component in &report.components {
        *counts.entry(&component.method).or_insert(0) += 1;
    }
    let counts = counts
        .iter()
        .map(|(method, count)| format!("{count} {method}"));
    counts.collect::<Vec<_>>().join(", ")
}

fn feature_sizes(report: &Report) -> Option<String> {
    let sizes = || {
        report
            .components
            .iter()
            .filter_map(|component| component.feature_size)
    };
    let to_microns = |size: f64| (size * 1000.0).round() / 1000.0;
    let least = to_microns(sizes().reduce(f64::min)?);
    let most = to_microns(sizes().reduce(f64::max)?);
    Some(if least == most {
        format!("{least} mm")
    } else {
        format!("{least} to {most} mm")
    })
}
