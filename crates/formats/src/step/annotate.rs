//! Writes what a product has besides its shape: its id, properties, layers and named axes.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::lines::{Id, Lines, List, Logical, Real};
use super::strings::encode;
use super::value::{Token, tokens};
use geometry::model::{
    Assembly, Layer, NamedAxes, Property, PropertyValue, Schema, UnitOfMeasure, Units,
};

pub struct Annotator {
    schema: Schema,
    units: Units,
    /// Entities that are written once and used by many, by their text.
    shared: HashMap<String, Id>,
    /// For the values of properties.
    context: Option<Id>,
    layers: BTreeMap<Arc<Layer>, Vec<Id>>,
}

/// Hands out texts that differ, by numbering a text that is asked for again.
#[derive(Default)]
pub struct Distinct {
    taken: HashSet<String>,
    repeats: HashMap<String, usize>,
}

impl Distinct {
    /// False if it is taken already.
    pub fn claim(&mut self, text: &str) -> bool {
        self.taken.insert(text.into())
    }

    pub fn like(&mut self, text: &str) -> String {
        let mut own = text.to_owned();
        while !self.claim(&own) {
            let count = self.repeats.entry(text.into()).or_insert(1);
            *count += 1;
            own = format!("{text} ({count})");
        }
        own
    }
}

/// No two products of a file may have one id. Of those that want the same, the one nearest the
/// root gets it, and a part number goes before a name.
pub fn product_ids(assembly: &Assembly) -> Vec<String> {
    let (products, mut distinct) = (&assembly.products, Distinct::default());
    let mut ids: Vec<Option<String>> = vec![None; products.len()];
    for (id, product) in ids.iter_mut().zip(products).rev() {
        let number = &product.identity.part_number;
        *id = (!number.trim().is_empty() && distinct.claim(number)).then(|| number.clone());
    }
    for (id, product) in ids.iter_mut().zip(products).rev() {
        let number = Some(&product.identity.part_number).filter(|own| !own.trim().is_empty());
        id.get_or_insert_with(|| distinct.like(number.unwrap_or(&product.name)));
    }
    ids.into_iter().flatten().collect()
}

impl Annotator {
    pub fn new(schema: Schema, units: Units) -> Self {
        Self {
            schema,
            units,
            shared: HashMap::new(),
            context: None,
            layers: BTreeMap::new(),
        }
    }

    /// `owner` is a product's definition, or a usage.
    pub fn add_property(&mut self, lines: &mut Lines, property: &Property, owner: Id) {
        let context = *self
            .context
            .get_or_insert_with(|| lines.add_context(self.units));
        let values = property.values.iter();
        let items = Vec::from_iter(values.map(|(name, value)| self.item(lines, name, value)));
        let [name, description, heading] =
            [&property.name, &property.description, &property.heading].map(|text| encode(text));
        let values = lines.add(format_args!(
            "REPRESENTATION('{heading}',{},{context})",
            List(&items)
        ));
        let definition = lines.add(format_args!(
            "PROPERTY_DEFINITION('{name}','{description}',{owner})"
        ));
        lines.add(format_args!(
            "PROPERTY_DEFINITION_REPRESENTATION({definition},{values})"
        ));
        if !property.is_material() {
            let general = self.share(lines, format!("GENERAL_PROPERTY('','{name}',$)"));
            lines.add(format_args!(
                "GENERAL_PROPERTY_ASSOCIATION('','',{general},{definition})"
            ));
        }
    }

    fn item(&mut self, lines: &mut Lines, name: &str, value: &PropertyValue) -> Id {
        let (name, is_typed) = (encode(name), self.schema == Schema::Ap242);
        let (kind, value) = match *value {
            PropertyValue::Text(ref text) => ("DESCRIPTIVE", format!("'{}'", encode(text))),
            PropertyValue::Flag(flag) if is_typed => ("BOOLEAN", Logical(flag).to_string()),
            PropertyValue::Flag(flag) => ("DESCRIPTIVE", format!("'{flag}'").to_uppercase()),
            PropertyValue::Integer(count) if is_typed => ("INTEGER", format!("{count}.")),
            PropertyValue::Integer(count) => ("VALUE", format!("COUNT_MEASURE({count}.)")),
            PropertyValue::Real(real) if is_typed => ("REAL", Real(real).to_string()),
            PropertyValue::Real(real) => ("VALUE", format!("NUMERIC_MEASURE({})", Real(real))),
            PropertyValue::Measure {
                ref kind,
                amount,
                ref unit,
            } => {
                let unit = self
                    .unit(lines, unit)
                    .map_or("$".into(), |id| id.to_string());
                ("MEASURE", format!("{kind}({}),{unit}", Real(amount)))
            }
            PropertyValue::Point(point) => {
                let [x, y, z] = (point / self.units.length).to_array().map(Real);
                return lines.add(format_args!("CARTESIAN_POINT('{name}',({x},{y},{z}))"));
            }
        };
        lines.add(format_args!("{kind}_REPRESENTATION_ITEM('{name}',{value})"))
    }

    fn unit(&mut self, lines: &mut Lines, unit: &UnitOfMeasure) -> Option<Id> {
        let mut ids = Vec::<Id>::new();
        for entity in &unit.entities {
            let piece = |token| match token {
                Token::Reference(to) => Some(ids.get((to as usize).checked_sub(1)?)?.to_string()),
                Token::String(text) | Token::Other(text) => String::from_utf8(text.into()).ok(),
            };
            let text = tokens(entity.as_bytes())
                .map(piece)
                .collect::<Option<String>>()?;
            ids.push(self.share(lines, text));
        }
        ids.pop()
    }

    fn share(&mut self, lines: &mut Lines, entity: String) -> Id {
        *self
            .shared
            .entry(entity)
            .or_insert_with_key(|entity| lines.add(entity))
    }

    pub fn put_on_layer(&mut self, item: Id, layer: &Arc<Layer>) {
        self.layers.entry(layer.clone()).or_default().push(item);
    }

    pub fn close(self, lines: &mut Lines) {
        for (layer, items) in self.layers {
            let (name, description) = (encode(&layer.name), encode(&layer.description));
            lines.add(format_args!(
                "PRESENTATION_LAYER_ASSIGNMENT('{name}','{description}',{})",
                List(&items)
            ));
        }
    }
}

impl Lines {
    /// As the supplemental geometry of a shape, whose context and unit these are.
    pub fn add_named_axes(&mut self, all: &[NamedAxes], shape: Id, context: Id, millimetres: f64) {
        let add = |each: &NamedAxes| self.add_axes_called(&each.name, each.placement, millimetres);
        let items = Vec::from_iter(all.iter().map(add));
        let datums = self.add(format_args!(
            "CONSTRUCTIVE_GEOMETRY_REPRESENTATION('supplemental geometry',{},{context})",
            List(&items)
        ));
        self.add(format_args!(
            "CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP('supplemental geometry','',{shape},{datums})"
        ));
    }
}
