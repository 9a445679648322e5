//! The mass properties of some parts together.

use formats::step::stated_density;
use geometry::model::Mass;
use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::model::Model;

const CUBIC_METRES_PER_MM3: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub struct Weight {
    /// At a density of 1.
    pub volume: Mass,
    /// In kilograms; none unless every part has a density.
    pub mass: Option<Mass>,
}

/// Reads the density that a product states once, however often it is placed.
pub struct Scales<'a> {
    model: &'a Model,
    stated: FxHashMap<usize, Option<f64>>,
}

impl<'a> Scales<'a> {
    pub fn new(model: &'a Model) -> Self {
        let products = model.tree.assembly.products.iter().enumerate();
        let with_properties =
            products.filter(|(_, product)| !product.identity.properties.is_empty());
        let stated =
            with_properties.map(|(index, product)| (index, stated_density(&product.identity)));
        Self {
            model,
            stated: stated.collect(),
        }
    }

    /// None for parts that have no solid, or of which one could not be measured.
    pub fn weigh(&self, parts: &[usize], placement: impl Fn(usize) -> DAffine3) -> Option<Weight> {
        let mut bodies = Vec::new();
        for &node in parts {
            let meshed = Some(self.model.meshed(node)).filter(|meshed| meshed.trouble.is_none())?;
            if meshed.mass.amount > 0.0 {
                bodies.push((meshed.mass.moved(placement(node)), self.density(node)));
            }
        }
        let masses = (bodies.iter())
            .map(|(body, density)| Some(body.times((*density)? * CUBIC_METRES_PER_MM3)));
        (!bodies.is_empty()).then(|| Weight {
            volume: bodies.iter().map(|(body, _)| *body).sum(),
            mass: masses.sum(),
        })
    }

    /// That of the settings, or else of the part's material. A body has its part's, and so do an assembly's own bodies.
    fn density(&self, node: usize) -> Option<f64> {
        let Model {
            tree, selection, ..
        } = self.model;
        let stated = |node: usize| *self.stated.get(&tree.nodes[node].product)?;
        let owner = tree.nodes[node]
            .parent
            .filter(|_| tree.nodes[node].instance.usage.is_none());
        let given = selection.settings[selection.settings_of[node]].density;
        given.or_else(|| stated(node)).or_else(|| stated(owner?))
    }
}
