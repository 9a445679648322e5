//! The mass properties of the original, which an envelope no longer has.

use std::collections::BTreeSet;

use geometry::model::Mass;
use glam::DMat3;

use crate::data::Model;
use crate::report::{MassProperties, Warning};

const CUBIC_METRES_PER_MM3: f64 = 1e-9;

/// None for parts that have no solid, or of which one could not be measured.
pub fn mass_properties(model: &Model, parts: &[usize]) -> Option<MassProperties> {
    let Model {
        tree,
        selection,
        meshes,
        ..
    } = model;
    let mut bodies = Vec::new();
    for &node in parts {
        let meshed = Some(meshes.of(tree, node)).filter(|meshed| meshed.trouble.is_none())?;
        let density = selection.settings[selection.settings_of[node]].density;
        if meshed.mass.amount > 0.0 {
            bodies.push((meshed.mass.moved(tree.nodes[node].world), density));
        }
    }
    let volume: Mass = bodies.iter().map(|(body, _)| *body).sum();
    let mass: Option<Mass> = bodies
        .iter()
        .map(|(body, density)| Some(body.times((*density)? * CUBIC_METRES_PER_MM3)))
        .sum();
    let rows = |inertia: DMat3| inertia.to_cols_array_2d();
    (!bodies.is_empty()).then(|| MassProperties {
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
