//! Sorts the items of representations: into bodies, into what they place, and into what is left out.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Entity;
use super::census::Census;
use super::excerpt::{Bodies, is_body};
use super::items::{Role, described, is_shape, items_of, role};
use super::links::Links;
use super::placement::{mapping, operator};
use super::units::states_length_unit;
use geometry::model::Units;

#[derive(Clone, Copy)]
pub struct Options {
    pub keeps_invisible: bool,
    /// Whether the triangles of the first only show the exact bodies of the second.
    pub is_picture: fn(&Bodies, &[Bodies]) -> bool,
}

/// What a product is made from.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    Definition(Entity<'a>),
    /// A representation that is placed, and is no product's own.
    Shape(Entity<'a>),
    /// The solid that a replica repeats.
    Solid(Entity<'a>, Units),
}

pub struct Placed<'a> {
    /// The mapped item, replica or relationship.
    pub by: Entity<'a>,
    pub origin: Origin<'a>,
    pub motion: DAffine3,
    /// It goes before the motion, and is negative for a mirror image.
    pub scale: f64,
}

#[derive(Default)]
pub struct Sorted<'a> {
    /// With curves and points.
    pub exact: Vec<Bodies<'a>>,
    pub meshed: Vec<Bodies<'a>>,
    pub placed: Vec<Placed<'a>>,
    pub has_faces: bool,
    pub has_curves: bool,
    /// What is not understood.
    pub missing: Option<String>,
}

pub struct Sorter<'a> {
    links: &'a Links<'a>,
    census: &'a Census<'a>,
    options: Options,
    /// For a representation that is mapped: whether it can stay within the part that maps it.
    stays: FxHashMap<u64, bool>,
    pub invisible: Vec<Entity<'a>>,
    pub lacks_unit: bool,
}

impl<'a> Origin<'a> {
    pub fn entity(self) -> Entity<'a> {
        let (Self::Definition(entity) | Self::Shape(entity) | Self::Solid(entity, _)) = self;
        entity
    }
}

impl<'a> Sorter<'a> {
    pub fn new(links: &'a Links<'a>, census: &'a Census<'a>, options: Options) -> Self {
        Self {
            links,
            census,
            options,
            stays: FxHashMap::default(),
            invisible: Vec::new(),
            lacks_unit: false,
        }
    }

    /// `aspects` mostly point at a solid or at faces that `shapes` have already. A part that
    /// `is_scaled` keeps no mapped item, since that has units of its own.
    pub fn sort(
        &mut self,
        shapes: &[Entity<'a>],
        aspects: &[Entity<'a>],
        is_scaled: bool,
    ) -> Sorted<'a> {
        let (mut sorted, mut seen) = (Sorted::default(), FxHashSet::default());
        let main = shapes.iter().map(|&shape| (shape, false));
        for (shape, is_aspect) in main.chain(aspects.iter().map(|&shape| (shape, true))) {
            let mut bodies = Bodies::of(shape);
            let is_detail = |item: Entity| {
                !is_body(item) || item.kind().ends_with("_FACE") || item.kind().ends_with("_SHELL")
            };
            bodies.items = items_of(shape)
                .filter(|&item| {
                    item.is_well_formed()
                        && !(is_aspect && is_detail(item))
                        && seen.insert(item.number)
                })
                .filter(|&item| !self.hides(shape, item))
                .collect();
            let has_material = |item: &Entity| role(*item) > Role::Curves;
            self.lacks_unit |=
                !is_aspect && bodies.items.iter().any(has_material) && !states_length_unit(shape);
            self.add(bodies, is_scaled, &mut sorted);
            for relation in self.links.inner.get(&shape.number).into_iter().flatten() {
                if let Some((motion, scale)) = self.links.placement(*relation) {
                    self.census.tick(relation.entity);
                    sorted.placed.push(Placed {
                        by: relation.entity,
                        origin: Origin::Shape(relation.child),
                        motion,
                        scale,
                    });
                }
            }
        }
        if sorted.has_faces {
            self.drop_pictures(&mut sorted);
        }
        sorted
    }

    pub fn sort_solid(&mut self, solid: Entity<'a>, units: Units) -> Sorted<'a> {
        let (mut sorted, kind, items) = (Sorted::default(), "SHAPE_REPRESENTATION", vec![solid]);
        self.add(Bodies { kind, units, items }, true, &mut sorted);
        sorted
    }

    fn add(&mut self, bodies: Bodies<'a>, is_scaled: bool, sorted: &mut Sorted<'a>) {
        let (mut exact, mut meshed) = (Vec::new(), Vec::new());
        for &item in &bodies.items {
            match role(item) {
                Role::Inert => exact.extend(is_body(item).then_some(item)),
                Role::Curves => {
                    sorted.has_curves = true;
                    exact.push(item);
                }
                Role::Faces => {
                    sorted.has_faces = true;
                    exact.push(item);
                }
                Role::Triangles => meshed.push(item),
                Role::Placing if !is_scaled && self.can_stay(item, 0) => {
                    sorted.has_faces = true;
                    exact.push(item);
                }
                Role::Placing if let Some(placed) = placed_by(item, bodies.units) => {
                    self.census.tick(item);
                    sorted.placed.push(placed);
                }
                Role::Placing | Role::Unknown => {
                    self.census.tick_whole([item]);
                    sorted
                        .missing
                        .get_or_insert_with(|| format!("{} is not understood", described(item)));
                    // It still gets a box around its points.
                    exact.extend((is_body(item) && role(item) == Role::Unknown).then_some(item));
                }
            }
        }
        for (items, into) in [(exact, &mut sorted.exact), (meshed, &mut sorted.meshed)] {
            into.extend((!items.is_empty()).then_some(Bodies { items, ..bodies }));
        }
    }

    fn is_invisible(&self, shape: Entity, item: Entity) -> bool {
        let is_marked = |entity: Entity| {
            (self.links.invisible).contains(&entity.index.number_in_file(entity.number))
        };
        let is_marked_in_pieces = || {
            let mut members = item.field(1).entities().peekable();
            members.peek().is_some() && members.all(is_marked)
        };
        !self.options.keeps_invisible
            && !self.links.invisible.is_empty()
            && (is_marked(shape) || is_marked(item) || is_marked_in_pieces())
    }

    fn hides(&mut self, shape: Entity<'a>, item: Entity<'a>) -> bool {
        let hides = self.is_invisible(shape, item) && role(item) > Role::Inert;
        if hides {
            self.invisible.push(item);
            let source = mapping(item, 1.0).map(|(source, ..)| source);
            self.census.tick_whole(source.into_iter().chain([item]));
        }
        hides
    }

    /// Whether a mapped item is a rigid copy of exact bodies and nothing else, which every reader
    /// of an excerpt understands. One without end stays too, and is refused when it is measured.
    fn can_stay(&mut self, item: Entity<'a>, level: usize) -> bool {
        let Some((source, _, 1.0)) = mapping(item, 1.0) else {
            return false;
        };
        if let Some(&known) = self.stays.get(&source.number) {
            return known;
        }
        let links = self.links;
        let is_alone = is_shape(source)
            && [&links.kin, &links.companions]
                .iter()
                .all(|map| !map.contains_key(&source.number))
            && !links.inner.contains_key(&source.number)
            && (states_length_unit(source) || source.index.assumed_unit.millimetres() == 1.0);
        self.stays.insert(source.number, is_alone);
        let stays = is_alone
            && (level > super::MOST_LEVELS
                || items_of(source).all(|inner| match role(inner) {
                    Role::Inert => true,
                    Role::Faces => !self.is_invisible(source, inner),
                    Role::Placing => {
                        !self.is_invisible(source, inner) && self.can_stay(inner, level + 1)
                    }
                    _ => false,
                }));
        self.lacks_unit |= stays && !states_length_unit(source);
        self.stays.insert(source.number, stays);
        stays
    }

    fn drop_pictures(&self, sorted: &mut Sorted<'a>) {
        let exact = &sorted.exact;
        for bodies in &mut sorted.meshed {
            let (kind, units) = (bodies.kind, bodies.units);
            let is_picture = |item: &mut Entity<'a>| {
                let shown = item.follow(2).map(|link| link.number);
                let mut own = exact.iter().flat_map(|each| &each.items);
                own.any(|each| Some(each.number) == shown)
                    || (self.options.is_picture)(
                        &Bodies {
                            kind,
                            units,
                            items: vec![*item],
                        },
                        exact,
                    )
            };
            self.census
                .tick_whole(bodies.items.extract_if(.., is_picture));
        }
        sorted.meshed.retain(|bodies| !bodies.items.is_empty());
    }
}

fn placed_by(item: Entity<'_>, units: Units) -> Option<Placed<'_>> {
    let (origin, (motion, scale)) = match mapping(item, units.length) {
        Some((source, motion, scale)) => (Origin::Shape(source), (motion, scale)),
        None => (
            Origin::Solid(item.follow(1)?, units),
            operator(item.follow(2)?, units.length)?,
        ),
    };
    let is_sound = matches!(origin, Origin::Solid(..)) == (item.kind() == "SOLID_REPLICA");
    is_sound.then_some(Placed {
        by: item,
        origin,
        motion,
        scale,
    })
}
