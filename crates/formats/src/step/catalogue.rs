//! What a file says of its products besides their shape: numbers, revisions, properties, layers and labels.

use std::cell::Cell;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::excerpt::is_body;
use super::items::{described, items_of};
use super::measures::unit_of_measure;
use super::units::units_of;
use super::value::{Token, tokens};
use super::{Entity, Index, Value, axes};
use geometry::model::{Identity, Layer, Marks, NamedAxes, Property, PropertyValue, Usage};

/// Holds the part number of a product whose id had to differ from it, since ids are unique in a file.
pub const PART_NUMBER: &str = "original part number";

/// A longer part number, revision, id, label or name of a layer is cut off.
const MOST_LETTERS: usize = 256;
/// For one entity.
const MOST_LAYERS: usize = 32;
/// Products may share their properties, but all copies together get no more than so many times
/// the file, and so many bytes more.
const MOST_COPIED: (usize, usize) = (4, 1 << 20);
const OVERDRAWN: &str = "what products share comes to more than four times the file";
/// What exporters call everything that has no name.
const FILLERS: [&str; 4] = ["", "none", "placement", "unknown"];

/// The maps are keyed by entity numbers.
#[derive(Default)]
pub struct Catalogue<'a> {
    /// For a definition or a usage: each of its properties, with the representation of the values.
    properties: FxHashMap<u64, Vec<(Entity<'a>, Entity<'a>)>>,
    /// For a definition: its material's name, and the product that stands for that material.
    materials: FxHashMap<u64, (Value<'a>, Option<Entity<'a>>)>,
    /// For a shape representation, those of its datums.
    datums: FxHashMap<u64, Vec<Entity<'a>>>,
    pub layers: Layers,
    /// Bytes that may yet be copied.
    room: Cell<usize>,
}

/// By the number of the entity that is on them.
#[derive(Default)]
pub struct Layers(FxHashMap<u64, Vec<Arc<Layer>>>);

impl<'a> Catalogue<'a> {
    pub fn new(index: &'a Index) -> Self {
        const BEGINNINGS: [&[u8]; 5] = [
            b"PROPERTY_DEFINITION_REP",
            b"PRESENTATION_LAYER_ASS",
            b"MAKE_FROM_USAGE",
            b"MATERIAL_",
            b"CONSTRUCTIVE_GEOMETRY_REPRESENTATION_REL",
        ];
        let mut catalogue = Self::default();
        catalogue
            .room
            .set(MOST_COPIED.0 * index.bytes() + MOST_COPIED.1);
        for entity in
            index.select(|each| BEGINNINGS.iter().any(|start| each.text.starts_with(start)))
        {
            catalogue.note(entity);
        }
        catalogue
    }

    fn note(&mut self, entity: Entity<'a>) -> Option<()> {
        match entity.kind() {
            "PROPERTY_DEFINITION_REPRESENTATION" | "MATERIAL_PROPERTY_REPRESENTATION" => {
                let (property, values) = (entity.follow(0)?, entity.follow(1)?);
                let mut owner = property.follow(2)?;
                if owner.kind() == "PRODUCT_DEFINITION_SHAPE" {
                    owner = owner.follow(2)?;
                }
                // These check the transfer of the original's geometry, so a result would fail them.
                let name = property.field(0).text().to_lowercase().replace('_', " ");
                if !name.contains("validation propert") && !super::is_shape(values) {
                    self.properties
                        .entry(owner.number)
                        .or_default()
                        .push((property, values));
                }
            }
            "PRESENTATION_LAYER_ASSIGNMENT" => self.layers.note(entity),
            "MAKE_FROM_USAGE_OPTION" => {
                let (made, material) = (entity.follow(3)?, entity.follow(4)?);
                let product = material.follow(2)?.follow(2)?;
                let name = product.field(usize::from(!product.field(1).text().trim().is_empty()));
                self.materials.insert(made.number, (name, Some(material)));
            }
            "MATERIAL_DESIGNATION" => {
                for made in entity.field(1).entities() {
                    self.materials.insert(made.number, (entity.field(0), None));
                }
            }
            "CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP" => {
                let (shape, datums) = (entity.follow(2)?, entity.follow(3)?);
                self.datums.entry(shape.number).or_default().push(datums);
            }
            _ => {}
        }
        Some(())
    }

    /// Without its layers and axes. What cannot be carried over is named in `unread`.
    pub fn identity(&self, definition: Entity<'a>, unread: &mut Vec<String>) -> Identity {
        let version = definition.follow(2);
        let product = version.and_then(|version| version.follow(2));
        let id = |entity: Option<Entity>| {
            entity.map_or_else(String::new, |own| short_text(own.field(0)))
        };
        let mut description = |entity: Option<Entity>, position| {
            let own = entity?;
            let has_room = self.spend(own.text.len());
            unread.extend((!has_room).then(|| OVERDRAWN.into()));
            has_room.then(|| own.field(position).text())
        };
        let mut identity = Identity {
            part_number: id(product),
            description: description(product, 2).unwrap_or_default(),
            revision: id(version),
            revision_description: description(version, 1).unwrap_or_default(),
            properties: self.properties_of(definition, unread),
            ..Identity::default()
        };
        let numbers = identity
            .properties
            .extract_if(.., |each| each.name == PART_NUMBER);
        if let Some((_, PropertyValue::Text(number))) = numbers.flat_map(|each| each.values).last()
        {
            identity.part_number = number.chars().take(MOST_LETTERS).collect();
        }
        let material = self.materials.get(&definition.number);
        if let Some((name, product)) = material.filter(|_| identity.material().is_none()) {
            identity
                .properties
                .push(Property::material(&short_text(*name)));
            let of_material = product
                .iter()
                .flat_map(|own| self.properties_of(*own, unread));
            identity
                .properties
                .extend(of_material.filter(Property::is_material));
        }
        identity
    }

    pub fn usage(&self, usage: Entity<'a>, unread: &mut Vec<String>) -> Usage {
        let fields = usage.fields_as("PRODUCT_DEFINITION_RELATIONSHIP");
        let complex = usage
            .part("ASSEMBLY_COMPONENT_USAGE")
            .filter(|_| usage.kind().is_empty());
        Usage {
            id: short_text(fields.item(0)),
            name: short_text(fields.item(1)),
            description: fields.item(2).text(),
            designator: short_text(complex.map_or(fields.item(5), |own| own.item(0))),
            properties: self.properties_of(usage, unread),
        }
    }

    /// The coordinate systems with a name among a product's datums, and beside its bodies.
    pub fn named_axes(&self, shapes: &[Entity<'a>], is_part: bool, scale: f64) -> Vec<NamedAxes> {
        let datums = shapes
            .iter()
            .filter_map(|shape| self.datums.get(&shape.number));
        // Those of an assembly's own shape are the places of its components.
        let holders = datums.flatten().chain(shapes.iter().filter(|_| is_part));
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        for &holder in holders.filter(|holder| self.spend(holder.text.len())) {
            let placements = items_of(holder).filter(|item| item.kind() == "AXIS2_PLACEMENT_3D");
            found.extend(
                placements
                    .filter(|item| seen.insert(item.number))
                    .filter_map(|item| {
                        let (name, mut placement) =
                            (label(item)?, axes(item, units_of(holder).length)?);
                        placement.translation *= scale;
                        let sense = scale.signum();
                        placement *= DAffine3::from_scale(DVec3::new(sense, 1.0, sense));
                        Some(NamedAxes { name, placement })
                    }),
            );
        }
        found
    }

    fn properties_of(&self, owner: Entity<'a>, unread: &mut Vec<String>) -> Vec<Property> {
        let mut properties = Vec::new();
        for &(property, holder) in self.properties.get(&owner.number).into_iter().flatten() {
            if !self.spend(property.text.len() + holder.text.len()) {
                unread.push(OVERDRAWN.into());
                break;
            }
            let (name, mut values) = (property.field(0).text(), Vec::new());
            for item in items_of(holder) {
                let value = self.spend(item.text.len()).then(|| value_of(item, holder));
                match value
                    .flatten()
                    .filter(|value| self.spend(unit_bytes(value)))
                {
                    Some(value) => values.push((name_of(item), value)),
                    None => unread.push(format!(
                        "{} in {:?}",
                        described(item),
                        short_text(property.field(0))
                    )),
                }
            }
            properties.extend((!values.is_empty()).then(|| Property {
                name,
                description: property.field(1).text(),
                heading: holder.fields_as("REPRESENTATION").item(0).text(),
                values,
            }));
        }
        properties
    }

    /// False if there is not that much room.
    fn spend(&self, bytes: usize) -> bool {
        let left = self.room.get().checked_sub(bytes);
        self.room.set(left.unwrap_or(0));
        left.is_some()
    }
}

impl Layers {
    fn note(&mut self, assignment: Entity) {
        let [name, description] = [0, 1].map(|position| short_text(assignment.field(position)));
        if name.trim().is_empty() {
            return;
        }
        let layer = Arc::new(Layer { name, description });
        for mut item in assignment.field(2).entities() {
            if item.kind().ends_with("STYLED_ITEM") {
                item = item.follow(2).unwrap_or(item);
            }
            let layers = self.0.entry(item.number).or_default();
            if layers.len() < MOST_LAYERS && !layers.contains(&layer) {
                layers.push(layer.clone());
            }
        }
    }

    fn of(&self, entity: Entity) -> &[Arc<Layer>] {
        let number = entity.index.number_in_file(entity.number);
        self.0.get(&number).map_or(&[], Vec::as_slice)
    }

    /// Those of some bodies or representations, each once.
    pub fn of_all<'a>(&self, entities: impl Iterator<Item = Entity<'a>>) -> Vec<Arc<Layer>> {
        let mut layers = Vec::from_iter(entities.flat_map(|each| self.of(each)).cloned());
        layers.sort();
        layers.dedup();
        layers
    }

    /// Of an excerpt's entities, in their order. Only what a user can name in a CAD system is looked at.
    pub fn marks(&self, entities: &[Entity]) -> Marks {
        let (mut marks, mut in_sets) = (Marks::default(), FxHashSet::default());
        for (number, &entity) in (1..).zip(entities) {
            let is_member = !in_sets.is_empty() && in_sets.contains(&entity.number);
            if !is_member && entity.text.starts_with(b"CARTESIAN_P") {
                continue;
            }
            if entity.kind().starts_with("GEOMETRIC_") {
                in_sets.extend(entity.field(1).entities().map(|member| member.number));
            }
            if is_member
                || matches!(entity.kind(), "EDGE_CURVE" | "VERTEX_POINT")
                || is_body(entity)
            {
                marks
                    .labels
                    .extend(label(entity).map(|label| (number, label)));
                let layers = self.of(entity).iter();
                marks
                    .layers
                    .extend(layers.map(|layer| (number, layer.clone())));
            }
        }
        marks
    }
}

fn unit_bytes(value: &PropertyValue) -> usize {
    match value {
        PropertyValue::Measure { unit, .. } => unit.entities.iter().map(String::len).sum(),
        _ => 0,
    }
}

fn short_text(value: Value) -> String {
    value.text().chars().take(MOST_LETTERS).collect()
}

fn name_of(item: Entity) -> String {
    item.fields_as("REPRESENTATION_ITEM").item(0).text()
}

fn label(entity: Entity) -> Option<String> {
    let first = tokens(entity.text).find_map(|token| match token {
        Token::String(text) => Some(text),
        _ => None,
    });
    let label = short_text(entity.value(first.filter(|text| !matches!(*text, b"''" | b"'NONE'"))?));
    let is_filler = |filler: &&str| label.trim().eq_ignore_ascii_case(filler);
    (!FILLERS.iter().any(is_filler)).then_some(label)
}

fn value_of(item: Entity, holder: Entity) -> Option<PropertyValue> {
    let own = item.field(1);
    Some(match item.kind() {
        "DESCRIPTIVE_REPRESENTATION_ITEM" => PropertyValue::Text(own.text()),
        "BOOLEAN_REPRESENTATION_ITEM" => PropertyValue::Flag(own.is("T")),
        "INTEGER_REPRESENTATION_ITEM" => PropertyValue::Integer(own.number()? as i64),
        "REAL_REPRESENTATION_ITEM" => PropertyValue::Real(own.number()?),
        "VALUE_REPRESENTATION_ITEM" => match own.typed()? {
            ("DESCRIPTIVE_MEASURE", text) => PropertyValue::Text(text.text()),
            ("COUNT_MEASURE", count) if count.number()?.fract() == 0.0 => {
                PropertyValue::Integer(count.number()? as i64)
            }
            (_, amount) => PropertyValue::Real(amount.number()?),
        },
        "CARTESIAN_POINT" => PropertyValue::Point(item.coordinates()? * units_of(holder).length),
        _ => {
            let simple = item.part("MEASURE_REPRESENTATION_ITEM")?;
            let (measure, unit) = match item.part("MEASURE_WITH_UNIT") {
                Some(fields) => (fields.item(0), fields.item(1)),
                None => (simple.item(1), simple.item(2)),
            };
            let (kind, amount) = measure.typed().unwrap_or(("NUMERIC_MEASURE", measure));
            PropertyValue::Measure {
                kind: kind.into(),
                amount: amount.number()?,
                unit: unit_of_measure(unit.entity()?)?,
            }
        }
    })
}
