//! What a result leaves free in front of each connector.

use std::collections::HashSet;

use glam::DVec3;

use crate::data::{Connector, Freedom, Model, Outcomes, Reach, Replacement};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::{ConnectorReport, Warning};
use crate::tasks::ports::MeasureFreedom;

/// A result that leaves less than this share of what the original leaves free is in a plug's way.
const ENOUGH: f64 = 0.5;
/// Less than so many millimetres are no room for a plug.
const LEAST_ROOM: f64 = 1.0;
/// These say already that a connector cannot be reached.
const TOLD: [&str; 2] = ["kept_component_buried", "plug_room_not_free"];

pub fn reach(executor: &Executor, model: &Model, outcomes: &Outcomes) -> Result<Reach, Error> {
    let mut reach = Reach::default();
    if model.connectors.is_empty() {
        return Ok(reach);
    }
    let measured = match executor.call(&task(model, outcomes), executor.limits.component_deadline) {
        Err(error) if !error.is_cancelled() => {
            let message =
                format!("it is not known whether plugs can reach the connectors: {error}");
            reach
                .warnings
                .push(Warning::new("reach_unknown", None, message));
            Vec::new()
        }
        outcome => outcome?,
    };
    let told = outcomes
        .warnings
        .iter()
        .filter(|warning| TOLD.contains(&&*warning.code));
    let told: HashSet<&str> = told
        .filter_map(|warning| warning.component.as_deref())
        .collect();
    for (index, Connector { node, name, site }) in model.connectors.iter().enumerate() {
        let (path, free) = (&model.tree.nodes[*node].path, measured.get(index));
        if let Some(what) = free
            .and_then(|free| lost(site.free, *free))
            .filter(|_| !told.contains(&**path))
        {
            let message =
                format!("an envelope {what}, so no plug fits; set `plug_room` to keep that free");
            reach
                .warnings
                .push(Warning::new("connector_blocked", Some(path), message));
        }
        let tidy = |vector: DVec3| ((vector * 1e9).round() / 1e9 + DVec3::ZERO).to_array();
        reach.connectors.push(ConnectorReport {
            path: path.clone(),
            designator: model.tree.designator(*node).map(Into::into),
            part_number: model.tree.part_number(*node),
            port: name.clone(),
            mating_point: tidy(site.port.frame.translation),
            direction: tidy(site.port.frame.matrix3.z_axis),
            free_length: free.map(|free| free.length),
            confidence: (site.port.confidence * 100.0).round() / 100.0,
        });
    }
    Ok(reach)
}

/// Completes "an envelope …".
fn lost(before: Freedom, after: Freedom) -> Option<String> {
    let is_lost = |before: f64, after: f64| before >= LEAST_ROOM && after < ENOUGH * before;
    if is_lost(before.depth, after.depth) {
        return Some("fills this connector's mouth".into());
    }
    is_lost(before.length, after.length)
        .then(|| format!("stands {:.1} mm in front of this connector", after.length))
}

fn task(model: &Model, outcomes: &Outcomes) -> MeasureFreedom {
    let (tree, mut parts) = (&model.tree, Vec::new());
    for (group, outcome) in model.selection.groups.iter().zip(&outcomes.groups) {
        match &outcome.replacement {
            Replacement::Kept => {
                parts.extend(group.parts.iter().map(|&node| (node, model.meshed(node))))
            }
            Replacement::Envelope(made) => parts.push((group.node, &made.meshed)),
            Replacement::Reduced(made) => parts.push((group.node, &made.meshed)),
            Replacement::Removed => {}
        }
    }
    parts.sort_by_key(|(node, _)| *node);
    let with_places = |each: &Connector| {
        let bounds = [each.node, tree.nodes[each.node].subtree.end];
        let [first, end] = bounds.map(|bound| parts.partition_point(|(node, _)| *node < bound));
        (each.site.port, first..end)
    };
    let needed = model.connectors.iter().map(|each| each.site.free.length);
    MeasureFreedom {
        ports: model.connectors.iter().map(with_places).collect(),
        scene: parts
            .iter()
            .map(|&(node, meshed)| (meshed, tree.nodes[node].world))
            .collect(),
        most: needed.fold(tree.model_bounds().diagonal(), f64::max),
    }
}
