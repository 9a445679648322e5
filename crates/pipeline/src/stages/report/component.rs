//! What the report says of one group.

use analysis::standoff::Standoff;
use envelope::alpha_sim::AreaError;

use super::figures::{Amounts, compared, ratio, with_ratios};
use super::mass::mass_properties;
use super::placement::placement_of;
use crate::data::{Outcome, Outcomes, Pruned, Replacement, Scales};
use crate::report::{ComponentReport, Containment, FeatureChanges, Metrics};

/// `cached` tells whether another instance or an earlier run had its replacement first.
pub fn component(
    pruned: &Pruned,
    scales: &Scales,
    simplified: &Outcomes,
    index: usize,
    cached: bool,
    byte_scales: [f64; 2],
) -> ComponentReport {
    let (model, outcome) = (&pruned.model, &simplified.groups[index]);
    let (selection, group) = (&model.selection, &model.selection.groups[index]);
    let mut report = ComponentReport {
        path: model.tree.nodes[group.node].path.clone(),
        part_number: model.tree.part_number(group.node),
        revision: model.tree.revision(group.node),
        instance_name: model.tree.instance_name(group.node),
        why: outcome.why.clone(),
        cached,
        mass_properties: mass_properties(
            &pruned.original,
            scales,
            &pruned.original.selection.groups[index].parts,
        ),
        ..ComponentReport::default()
    };
    let (method, after, seconds) = match &outcome.replacement {
        Replacement::Kept => {
            report.placement = Some(placement_of(model, group));
            ("keep", Amounts::of(model, index), 0.0)
        }
        Replacement::Removed => ("remove", Amounts::default(), 0.0),
        Replacement::Envelope(envelope) => {
            report.feature_size = Some(envelope.feature_size);
            let after =
                Amounts::of_part(&envelope.part, envelope.meshed.area, envelope.meshed.volume);
            (envelope.method.as_str(), after, envelope.seconds)
        }
        Replacement::Reduced(reduced) => {
            report.features = (!simplified.lod_scopes.is_empty())
                .then(|| with_ids_of_file(&reduced.changes, pruned, group.node));
            report.abstraction.clone_from(&reduced.abstraction);
            let method = selection.settings[selection.settings_of[group.node]].method;
            (
                method.name(),
                Amounts::of_part(&reduced.part, reduced.meshed.area, reduced.meshed.volume),
                reduced.seconds,
            )
        }
    };
    let (standoff, standoff_at) = match &outcome.replacement {
        Replacement::Kept => (Some(0.0), None),
        Replacement::Envelope(envelope) => {
            let world = model.tree.nodes[group.node].world;
            let placed = |own: Standoff| (own.bound, world.transform_point3(own.at).to_array());
            envelope.standoff.map(placed).unzip()
        }
        Replacement::Removed | Replacement::Reduced(_) => (None, None),
    };
    let containment = Containment::from(&outcome.verdict);
    let lod = |changes: &FeatureChanges| 1.0 - ratio(changes.removed.len() as u64, changes.total);
    ComponentReport {
        method: method.into(),
        metrics: with_ratios(Metrics {
            area_error: area_error(outcome).map_or(0.0, |error| error.share()),
            contains_original: containment.contains_original(),
            standoff,
            standoff_at,
            lod: report.features.as_ref().map(lod),
            seconds: if cached { 0.0 } else { seconds },
            ..compared(Amounts::of(&pruned.original, index), after, byte_scales)
        }),
        containment: Some(containment),
        ..report
    }
}

pub fn area_error(outcome: &Outcome) -> Option<AreaError> {
    match &outcome.replacement {
        Replacement::Envelope(envelope) => Some(envelope.area_error),
        Replacement::Reduced(reduced) => Some(reduced.area_error),
        Replacement::Kept | Replacement::Removed => None,
    }
}

/// A part that lost hidden solids numbers its faces anew, and a feature's id holds such a number.
fn with_ids_of_file(changes: &FeatureChanges, pruned: &Pruned, node: usize) -> FeatureChanges {
    let mut changes = changes.clone();
    let concealment = pruned.model.selection.concealments.get(&node);
    if let Some(concealment) = concealment.filter(|_| pruned.lost_material.contains(&node)) {
        let failed = changes.failed.iter_mut().map(|failure| &mut failure.id);
        for id in changes.removed.iter_mut().chain(failed) {
            *id = concealment.id_in_file(id);
        }
    }
    changes
}
