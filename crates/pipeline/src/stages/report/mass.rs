//! The mass properties of the original, which an envelope no longer has.

use std::collections::BTreeSet;

use glam::DMat3;

use crate::data::{Model, Scales, Weight};
use crate::report::{MassProperties, Warning};

/// In the model's axes.
pub fn mass_properties(model: &Model, scales: &Scales, parts: &[usize]) -> Option<MassProperties> {
    let Weight { volume, mass } = scales.weigh(parts, |node| model.tree.nodes[node].world)?;
    let rows = |inertia: DMat3| inertia.to_cols_array_2d();
    Some(MassProperties {
        volume: volume.amount,
        centre_of_gravity: mass.unwrap_or(volume).centre.to_array(),
        inertia: rows(volume.inertia),
        mass: mass.map(|mass| mass.amount),
        mass_inertia: mass.map(|mass| rows(mass.inertia)),
    })
}

/// One for each distinct part whose figures cannot be true.
pub fn overfull_warnings(model: &Model) -> Vec<Warning> {
    let Model { tree, meshes, .. } = model;
    let message = "this part's faces lie over each other, so its volume, area and mass properties are wrong; repair it and export it again";
    let mut seen = BTreeSet::new();
    tree.parts(0)
        .filter(|&(node, _)| meshes.of(tree, node).is_overfull)
        .filter(|&(node, _)| seen.insert(tree.nodes[node].product))
        .map(|(node, _)| Warning::new("impossible_volume", Some(&tree.nodes[node].path), message))
        .collect()
}
