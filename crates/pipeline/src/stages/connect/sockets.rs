//! Finds the connectors on a circuit board that have no telling name, by their shape.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use geometry::BoxTree;
use geometry::model::Bounds;

use crate::data::{MeshedParts, Tree};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::Params;
use crate::report::Warning;
use crate::tasks::ports::FindSockets;

/// All in millimetres.
const BOARD_THICKNESS: RangeInclusive<f64> = 0.3..=3.3;
const NARROWEST_BOARD: f64 = 7.0;
const SOCKET_THICKNESS: RangeInclusive<f64> = 2.0..=25.0;
const LONGEST_SOCKET: f64 = 100.0;
/// A part that is as near to a board sits on it.
const SEATED: f64 = 0.3;
/// A plate that carries fewer parts is no circuit board.
const FEWEST_PARTS: usize = 3;
/// A socket fills less than this share of its box.
const FULLEST: f64 = 0.8;

/// Their nodes. It looks only for a job with `keep_connectors`.
pub fn sockets(
    executor: &Executor,
    tree: &Tree,
    params: &Params,
    meshes: &MeshedParts,
) -> Result<(BTreeSet<usize>, Option<Warning>), Error> {
    let mut candidates = BTreeMap::<usize, Vec<usize>>::new();
    for node in params
        .keep_connectors
        .then(|| on_boards(tree))
        .into_iter()
        .flatten()
    {
        let bounds = tree.part(node).map_or(Bounds::EMPTY, |part| part.bounds);
        let ([thickness, _, length], meshed) = (sorted_size(bounds), meshes.of(tree, node));
        if SOCKET_THICKNESS.contains(&thickness)
            && length <= LONGEST_SOCKET
            && meshed.volume < FULLEST * bounds.volume()
        {
            candidates
                .entry(tree.nodes[node].product)
                .or_default()
                .push(node);
        }
    }
    if candidates.is_empty() {
        return Ok(Default::default());
    }
    let task = FindSockets(
        candidates
            .values()
            .map(|nodes| meshes.of(tree, nodes[0]).clone())
            .collect(),
    );
    match executor.call(&task, executor.limits.component_deadline) {
        Err(error) if !error.is_cancelled() => {
            let message = format!("connectors were found by their names alone: {error}");
            Ok((
                BTreeSet::new(),
                Some(Warning::new("port_unknown", None, message)),
            ))
        }
        outcome => {
            let found = candidates
                .into_values()
                .zip(outcome?)
                .filter(|(_, is_one)| *is_one);
            Ok((found.flat_map(|(nodes, _)| nodes).collect(), None))
        }
    }
}

fn sorted_size(bounds: Bounds) -> [f64; 3] {
    let mut size = bounds.size().to_array();
    size.sort_by(f64::total_cmp);
    size
}

/// The parts that sit on a thin plate which is longer than they are, with others.
fn on_boards(tree: &Tree) -> BTreeSet<usize> {
    let parts = Vec::from_iter(tree.parts(0));
    let places = BoxTree::new(parts.iter().map(|&(node, _)| tree.bounds([node])));
    let mut seated = BTreeSet::new();
    for &(board, plate) in &parts {
        let [thickness, width, length] = sorted_size(plate.bounds);
        if !BOARD_THICKNESS.contains(&thickness) || width < NARROWEST_BOARD {
            continue;
        }
        let (world, reach) = (tree.nodes[board].world, plate.bounds.grown(SEATED));
        let near = places
            .overlapping(reach.moved(world))
            .map(|place| parts[place]);
        let shorter = near.filter(|(_, part)| part.bounds.size().max_element() < length);
        let carried = Vec::from_iter(shorter.filter_map(|(node, part)| {
            let bounds = part.bounds.moved(world.inverse() * tree.nodes[node].world);
            bounds.overlaps(&reach).then_some(node)
        }));
        if carried.len() >= FEWEST_PARTS {
            seated.extend(carried);
        }
    }
    seated
}
