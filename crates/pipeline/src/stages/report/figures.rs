//! Adds up the figures before and after.

use std::collections::BTreeSet;

use geometry::model::Part;

use crate::data::Model;
use crate::report::{ComponentReport, Metrics};

/// One side of a comparison.
#[derive(Clone, Copy, Default)]
pub struct Amounts {
    faces: u64,
    parts: u64,
    area: f64,
    volume: f64,
    /// Of the distinct parts, in the kernel's own format.
    geometry_bytes: u64,
}

impl Amounts {
    pub fn of_part(part: &Part, area: f64, volume: f64) -> Self {
        Self {
            faces: part.faces,
            parts: 1,
            area,
            volume,
            geometry_bytes: part.brep.0.len() as u64,
        }
    }

    pub fn of(model: &Model, group: usize) -> Self {
        let (Model { tree, meshes, .. }, group) = (model, &model.selection.groups[group]);
        let (mut amounts, mut seen) = (Amounts::default(), BTreeSet::new());
        for (node, part) in group
            .parts
            .iter()
            .filter_map(|&node| Some((node, tree.part(node)?)))
        {
            amounts.faces += part.faces;
            amounts.parts += 1;
            amounts.area += meshes.of(tree, node).area;
            amounts.volume += meshes.of(tree, node).volume;
            if seen.insert(tree.nodes[node].product) {
                amounts.geometry_bytes += part.brep.0.len() as u64;
            }
        }
        amounts
    }
}

pub fn compared(before: Amounts, after: Amounts, byte_scales: [f64; 2]) -> Metrics {
    Metrics {
        faces_before: before.faces,
        faces_after: after.faces,
        bytes_before: (before.geometry_bytes as f64 * byte_scales[0]).round() as u64,
        bytes_after: (after.geometry_bytes as f64 * byte_scales[1]).round() as u64,
        surface_area_before: before.area,
        surface_area_after: after.area,
        volume_before: before.volume,
        volume_after: after.volume,
        parts_before: before.parts,
        parts_after: after.parts,
        ..Metrics::default()
    }
}

pub fn total(components: &[ComponentReport]) -> Metrics {
    let mut sum = Metrics::default();
    for each in components.iter().map(|component| &component.metrics) {
        sum.faces_before += each.faces_before;
        sum.faces_after += each.faces_after;
        sum.surface_area_before += each.surface_area_before;
        sum.surface_area_after += each.surface_area_after;
        sum.volume_before += each.volume_before;
        sum.volume_after += each.volume_after;
        sum.parts_before += each.parts_before;
        sum.parts_after += each.parts_after;
    }
    let left = || {
        components
            .iter()
            .filter(|each| each.metrics.parts_after > 0)
    };
    let measured = left().map(|each| Some((each.metrics.standoff?, each.metrics.standoff_at)));
    let farthest = measured
        .reduce(|a, b| if a?.0 >= b?.0 { a } else { b })
        .flatten();
    (sum.standoff, sum.standoff_at) = (
        farthest.map(|most| most.0),
        farthest.and_then(|most| most.1),
    );
    sum
}

pub fn with_ratios(metrics: Metrics) -> Metrics {
    Metrics {
        face_ratio: ratio(metrics.faces_after, metrics.faces_before),
        size_ratio: ratio(metrics.bytes_after, metrics.bytes_before),
        ..metrics
    }
}

pub fn ratio(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}
