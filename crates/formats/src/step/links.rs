//! The relations between products and shapes. A file states each in one direction only, and the
//! tree is walked in the other.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::placement::{axes, operator};
use super::styles::Styles;
use super::units::units_of;
use super::{Entity, Index};

type Many<'a> = FxHashMap<u64, Vec<Entity<'a>>>;

/// Every map is keyed by entity numbers.
#[derive(Default)]
pub struct Links<'a> {
    /// Product definitions, in the file's order.
    pub definitions: Vec<Entity<'a>>,
    pub placed: FxHashSet<u64>,
    /// For a definition, the usages by which it places others.
    pub usages: Many<'a>,
    /// For a definition or a usage, its representations.
    pub shapes: Many<'a>,
    /// For a definition, those of its shape aspects, in which old files keep further bodies.
    pub aspects: Many<'a>,
    /// For a representation, those that share its axes.
    pub companions: Many<'a>,
    /// For a representation, the definition whose shape it is.
    pub owners: FxHashMap<u64, Entity<'a>>,
    /// For a usage, the relationship that holds its transformation.
    pub relationships: FxHashMap<u64, Entity<'a>>,
    pub styles: Styles,
    /// For a definition, its documents; and for a document, the name of its file.
    documents: Many<'a>,
    file_names: FxHashMap<u64, String>,
}

impl<'a> Links<'a> {
    pub fn new(index: &'a Index) -> Self {
        let (mut links, mut plain) = (Self::default(), Vec::new());
        for entity in index.entities() {
            if entity.kind() == "SHAPE_REPRESENTATION_RELATIONSHIP" {
                plain.push(entity);
            } else {
                links.note(entity);
            }
        }
        let placing: FxHashSet<u64> = links
            .relationships
            .values()
            .map(|each| each.number)
            .collect();
        for relationship in plain.iter().filter(|each| !placing.contains(&each.number)) {
            if let Some((a, b)) = relationship.follow(2).zip(relationship.follow(3)) {
                add(&mut links.companions, a, b);
                add(&mut links.companions, b, a);
            }
        }
        links
    }

    fn note(&mut self, entity: Entity<'a>) -> Option<()> {
        match entity.kind() {
            "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS" => {
                self.definitions.push(entity);
                for document in entity.field(4).entities() {
                    add(&mut self.documents, entity, document);
                }
            }
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE" => {
                let (parent, child) = (entity.follow(3)?, entity.follow(4)?);
                add(&mut self.usages, parent, entity);
                self.placed.insert(child.number);
            }
            "SHAPE_DEFINITION_REPRESENTATION" => {
                let (owner, shape) = (entity.follow(0)?.follow(2)?, entity.follow(1)?);
                if owner.kind() == "SHAPE_ASPECT" {
                    add(&mut self.aspects, owner.follow(2)?.follow(2)?, shape);
                } else if entity.follow(0)?.kind() == "PRODUCT_DEFINITION_SHAPE" {
                    add(&mut self.shapes, owner, shape);
                    if owner.kind().starts_with("PRODUCT_DEFINITION") {
                        self.owners.entry(shape.number).or_insert(owner);
                    }
                }
            }
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                let usage = entity.follow(1)?.follow(2)?;
                self.relationships.insert(usage.number, entity.follow(0)?);
            }
            "STYLED_ITEM"
            | "OVER_RIDING_STYLED_ITEM"
            | "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM" => {
                self.styles.note(entity);
            }
            "APPLIED_DOCUMENT_REFERENCE" => {
                for definition in entity.field(2).entities() {
                    add(&mut self.documents, definition, entity.follow(0)?);
                }
            }
            "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT" => {
                let document = entity.field(3).entities().next()?;
                self.file_names
                    .insert(document.number, entity.field(0).text());
            }
            _ => {}
        }
        Some(())
    }

    /// The file in which a definition says that its shape is.
    pub fn external_file(&self, definition: Entity) -> Option<String> {
        all(&self.documents, definition).find_map(|document| {
            let assigned = self.file_names.get(&document.number).cloned();
            let own = [0, 1].map(|position| document.field(position).text());
            assigned
                .into_iter()
                .chain(own)
                .find(|name| !name.trim().is_empty())
        })
    }

    /// How a usage places its child: a rigid motion, and the scale that goes before it.
    pub fn transformation(&self, usage: Entity) -> Option<(DAffine3, f64)> {
        let relationship = *self.relationships.get(&usage.number)?;
        let related = relationship
            .part("REPRESENTATION_RELATIONSHIP")
            .unwrap_or(relationship.fields());
        let (first, second) = (related.item(2).entity()?, related.item(3).entity()?);
        let transformation =
            match relationship.part("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION") {
                Some(part) => part.items().last()?.entity()?,
                None => relationship.follow(4)?,
            };
        // The child should come first, but many exporters put the parent there.
        let is_of = |shape: Entity, position: usize| {
            let shapes = usage
                .follow(position)
                .into_iter()
                .flat_map(|owner| all(&self.shapes, owner));
            shapes.into_iter().any(|each| each.number == shape.number)
        };
        let is_reversed = is_of(first, 3) && is_of(second, 4) && !is_of(first, 4);
        let (child, parent) = if is_reversed {
            (second, first)
        } else {
            (first, second)
        };
        let [child_unit, parent_unit] = [child, parent].map(|shape| units_of(shape).length);
        if let Some((motion, scale)) = operator(transformation, parent_unit) {
            let inverse = || DAffine3 {
                translation: motion.inverse().translation / scale,
                ..motion.inverse()
            };
            return Some(if is_reversed {
                (inverse(), 1.0 / scale)
            } else {
                (motion, scale)
            });
        }
        let (mut in_child, mut in_parent) = (transformation.follow(2)?, transformation.follow(3)?);
        if is_reversed {
            (in_child, in_parent) = (in_parent, in_child);
        }
        // Others swap the two axes alone.
        let holds = |shape: Entity, axes: Entity| {
            shape
                .field(1)
                .entities()
                .any(|item| item.number == axes.number)
        };
        if holds(child, in_parent)
            && holds(parent, in_child)
            && !(holds(child, in_child) && holds(parent, in_parent))
        {
            (in_child, in_parent) = (in_parent, in_child);
        }
        Some((
            axes(in_parent, parent_unit)? * axes(in_child, child_unit)?.inverse(),
            1.0,
        ))
    }
}

fn add<'a>(map: &mut Many<'a>, key: Entity, entity: Entity<'a>) {
    map.entry(key.number).or_default().push(entity);
}

pub fn all<'a, 'b>(
    map: &'b Many<'a>,
    key: Entity,
) -> impl Iterator<Item = Entity<'a>> + use<'a, 'b> {
    map.get(&key.number).into_iter().flatten().copied()
}
