//! The features of an inspected file, cut down to what fits a terminal.

use std::collections::BTreeMap;

use super::text::{counted, printable};
use pipeline::{Inspection, PartFeatureList};

/// Rows for the whole file; each part gets at least its summary.
const MOST_ROWS: usize = 40;

pub fn lines(file: &Inspection) -> Vec<String> {
    if file.features_skipped {
        return Vec::new();
    }
    let (features, limits) = (counted(file.tree.features, "feature"), file.tree.lod_limits);
    let mut lines = vec![
        String::new(),
        format!(
            "{features}, LOD from {:.2} to {:.2}",
            limits.lowest, limits.highest
        ),
    ];
    let rows = MOST_ROWS / file.features.len().max(1);
    for part in &file.features {
        lines.push(format!("{}: {}", printable(&part.path), summary(part)));
        for feature in part.features.iter().take(rows) {
            lines.push(format!(
                "{:>6}  {:24}{:>+14.3} mm³",
                feature.rank,
                printable(&feature.id),
                feature.volume
            ));
        }
    }
    if file.features.iter().any(|part| part.features.len() > rows) {
        lines.push("--json lists every feature".into());
    }
    lines
}

/// Such as `4 through_hole, 1 pocket`.
fn summary(part: &PartFeatureList) -> String {
    let mut counts = BTreeMap::new();
    for feature in &part.features {
        *counts.entry(feature.kind).or_insert(0) += 1;
    }
    counts
        .iter()
        .map(|(kind, count)| format!("{count} {}", kind.name()))
        .collect::<Vec<_>>()
        .join(", ")
}
