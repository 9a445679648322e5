//! `output.anonymise`: nothing of the original in the report.

use crate::data::Aliases;
use crate::report::{ComponentReport, ConnectorReport, Containment, Metrics, Report, Warning};

const WITHHELD: &str =
    "the details are withheld; run the job without `output.anonymise` to read them";

/// Lists what may be told, so that a field that is added later is withheld until it is listed.
pub fn redact(report: Report, aliases: &Aliases) -> Report {
    let component = |component: ComponentReport| {
        let path = aliases.get(&component.path)?.clone();
        (component.method != "remove").then(|| ComponentReport {
            path,
            method: component.method,
            why: component.why.map(|_| WITHHELD.into()),
            cached: component.cached,
            feature_size: component.feature_size,
            abstraction: component.abstraction,
            placement: component.placement,
            metrics: of_result(&component.metrics),
            containment: component.containment.map(without_details),
            ..ComponentReport::default()
        })
    };
    let connector = |connector: ConnectorReport| {
        Some(ConnectorReport {
            path: aliases.get(&connector.path)?.clone(),
            designator: None,
            part_number: None,
            port: connector.port,
            mating_point: connector.mating_point,
            direction: connector.direction,
            free_length: connector.free_length,
            confidence: connector.confidence,
        })
    };
    let warning = |warning: Warning| {
        let path = match &warning.component {
            Some(path) => Some(aliases.get(path)?.as_str()),
            None => None,
        };
        // That code itself tells what a component was called.
        (warning.code != "connector_not_kept").then(|| Warning::new(&warning.code, path, WITHHELD))
    };
    Report {
        metrics: of_result(&report.metrics),
        containment: report.containment.map(without_details),
        components: report
            .components
            .into_iter()
            .filter_map(component)
            .collect(),
        connectors: report
            .connectors
            .into_iter()
            .filter_map(connector)
            .collect(),
        warnings: report.warnings.into_iter().filter_map(warning).collect(),
        format: report.format,
        stages: report.stages,
        cross_check: report.cross_check,
        anonymised: true,
        ..Report::default()
    }
}

fn without_details(containment: Containment) -> Containment {
    Containment {
        reason: containment.reason.map(|_| WITHHELD.into()),
        at: None,
        ..containment
    }
}

fn of_result(metrics: &Metrics) -> Metrics {
    Metrics {
        faces_after: metrics.faces_after,
        bytes_after: metrics.bytes_after,
        surface_area_after: metrics.surface_area_after,
        volume_after: metrics.volume_after,
        parts_after: metrics.parts_after,
        contains_original: metrics.contains_original,
        seconds: metrics.seconds,
        ..Metrics::default()
    }
}
