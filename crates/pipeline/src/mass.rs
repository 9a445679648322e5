//! The mass properties of the original, which an envelope no longer has.

use std::collections::BTreeSet;

use glam::DMat3;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Warning;
use super::run::Context;
use geometry::model::{Mass, Mesh};

const CUBIC_METRES_PER_MM3: f64 = 1e-9;

/// Of the original's solids, in the model's axes. Solids that overlap count twice.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct MassProperties {
    /// In mm³.
    pub volume: f64,
    /// In millimetres. Without `mass`, that of an even density.
    pub centre_of_gravity: [f64; 3],
    /// The inertia tensor of the volume about its own centre, in mm⁵.
    pub inertia: [[f64; 3]; 3],
    /// In kilograms; null unless every part has a `density`.
    pub mass: Option<f64>,
    /// The inertia tensor of the mass about the centre of gravity, in kg·mm².
    pub mass_inertia: Option<[[f64; 3]; 3]>,
}

impl MassProperties {
    /// None for parts that have no solid, or of which one could not be measured.
    pub(super) fn of(context: &Context, parts: impl Iterator<Item = usize>) -> Option<Self> {
        let Context {
            tree,
            selection,
            surveys,
            ..
        } = context;
        let mut bodies = Vec::new();
        for node in parts {
            let survey = Some(surveys.of(tree, node)).filter(|survey| survey.trouble.is_none())?;
            let density = selection.settings[selection.settings_of[node]].density;
            if survey.mass.amount > 0.0 {
                bodies.push((survey.mass.moved(tree.nodes[node].world), density));
            }
        }
        let volume: Mass = bodies.iter().map(|(body, _)| *body).sum();
        let mass: Option<Mass> = bodies
            .iter()
            .map(|(body, density)| Some(body.times((*density)? * CUBIC_METRES_PER_MM3)))
            .sum();
        let rows = |inertia: DMat3| inertia.to_cols_array_2d();
        (!bodies.is_empty()).then(|| Self {
            volume: volume.amount,
            centre_of_gravity: mass.unwrap_or(volume).centre.to_array(),
            inertia: rows(volume.inertia),
            mass: mass.map(|mass| mass.amount),
            mass_inertia: mass.map(|mass| rows(mass.inertia)),
        })
    }
}

/// Faces that lie over each other count their material many times. False for a mesh with no solid.
pub(super) fn overfills(volume: f64, mesh: &Mesh, deflection: f64) -> bool {
    let last_solid = mesh.patches.iter().filter_map(|patch| patch.solid).max();
    last_solid.is_some_and(|last| {
        volume > f64::from(last + 1) * mesh.bounds().grown(2.0 * deflection).volume()
    })
}

/// One for each distinct part whose figures cannot be true.
pub(super) fn overfull_warnings(context: &Context) -> Vec<Warning> {
    let Context { tree, surveys, .. } = context;
    let message = "this part's faces lie over each other, so its volume, area and mass properties are wrong; repair it and export it again";
    let mut seen = BTreeSet::new();
    tree.parts(0)
        .filter(|&(node, _)| surveys.of(tree, node).is_overfull)
        .filter(|&(node, _)| seen.insert(tree.nodes[node].product))
        .map(|(node, _)| Warning::new("impossible_volume", Some(&tree.nodes[node].path), message))
        .collect()
}
