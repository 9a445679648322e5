//! The relations between products and shapes. A file states each in one direction only, and the
//! tree is walked in the other.

use std::cell::RefCell;

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::invisible::invisible_items;
use super::items::{is_shape, items_of};
use super::placement::{between, operator};
use super::styles::Styles;
use super::units::units_of;
use super::{Entity, Index, Value};

type Many<'a> = FxHashMap<u64, Vec<Entity<'a>>>;

const USAGES: [&str; 4] = [
    "NEXT_ASSEMBLY_USAGE_OCCURRENCE",
    "ASSEMBLY_COMPONENT_USAGE",
    "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE",
    "PROMISSORY_USAGE_OCCURRENCE",
];
const WITH_TRANSFORMATION: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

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
    /// For a representation, the definitions in whose [family](Self::family) it is.
    pub kin: Many<'a>,
    /// For a usage, the relationships that hold its transformation.
    pub relationships: Many<'a>,
    /// For a representation, the relationships without a usage that place others in it.
    pub inner: FxHashMap<u64, Vec<Relation<'a>>>,
    pub invisible: FxHashSet<u64>,
    pub styles: Styles,
    /// For a definition, its documents; and for a document, the name of its file.
    documents: Many<'a>,
    file_names: FxHashMap<u64, String>,
    /// Each parent and child of a usage.
    used: FxHashSet<(u64, u64)>,
    frames: RefCell<FxHashMap<u64, Frame>>,
}

/// What placing needs of a representation. An assembly's lists all its instances, so it is read once.
struct Frame {
    /// In millimetres.
    unit: f64,
    items: FxHashSet<u64>,
}

/// A relationship that places one representation in another.
#[derive(Clone, Copy)]
pub struct Relation<'a> {
    pub entity: Entity<'a>,
    pub child: Entity<'a>,
    pub parent: Entity<'a>,
    /// The child should come first, but many exporters put the parent there.
    is_reversed: bool,
}

impl<'a> Links<'a> {
    pub fn new(index: &'a Index) -> Self {
        let (mut links, mut related, mut marks) = (Self::default(), Vec::new(), Vec::new());
        for entity in index.select(may_link) {
            if entity.kinds().any(is_relationship) {
                related.push(entity);
            } else if entity.kind() == "INVISIBILITY" {
                marks.push(entity);
            } else {
                links.note(entity);
            }
        }
        links.invisible = invisible_items(&marks);
        for (&heir, old) in &index.origins {
            if let Some(&colour) = links.styles.of_item.get(old) {
                links.styles.of_item.insert(heir, colour);
            }
        }
        let by_usage = links.relationships.values().flatten();
        let by_usage: FxHashSet<u64> = by_usage.map(|each| each.number).collect();
        let (placing, plain): (Vec<Relation>, Vec<Relation>) = (related.into_iter())
            .filter(|each| !by_usage.contains(&each.number))
            .filter_map(Relation::new)
            .filter(|each| {
                [each.child, each.parent]
                    .into_iter()
                    .all(|end| is_shape(end) || end.kind() == "REPRESENTATION")
            })
            .partition(|each| each.transformation().is_some());
        for Relation { child, parent, .. } in plain {
            add(&mut links.companions, child, parent);
            add(&mut links.companions, parent, child);
        }
        for definition in links.definitions.clone() {
            for shape in links.family(all(&links.shapes, definition), true) {
                add(&mut links.kin, shape, definition);
            }
        }
        links.add_inner(placing);
        links
    }

    /// These representations, and all that share their axes through any chain of relationships.
    /// A chain does not lead into another product's shape, but one that `borrows` may start with it.
    pub fn family(
        &self,
        roots: impl IntoIterator<Item = Entity<'a>>,
        borrows: bool,
    ) -> Vec<Entity<'a>> {
        let mut seen = FxHashSet::default();
        let mut family: Vec<Entity> = roots
            .into_iter()
            .filter(|root| seen.insert(root.number))
            .collect();
        let (roots, mut next) = (family.len(), 0);
        while let Some(&shape) = family.get(next) {
            let is_free = |other: &Entity| {
                (borrows && next < roots) || !self.owners.contains_key(&other.number)
            };
            family.extend(
                all(&self.companions, shape)
                    .filter(|other| is_free(other) && seen.insert(other.number)),
            );
            next += 1;
        }
        family
    }

    pub fn is_of(&self, shape: Entity, definition: Entity) -> bool {
        all(&self.kin, shape).any(|each| each.number == definition.number)
    }

    pub fn uses(&self, parent: Entity, child: Entity) -> bool {
        self.used.contains(&(parent.number, child.number))
    }

    /// Each is read the way that leads from a product to the representation that it places.
    fn add_inner(&mut self, relations: Vec<Relation<'a>>) {
        let mut touching = FxHashMap::<u64, Vec<usize>>::default();
        for (at, each) in relations.iter().enumerate() {
            for end in [each.child, each.parent] {
                touching.entry(end.number).or_default().push(at);
            }
        }
        let mut reached: FxHashSet<u64> = self.kin.keys().copied().collect();
        let mut is_done = vec![false; relations.len()];
        let (mut forwards, mut backwards) = (Vec::from_iter(0..relations.len()), Vec::new());
        while let Some((at, may_turn)) =
            (forwards.pop().map(|at| (at, false))).or_else(|| Some((backwards.pop()?, true)))
        {
            let mut relation = relations[at];
            let [has_child, has_parent] =
                [relation.child, relation.parent].map(|end| reached.contains(&end.number));
            if is_done[at] || !(has_parent || (may_turn && has_child)) {
                backwards.extend((has_child && !is_done[at]).then_some(at));
                continue;
            }
            let owner = |shape: Entity| all(&self.kin, shape).next();
            let owners = owner(relation.child).zip(owner(relation.parent));
            if !has_parent || owners.is_some_and(|(first, second)| self.uses(first, second)) {
                relation = relation.reversed();
            }
            is_done[at] = true;
            self.inner
                .entry(relation.parent.number)
                .or_default()
                .push(relation);
            for shape in self.family([relation.child], false) {
                if reached.insert(shape.number) {
                    forwards.extend(touching.get(&shape.number).into_iter().flatten());
                }
            }
        }
        for placed in self.inner.values_mut() {
            placed.sort_by_key(|each| each.entity.number);
        }
    }

    fn note(&mut self, entity: Entity<'a>) -> Option<()> {
        match entity.kind() {
            "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS" => {
                self.definitions.push(entity);
                for document in entity.field(4).entities() {
                    add(&mut self.documents, entity, document);
                }
            }
            _ if is_usage(entity) => {
                let (parent, child) = ends(entity)?;
                add(&mut self.usages, parent, entity);
                self.placed.insert(child.number);
                self.used.insert((parent.number, child.number));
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
                add(&mut self.relationships, usage, entity.follow(0)?);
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

    /// A relationship by which `parent` places `child`, the right way round.
    pub fn relation(
        &self,
        relationship: Entity<'a>,
        parent: Entity,
        child: Entity,
    ) -> Option<Relation<'a>> {
        let relation = Relation::new(relationship)?;
        let (first, second) = (relation.child, relation.parent);
        let is_reversed = self.is_of(first, parent)
            && !self.is_of(first, child)
            && (self.is_of(second, child) || !self.is_of(second, parent));
        Some(if is_reversed {
            relation.reversed()
        } else {
            relation
        })
    }

    /// A rigid motion, and the scale that goes before it. None if it cannot be read.
    pub fn placement(&self, relation: Relation<'a>) -> Option<(DAffine3, f64)> {
        let Some(transformation) = relation.transformation() else {
            return Some((DAffine3::IDENTITY, 1.0));
        };
        let transformation = transformation.entity()?;
        let mut frames = self.frames.borrow_mut();
        for shape in [relation.child, relation.parent] {
            frames.entry(shape.number).or_insert_with(|| Frame {
                unit: units_of(shape).length,
                items: items_of(shape).map(|item| item.number).collect(),
            });
        }
        let [child, parent] = [relation.child, relation.parent].map(|shape| &frames[&shape.number]);
        if let Some((motion, scale)) = operator(transformation, parent.unit) {
            let inverse = DAffine3 {
                translation: motion.inverse().translation / scale,
                ..motion.inverse()
            };
            return Some(if relation.is_reversed {
                (inverse, 1.0 / scale)
            } else {
                (motion, scale)
            });
        }
        let (mut in_child, mut in_parent) = (transformation.follow(2)?, transformation.follow(3)?);
        if relation.is_reversed {
            (in_child, in_parent) = (in_parent, in_child);
        }
        // Others swap the two axes alone.
        let holds = |shape: &Frame, axes: Entity| shape.items.contains(&axes.number);
        if holds(child, in_parent)
            && holds(parent, in_child)
            && !(holds(child, in_child) && holds(parent, in_parent))
        {
            (in_child, in_parent) = (in_parent, in_child);
        }
        between((in_child, child.unit), (in_parent, parent.unit))
    }
}

impl<'a> Relation<'a> {
    fn new(entity: Entity<'a>) -> Option<Self> {
        let related = entity.fields_as("REPRESENTATION_RELATIONSHIP");
        Some(Self {
            entity,
            child: related.item(2).entity()?,
            parent: related.item(3).entity()?,
            is_reversed: false,
        })
    }

    fn reversed(self) -> Self {
        Self {
            child: self.parent,
            parent: self.child,
            is_reversed: !self.is_reversed,
            ..self
        }
    }

    /// None where the two share their axes.
    pub fn transformation(self) -> Option<Value<'a>> {
        let own = self
            .entity
            .part(WITH_TRANSFORMATION)
            .and_then(|part| part.items().last());
        own.or_else(|| self.entity.fields().items().nth(4))
    }
}

/// Rules out the geometry, which is most of a file.
fn may_link(entity: Entity) -> bool {
    const GEOMETRY: [&str; 9] = [
        "CART", "DIRE", "VE", "LINE", "EDGE_", "ORIE", "AXIS", "BOUNDED_", "FACE_",
    ];
    !(entity.kinds().next())
        .is_some_and(|kind| GEOMETRY.iter().any(|start| kind.starts_with(start)))
}

fn is_relationship(kind: &str) -> bool {
    kind.ends_with("REPRESENTATION_RELATIONSHIP") || kind.ends_with(WITH_TRANSFORMATION)
}

fn is_usage(entity: Entity) -> bool {
    entity.kinds().any(|kind| USAGES.contains(&kind))
        && !entity.is("SPECIFIED_HIGHER_USAGE_OCCURRENCE")
}

/// A usage's parent and child.
pub fn ends(usage: Entity<'_>) -> Option<(Entity<'_>, Entity<'_>)> {
    let fields = usage.fields_as("PRODUCT_DEFINITION_RELATIONSHIP");
    fields.item(3).entity().zip(fields.item(4).entity())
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
