//! What a PLM system knows a product and its instances by.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

/// Texts that the file does not give are empty.
#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize)]
pub struct Identity {
    pub part_number: String,
    pub description: String,
    pub revision: String,
    pub revision_description: String,
    /// Those of a part's bodies.
    pub layers: Vec<Arc<Layer>>,
    /// With its material.
    pub properties: Vec<Property>,
    pub axes: Vec<NamedAxes>,
}

/// What a file says of one instance.
#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize)]
pub struct Usage {
    pub id: String,
    pub name: String,
    pub description: String,
    pub designator: String,
    pub properties: Vec<Property>,
}

#[derive(Clone, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub struct Layer {
    pub name: String,
    pub description: String,
}

/// A coordinate system in a product, such as the place where a cable ends.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct NamedAxes {
    pub name: String,
    pub placement: DAffine3,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Property {
    pub name: String,
    pub description: String,
    /// Of the list of values. Readers know a material and a density by it.
    pub heading: String,
    /// Each with its own name, which may be empty.
    pub values: Vec<(String, PropertyValue)>,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub enum PropertyValue {
    Text(String),
    Flag(bool),
    Integer(i64),
    Real(f64),
    Measure {
        /// Such as `MASS_MEASURE`.
        kind: String,
        amount: f64,
        unit: UnitOfMeasure,
    },
    /// In millimetres.
    Point(DVec3),
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct UnitOfMeasure {
    /// Such as `kg m^-3`.
    pub symbol: String,
    /// The STEP entities that define it, numbered from 1. Each refers to earlier ones, and the last is the unit.
    pub entities: Vec<String>,
}

/// The names and the layers of an excerpt's entities, by their numbers, which rise.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Marks {
    pub labels: Vec<(u32, String)>,
    pub layers: Vec<(u32, Arc<Layer>)>,
}

impl Property {
    /// The name of the properties that describe a material.
    pub const MATERIAL: &str = "material property";
    pub const MATERIAL_NAME: &str = "material name";
    /// The description of a property that a user has defined.
    pub const USER_DEFINED: &str = "user defined attribute";

    pub fn user_defined(name: &str, values: Vec<(String, PropertyValue)>) -> Self {
        Self {
            name: name.into(),
            description: Self::USER_DEFINED.into(),
            heading: String::new(),
            values,
        }
    }

    pub fn material(name: &str) -> Self {
        Self {
            name: Self::MATERIAL.into(),
            description: Self::MATERIAL_NAME.into(),
            heading: Self::MATERIAL_NAME.into(),
            values: vec![(name.into(), PropertyValue::Text(name.into()))],
        }
    }

    pub fn is_material(&self) -> bool {
        self.name == Self::MATERIAL
    }
}

impl Identity {
    pub fn material(&self) -> Option<&str> {
        let is_name =
            |each: &&Property| each.is_material() && each.heading == Property::MATERIAL_NAME;
        match self.properties.iter().find(is_name)?.values.first()? {
            (name, PropertyValue::Text(text)) => Some(if name.is_empty() { text } else { name }),
            _ => None,
        }
    }
}

impl Marks {
    pub fn label(&self, entity: u32) -> Option<&str> {
        let at = self.labels.binary_search_by_key(&entity, |(own, _)| *own);
        Some(&self.labels[at.ok()?].1)
    }

    pub fn layers_of(&self, entity: u32) -> impl Iterator<Item = &Arc<Layer>> {
        let from = self.layers.partition_point(|(own, _)| *own < entity);
        let own = self.layers[from..].iter();
        own.map_while(move |(own, layer)| (*own == entity).then_some(layer))
    }
}
