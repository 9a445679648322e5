//! Adds up a run's figures, for each component and for the job.

use std::collections::BTreeSet;

use super::lod::{Lighter, Reductions};
use super::mass::{MassProperties, overfull_warnings};
use super::placement::Placement;
use super::run::Context;
use super::select::Fate;
use super::wrap::Wrapped;
use super::write::{Written, geometry_bytes};
use super::{ComponentReport, CrossCheck, Metrics, Report, Revision, Warning};
use envelope::alpha_sim::AreaError;

pub struct Tally<'a> {
    pub context: &'a Context<'a>,
    /// Before the `hidden` stage. It has the same groups.
    pub original: &'a Context<'a>,
    pub wrapped: &'a Wrapped,
    pub reductions: &'a Reductions,
    /// For each group.
    pub removed_are_covered: &'a [bool],
}

/// One side of a comparison.
#[derive(Clone, Copy, Default)]
struct Amounts {
    faces: u64,
    parts: u64,
    area: f64,
    volume: f64,
    /// Of the distinct parts, in the kernel's own format.
    geometry_bytes: u64,
}

impl Tally<'_> {
    pub fn report(
        &self,
        bytes_before: u64,
        written: &Written,
        mut warnings: Vec<Warning>,
        cross_check: Option<CrossCheck>,
    ) -> Report {
        let byte_scales = [
            ratio(bytes_before, geometry_bytes(&self.original.tree.assembly)),
            ratio(written.bytes, written.geometry_bytes),
        ];
        let (mut seen, mut seen_reduced) = (BTreeSet::new(), BTreeSet::new());
        let components: Vec<ComponentReport> = (0..self.wrapped.of_group.len())
            .map(|group| {
                let cached =
                    self.wrapped.of_group[group].is_some_and(|envelope| !seen.insert(envelope));
                let reduced = self
                    .reductions
                    .of_node
                    .get(&self.context.selection.groups[group].node);
                let cached = cached || reduced.is_some_and(|part| !seen_reduced.insert(part));
                self.component(
                    group,
                    cached || self.is_from_cache(group) == Some(true),
                    byte_scales,
                )
            })
            .collect();

        for component in &components {
            if let Some(why) = &component.why {
                warnings.push(Warning::new("stepped_down", Some(&component.path), why));
            }
            warnings.extend(
                component
                    .abstraction
                    .as_ref()
                    .and_then(|own| own.warning(&component.path)),
            );
        }
        warnings.extend(overfull_warnings(self.original));
        if let Some(check) = cross_check.as_ref().filter(|check| !check.agrees) {
            let message = format!(
                "{} faces were written, but {} found {}",
                check.faces_written, check.reader, check.faces_read
            );
            warnings.push(Warning::new("cross_check_failed", None, message));
        }
        let area_error: AreaError = self
            .wrapped
            .iter()
            .map(|(_, envelope)| envelope.area_error)
            .chain(
                self.reductions
                    .of_node
                    .values()
                    .map(|&part| self.reductions.parts[part].area_error),
            )
            .sum();
        let metrics = Metrics {
            bytes_before,
            bytes_after: written.bytes,
            area_error: area_error.share(),
            lod: self.reductions.scopes.last().map(|job| job.reached),
            ..total(&components)
        };
        Report {
            metrics: with_ratios(metrics),
            revision: self.context.run.cache.map(|_| self.revision(&components)),
            components,
            warnings,
            lod_scopes: self.reductions.scopes.clone(),
            mass_properties: MassProperties::of(
                self.original,
                self.original.tree.parts(0).map(|(node, _)| node),
            ),
            cross_check,
            ..Report::default()
        }
    }

    fn revision(&self, components: &[ComponentReport]) -> Revision {
        let mut revision = Revision::default();
        for (group, component) in components.iter().enumerate() {
            match self.is_from_cache(group) {
                Some(true) => revision.reused += 1,
                Some(false) => revision.changed.push(component.path.clone()),
                None => {}
            }
        }
        revision
    }

    /// None for a group that is not simplified.
    fn is_from_cache(&self, group: usize) -> Option<bool> {
        let reduced = self
            .reductions
            .of(self.context.selection.groups[group].node);
        let wrapped =
            self.wrapped.of_group[group].map(|envelope| self.wrapped.cached.contains(&envelope));
        wrapped.or(reduced.map(|part| part.is_cached))
    }

    fn component(&self, index: usize, cached: bool, byte_scales: [f64; 2]) -> ComponentReport {
        let group = &self.context.selection.groups[index];
        let envelope =
            self.wrapped.of_group[index].map(|envelope| &self.wrapped.envelopes[envelope]);

        if let Some(lighter) = self.reductions.of(group.node) {
            return self.reduced_component(index, lighter, cached, byte_scales);
        }
        let before = Amounts::of(self.original, index);
        let (method, after) = match envelope {
            Some(envelope) => {
                let after = Amounts {
                    faces: envelope.part.faces,
                    parts: 1,
                    area: envelope.survey.area,
                    volume: envelope.survey.volume,
                    geometry_bytes: envelope.part.brep.0.len() as u64,
                };
                (envelope.method.as_str(), after)
            }
            None if group.fate == Fate::Keep => ("keep", Amounts::of(self.context, index)),
            None => ("remove", Amounts::default()),
        };
        let metrics = Metrics {
            area_error: envelope.map_or(0.0, |envelope| envelope.area_error.share()),
            // An envelope exists only once it has passed the check.
            contains_original: Some(group.fate != Fate::Remove || self.removed_are_covered[index]),
            seconds: envelope
                .filter(|_| !cached)
                .map_or(0.0, |envelope| envelope.seconds),
            ..compared(before, after, byte_scales)
        };
        ComponentReport {
            path: self.context.tree.nodes[group.node].path.clone(),
            method: method.into(),
            why: envelope.and_then(|envelope| envelope.why.clone()),
            cached,
            feature_size: envelope.map(|envelope| envelope.feature_size),
            features: None,
            abstraction: None,
            placement: (group.fate == Fate::Keep).then(|| Placement::of(self.context, group)),
            mass_properties: self.mass_properties(index),
            metrics: with_ratios(metrics),
        }
    }

    fn mass_properties(&self, group: usize) -> Option<MassProperties> {
        let parts = &self.original.selection.groups[group].parts;
        MassProperties::of(self.original, parts.iter().copied())
    }

    fn reduced_component(
        &self,
        index: usize,
        lighter: &Lighter,
        cached: bool,
        byte_scales: [f64; 2],
    ) -> ComponentReport {
        let group = &self.context.selection.groups[index];
        let selection = self.context.selection;
        let method = selection.settings[selection.settings_of[group.node]].method;
        let changes = (!self.reductions.scopes.is_empty()).then_some(&lighter.changes);
        let after = Amounts {
            faces: lighter.part.faces,
            parts: 1,
            area: lighter.area,
            volume: lighter.volume,
            geometry_bytes: lighter.part.brep.0.len() as u64,
        };
        let metrics = Metrics {
            area_error: lighter.area_error.share(),
            contains_original: lighter.contains_original,
            lod: changes.map(|changes| 1.0 - ratio(changes.removed.len() as u64, changes.total)),
            seconds: if cached { 0.0 } else { lighter.seconds },
            ..compared(Amounts::of(self.original, index), after, byte_scales)
        };
        ComponentReport {
            path: self.context.tree.nodes[group.node].path.clone(),
            method: method.name().into(),
            why: lighter.why.clone(),
            cached,
            feature_size: None,
            features: changes.cloned(),
            abstraction: lighter.abstraction.clone(),
            placement: None,
            mass_properties: self.mass_properties(index),
            metrics: with_ratios(metrics),
        }
    }
}

impl Amounts {
    fn of(context: &Context, group: usize) -> Self {
        let (Context { tree, surveys, .. }, group) = (context, &context.selection.groups[group]);
        let (mut amounts, mut seen) = (Amounts::default(), BTreeSet::new());
        for (node, part) in group
            .parts
            .iter()
            .filter_map(|&node| Some((node, tree.part(node)?)))
        {
            amounts.faces += part.faces;
            amounts.parts += 1;
            amounts.area += surveys.of(tree, node).area;
            amounts.volume += surveys.of(tree, node).volume;
            if seen.insert(tree.nodes[node].product) {
                amounts.geometry_bytes += part.brep.0.len() as u64;
            }
        }
        amounts
    }
}

fn compared(before: Amounts, after: Amounts, byte_scales: [f64; 2]) -> Metrics {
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

fn total(components: &[ComponentReport]) -> Metrics {
    let mut sum = Metrics {
        contains_original: Some(true),
        ..Metrics::default()
    };
    for each in components.iter().map(|component| &component.metrics) {
        sum.faces_before += each.faces_before;
        sum.faces_after += each.faces_after;
        sum.surface_area_before += each.surface_area_before;
        sum.surface_area_after += each.surface_area_after;
        sum.volume_before += each.volume_before;
        sum.volume_after += each.volume_after;
        sum.parts_before += each.parts_before;
        sum.parts_after += each.parts_after;
        sum.contains_original = match (sum.contains_original, each.contains_original) {
            (Some(false), _) | (_, Some(false)) => Some(false),
            (so_far, this) => so_far.and(this),
        };
    }
    sum
}

fn with_ratios(metrics: Metrics) -> Metrics {
    Metrics {
        face_ratio: ratio(metrics.faces_after, metrics.faces_before),
        size_ratio: ratio(metrics.bytes_after, metrics.bytes_before),
        ..metrics
    }
}

fn ratio(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}
