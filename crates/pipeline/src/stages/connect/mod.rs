//! Makes ports of the kept connectors, and later says whether the result lets a plug reach them.

mod reach;
mod sockets;

pub use reach::reach;
pub use sockets::sockets;

use std::collections::HashMap;

use connectors::{Given, Naming};
use glam::DVec3;

use crate::data::{Connector, Fate, Model, Pruned};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::PlugRoom;
use crate::report::Warning;
use crate::tasks::diagonal::model_diagonal;
use crate::tasks::ports::{FindPorts, Placed};

pub fn connect(executor: &Executor, mut pruned: Pruned) -> Result<Pruned, Error> {
    let model = &pruned.model;
    let (nodes, params) = (
        Vec::from_iter(model.selection.kept_connectors()),
        model.selection.params(),
    );
    if nodes.is_empty() {
        if params.keep_connectors || params.plug_room.is_some() {
            let message =
                "no connector was kept; name yours in `connector_names`, and set `keep_connectors`";
            pruned
                .warnings
                .push(Warning::new("no_connectors", None, message));
        }
        return Ok(pruned);
    }
    let (sites, why) = match executor.call(
        &task(executor, model, &nodes)?,
        executor.limits.component_deadline,
    ) {
        Err(error) if !error.is_cancelled() => (vec![None; nodes.len()], error.to_string()),
        outcome => (outcome?, "it has no faces that can be meshed".into()),
    };
    let mut connectors = Vec::new();
    for ((node, name), site) in nodes
        .iter()
        .copied()
        .zip(port_names(model, &nodes))
        .zip(sites)
    {
        match site {
            Some(site) => connectors.push(Connector { node, name, site }),
            None => {
                let message = format!("it is not known where this connector is plugged: {why}");
                pruned.warnings.push(Warning::new(
                    "port_unknown",
                    Some(&model.tree.nodes[node].path),
                    message,
                ));
            }
        }
    }
    pruned.model.connectors = connectors.into();
    Ok(pruned)
}

fn task(executor: &Executor, model: &Model, nodes: &[usize]) -> Result<FindPorts, Error> {
    let Model {
        tree, selection, ..
    } = model;
    let (parts, params, diagonal) = (
        model.parts(),
        selection.params(),
        model_diagonal(executor, model)?,
    );
    let placed = |&node: &usize| {
        let (own, rule) = (&tree.nodes[node], selection.rule(node));
        let direction = rule.and_then(|rule| rule.direction).map(DVec3::from);
        let [first, end] =
            [node, own.subtree.end].map(|bound| parts.partition_point(|&part| part < bound));
        Placed {
            places: first..end,
            product: own.product,
            world: own.world,
            direction,
            given: Given {
                entry: Naming::of(&own.name).entry,
                has_direction: direction.is_some(),
                mating_point: rule.and_then(|rule| rule.mating_point).map(DVec3::from),
            },
        }
    };
    let asked = params
        .plug_room
        .or(params.keep_connectors.then(PlugRoom::default));
    let asked = asked.filter(|room| room.length.millimetres(diagonal) > 0.0);
    Ok(FindPorts {
        scene: model.scene(&parts),
        is_removed: parts
            .iter()
            .map(|&node| selection.fates[node] == Fate::Remove)
            .collect(),
        connectors: nodes.iter().map(placed).collect(),
        diagonal,
        length: asked.unwrap_or_default().length.millimetres(diagonal),
        margin: asked.map(|room| room.margin.millimetres(diagonal)),
    })
}

/// The designator, unless there is none or two connectors have it. Then the path.
fn port_names(model: &Model, nodes: &[usize]) -> Vec<String> {
    let (tree, mut uses) = (&model.tree, HashMap::<_, usize>::new());
    for &node in nodes {
        *uses.entry(tree.designator(node)).or_default() += 1;
    }
    let name = |(number, &node): (usize, &usize)| match tree.designator(node) {
        _ if model.selection.params().output.anonymise => format!("port {number}"),
        Some(designator) if uses[&Some(designator)] == 1 => designator.into(),
        _ => tree.nodes[node].path.clone(),
    };
    (1..).zip(nodes).map(name).collect()
}
