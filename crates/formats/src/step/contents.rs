//! The product tree of a file, with each part as an excerpt.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DAffine3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::catalogue::Catalogue;
use super::census::Census;
use super::excerpt::{Bodies, counted_excerpt, top_shapes};
use super::items::{Role, described, items_of, role};
use super::links::{Links, Relation, all, ends};
use super::mirror::mirrored;
use super::shapes::{Options, Origin, Placed, Sorted, Sorter};
use super::units::units_of;
use super::{Entity, Flaw, Index, MOST_LEVELS, Value};
use geometry::model::{
    Assembly, Bounds, Colour, Content, Identity, Instance, Outline, Part, Product, Unit, Units,
};

/// The excerpts may come to so many times the file, and so many bytes more.
const MOST_COPIED: (usize, usize) = (8, 64 << 20);
/// Placements that differ by less are the same.
const SAME_PLACE: f64 = 1e-6;

#[derive(Deserialize, Serialize)]
pub struct Contents {
    /// Several roots are gathered under a nameless one. Parts with the same geometry share its bytes.
    pub assembly: Assembly,
    /// That of the top product.
    pub unit: Unit,
    /// Products that are empty here and name another file, with that name.
    pub external: Vec<(usize, String)>,
    /// The code page of its names, where that had to be guessed.
    pub guessed_encoding: Option<String>,
    /// Whether the faces of some solid do not close up.
    pub has_open_solids: bool,
    pub omissions: Omissions,
}

/// What the file has and the assembly has not, and what had to be assumed.
#[derive(Default, Deserialize, Serialize)]
pub struct Omissions {
    /// Why geometry may be absent or in the wrong place. What belongs to one part is told there.
    pub missing: Vec<String>,
    /// The bodies that were left out because they are marked invisible.
    pub invisible: Vec<String>,
    /// Faces beside a solid that no shell lists.
    pub stray_faces: Vec<String>,
    /// The parts that have curves beside their faces.
    pub wired: Vec<String>,
    /// Values of properties that cannot be carried over.
    pub properties: Vec<String>,
    pub lacks_unit: bool,
}

/// `outline` counts and measures a part's bodies, unless there is no end to them.
pub fn contents(
    index: &Index,
    options: Options,
    outline: impl Fn(&[Bodies]) -> Option<Outline> + Sync,
) -> Result<Contents, Flaw> {
    let (links, census) = (Links::new(index), Census::new(index));
    let mut walk = Walk::new(&links, &census, Catalogue::new(index), options);
    let mut roots = Vec::new();
    let is_top = |definition: &&Entity| !links.placed.contains(&definition.number);
    let (tops, others): (Vec<&Entity>, Vec<&Entity>) = links.definitions.iter().partition(is_top);
    for &definition in &tops {
        roots.push((
            definition.number,
            walk.product(Origin::Definition(*definition), "", 1.0)?,
        ));
    }
    roots.retain(|(definition, root)| !walk.is_hollow[*root] && !walk.mapped.contains(definition));
    let mut roots: Vec<usize> = roots.into_iter().map(|(_, root)| root).collect();
    // A definition that is placed, but not reached from any top, is in a circle, or in something that is no product.
    for definition in others {
        if !walk.reached.contains(&definition.number) {
            let product = walk.product(Origin::Definition(*definition), "", 1.0)?;
            if !walk.is_hollow[product] {
                let name = product_name(*definition);
                walk.omissions
                    .missing
                    .push(format!("{name:?} is used by something that is no product"));
                roots.push(product);
            }
        }
    }
    if roots.is_empty() {
        let sorted = walk.sorter.sort(&top_shapes(index), &[], false);
        roots.push(walk.holding(sorted, None, String::new(), None, 1.0)?);
        if !links.usages.is_empty() {
            walk.omissions
                .missing
                .push("its assemblies have no shapes, so its bodies have no places".into());
        }
    }
    let top_shape = tops.iter().find_map(|&&top| all(&links.shapes, top).next());
    let first_part = walk.parts.iter().find_map(|part| part.bodies.first());
    let units = top_shape
        .map(units_of)
        .or(first_part.map(|bodies| bodies.units));

    if roots != [walk.assembly.root()] {
        let content = match roots[..] {
            [only] => walk.assembly.products[only].clone(),
            _ => Product::new(
                "",
                None,
                Content::Instances(
                    roots
                        .iter()
                        .map(|&root| Instance::new("", root, DAffine3::IDENTITY))
                        .collect(),
                ),
            ),
        };
        let moved = walk.assembly.add(content);
        // The root has to be last, and its geometry or its file goes with it.
        let holders = walk.parts.iter_mut().map(|part| &mut part.product);
        for product in holders.chain(walk.external.iter_mut().map(|(product, _)| product)) {
            *product = if roots == [*product] { moved } else { *product };
        }
    }
    let has_open_solids = walk.fill_parts(index, outline)?;
    let (mut omissions, left_over) = (walk.omissions, census.left_over());
    let unreached = left_over
        .entities
        .iter()
        .map(|entity| format!("no product reaches {entity}"));
    omissions.missing.extend(unreached);
    let mut seen = FxHashSet::default();
    let invisible = walk
        .sorter
        .invisible
        .into_iter()
        .filter(|item| seen.insert(item.number));
    Ok(Contents {
        assembly: walk.assembly,
        unit: units
            .and_then(|units| Unit::of(units.length))
            .unwrap_or(Unit::Mm),
        external: walk.external,
        guessed_encoding: index.charset.guessed().map(Into::into),
        has_open_solids,
        omissions: Omissions {
            invisible: invisible.map(described).collect(),
            stray_faces: left_over.stray_faces,
            lacks_unit: walk.sorter.lacks_unit,
            ..omissions
        },
    })
}

/// A product that is empty until [`Walk::fill_parts`].
struct PendingPart<'a> {
    product: usize,
    bodies: Vec<Bodies<'a>>,
    is_mirrored: bool,
    has_faces: bool,
    missing: Option<String>,
}

struct Walk<'a> {
    links: &'a Links<'a>,
    census: &'a Census<'a>,
    catalogue: Catalogue<'a>,
    sorter: Sorter<'a>,
    assembly: Assembly,
    /// For each product: the levels at and below it, and whether there is nothing in them.
    levels: Vec<usize>,
    is_hollow: Vec<bool>,
    parts: Vec<PendingPart<'a>>,
    external: Vec<(usize, String)>,
    /// By origin and scale.
    known: FxHashMap<(u64, u64), usize>,
    reached: FxHashSet<u64>,
    /// Definitions that are placed by something else than a usage.
    mapped: FxHashSet<u64>,
    /// Each origin, with its representations.
    ancestors: Vec<(u64, Vec<Entity<'a>>)>,
    omissions: Omissions,
}

impl<'a> Walk<'a> {
    fn new(
        links: &'a Links<'a>,
        census: &'a Census<'a>,
        catalogue: Catalogue<'a>,
        options: Options,
    ) -> Self {
        Self {
            links,
            census,
            catalogue,
            sorter: Sorter::new(links, census, options),
            assembly: Assembly::default(),
            levels: Vec::new(),
            is_hollow: Vec::new(),
            parts: Vec::new(),
            external: Vec::new(),
            known: FxHashMap::default(),
            reached: FxHashSet::default(),
            mapped: FxHashSet::default(),
            ancestors: Vec::new(),
            omissions: Omissions::default(),
        }
    }

    /// An instance is a rigid motion, so what is placed at another scale, or mirrored, is another
    /// product. `name` is for an origin that has none.
    fn product(&mut self, origin: Origin<'a>, name: &str, scale: f64) -> Result<usize, Flaw> {
        let (links, entity) = (self.links, origin.entity());
        let key = (entity.number, scale.to_bits());
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let definition = matches!(origin, Origin::Definition(_)).then_some(entity);
        let name = definition.map_or_else(|| name.into(), product_name);
        Flaw::check_name(&name)?;
        if self
            .ancestors
            .iter()
            .any(|(number, _)| *number == entity.number)
        {
            return Err(Flaw::ContainsItself(name));
        }
        if self.ancestors.len() >= MOST_LEVELS {
            return Err(Flaw::TooDeep);
        }
        if self.known.len() > links.definitions.len() + entity.index.bytes() / 100 {
            return Err(Flaw::TooEntangled(MOST_COPIED.1 >> 20));
        }
        self.reached.insert(entity.number);
        let shapes = match origin {
            Origin::Definition(_) => links.family(all(&links.shapes, entity), true),
            Origin::Shape(_) => {
                let around = || self.ancestors.iter().flat_map(|(_, shapes)| shapes);
                let mut family = links.family([entity], false);
                family.retain(|shape| {
                    shape.number == entity.number
                        || around().all(|outer| outer.number != shape.number)
                });
                family
            }
            Origin::Solid(..) => Vec::new(),
        };
        let sorted = match origin {
            Origin::Solid(solid, units) => self.sorter.sort_solid(solid, units),
            _ => self.sorter.sort(
                &shapes,
                &Vec::from_iter(all(&links.aspects, entity)),
                scale != 1.0,
            ),
        };
        let colour = shapes
            .iter()
            .find_map(|shape| links.styles.of_item.get(&shape.number).copied());
        self.ancestors.push((entity.number, shapes));
        let index = self.holding(sorted, definition, name, colour, scale)?;
        let shapes = self.ancestors.pop().map(|(_, shapes)| shapes);
        self.identify(index, definition, &shapes.unwrap_or_default(), scale);
        self.known.insert(key, index);
        (self.levels[index] <= MOST_LEVELS)
            .then_some(index)
            .ok_or(Flaw::TooDeep)
    }

    fn identify(
        &mut self,
        product: usize,
        definition: Option<Entity<'a>>,
        shapes: &[Entity<'a>],
        scale: f64,
    ) {
        let (catalogue, unread) = (&self.catalogue, &mut self.omissions.properties);
        let is_part = self
            .parts
            .last()
            .is_some_and(|part| part.product == product);
        let own = definition.map(|own| catalogue.identity(own, unread));
        self.assembly.products[product].identity = Arc::new(Identity {
            axes: catalogue.named_axes(shapes, is_part, scale),
            layers: catalogue.layers.of_all(shapes.iter().copied()),
            ..own.unwrap_or_default()
        });
    }

    /// A part is exact or meshed. With both kinds of body, or with instances, they become parts of an assembly.
    fn holding(
        &mut self,
        sorted: Sorted<'a>,
        definition: Option<Entity<'a>>,
        name: String,
        colour: Option<Colour>,
        scale: f64,
    ) -> Result<usize, Flaw> {
        let mut instances = self.instances(definition, &sorted.placed, &name, scale)?;
        let Sorted {
            mut exact,
            meshed,
            has_faces,
            has_curves,
            mut missing,
            ..
        } = sorted;
        if has_curves && (has_faces || !meshed.is_empty()) {
            self.omissions.wired.push(name.clone());
        } else if has_curves {
            missing.get_or_insert_with(|| "it has curves but no faces, and may be a cable".into());
        }
        if !has_faces && !meshed.is_empty() {
            exact.clear();
        }
        let mut parts = Vec::new();
        for (mut bodies, has_faces) in [(exact, has_faces), (meshed, false)] {
            for Bodies { units, .. } in &mut bodies {
                units.length *= scale.abs();
            }
            if !bodies.is_empty() {
                let (is_mirrored, missing) = (scale < 0.0, missing.take());
                parts.push(PendingPart {
                    product: 0,
                    bodies,
                    is_mirrored,
                    has_faces,
                    missing,
                });
            }
        }
        self.omissions
            .missing
            .extend(missing.map(|why| format!("in {name:?}, {why}")));
        let is_alone = instances.is_empty() && parts.len() == 1;
        for part in parts {
            let product = self.add(name.clone(), colour.filter(|_| is_alone), Vec::new());
            self.is_hollow[product] = false;
            self.parts.push(PendingPart { product, ..part });
            if is_alone {
                return Ok(product);
            }
            instances.push(Instance::new("", product, DAffine3::IDENTITY));
        }
        let file = (definition.filter(|_| instances.is_empty()))
            .and_then(|own| self.links.external_file(own));
        let index = self.add(name, colour, instances);
        self.is_hollow[index] &= file.is_none();
        if let Some(file) = file.as_ref().filter(|_| scale != 1.0) {
            self.omissions.missing.push(format!(
                "{file:?} is placed scaled or mirrored, but is read as it is"
            ));
        }
        self.external.extend(file.map(|file| (index, file)));
        Ok(index)
    }

    fn instances(
        &mut self,
        definition: Option<Entity<'a>>,
        placed: &[Placed<'a>],
        name: &str,
        scale: f64,
    ) -> Result<Vec<Instance>, Flaw> {
        let links = self.links;
        let (mut instances, mut unplaced) = (Vec::new(), Vec::new());
        for usage in definition
            .into_iter()
            .flat_map(|own| all(&links.usages, own))
        {
            let Some((parent, child)) = ends(usage) else {
                continue;
            };
            let contexts = all(&links.relationships, usage).chain(all(&links.shapes, usage));
            let colour =
                { contexts }.find_map(|each| links.styles.in_context.get(&each.number).copied());
            let fields = usage.fields_as("PRODUCT_DEFINITION_RELATIONSHIP");
            let said = Arc::new(self.catalogue.usage(usage, &mut self.omissions.properties));
            for (origin, found) in self.occurrences(usage, parent, child, placed) {
                let (mut placement, own_scale) = found.unwrap_or((DAffine3::IDENTITY, 1.0));
                placement.translation *= scale;
                unplaced.extend(
                    found
                        .is_none()
                        .then_some((instances.len(), origin.entity().number)),
                );
                let product = self.product(origin, &product_name(child), scale * own_scale)?;
                // An instance with a shape of its own is still that product.
                if matches!(origin, Origin::Shape(_)) {
                    let identity = self
                        .catalogue
                        .identity(child, &mut self.omissions.properties);
                    let own = Arc::make_mut(&mut self.assembly.products[product].identity);
                    *own = Identity {
                        layers: std::mem::take(&mut own.layers),
                        axes: std::mem::take(&mut own.axes),
                        ..identity
                    };
                }
                instances.push(Instance {
                    name: first_text(fields, [2, 1, 0]),
                    product,
                    placement,
                    colour,
                    usage: Some(said.clone()),
                });
            }
        }
        let by_usage = instances.len();
        for each in placed {
            let origin = self.owner_of(each.origin, definition);
            let product = self.product(origin, name, scale * each.scale)?;
            self.mapped.insert(origin.entity().number);
            let placement = DAffine3 {
                translation: each.motion.translation * scale,
                ..each.motion
            };
            let colour = links.styles.of_item.get(&each.by.number).copied();
            let is_same = |other: &Instance| {
                other.product == product && other.placement.abs_diff_eq(placement, SAME_PLACE)
            };
            if let Some(at) = unplaced
                .iter()
                .position(|(_, number)| *number == origin.entity().number)
            {
                let instance = &mut instances[unplaced.remove(at).0];
                (instance.product, instance.placement) = (product, placement);
                instance.colour = instance.colour.or(colour);
            } else if !instances[..by_usage].iter().any(is_same) {
                instances.push(Instance {
                    colour,
                    ..Instance::new(each.by.field(0).text(), product, placement)
                });
            }
        }
        Ok(instances)
    }

    /// What a usage puts into its parent, and where if it says so. That is its child, unless the
    /// instance has a shape of its own, as a hose has that is bent to fit.
    fn occurrences(
        &mut self,
        usage: Entity<'a>,
        parent: Entity<'a>,
        child: Entity<'a>,
        placed: &[Placed],
    ) -> Vec<(Origin<'a>, Option<(DAffine3, f64)>)> {
        let links = self.links;
        let is_placed = |item: Entity| placed.iter().any(|each| each.by.number == item.number);
        let has_material = |shape: Entity<'a>| {
            let mut items = links.family([shape], false).into_iter().flat_map(items_of);
            items.any(|item| role(item) > Role::Inert && !is_placed(item))
        };
        let is_new = |shape: &Entity<'a>| {
            !links.is_of(*shape, child) && !links.is_of(*shape, parent) && has_material(*shape)
        };
        let mut own: Vec<Entity> = all(&links.shapes, usage).filter(is_new).collect();
        let mut found = Vec::<(Origin, Option<(DAffine3, f64)>)>::new();
        let mut add = |origin: Origin<'a>, place: Option<(DAffine3, f64)>| {
            let is_known = |(other, at): &(Origin, _)| {
                other.entity().number == origin.entity().number && *at == place
            };
            if !found.iter().any(is_known) {
                found.push((origin, place));
            }
        };
        let mut is_related = false;
        for relationship in all(&links.relationships, usage) {
            let relation = links.relation(relationship, parent, child);
            let place = relation.and_then(|each| links.placement(each));
            let is_foreign = |shape: Entity, owner: Entity| {
                links.kin.contains_key(&shape.number) && !links.is_of(shape, owner)
            };
            self.census.tick(relationship);
            if place.is_none()
                || relation.is_some_and(|each| {
                    is_foreign(each.child, child) || is_foreign(each.parent, parent)
                })
            {
                let (name, by) = (product_name(child), relationship.number);
                self.omissions
                    .missing
                    .push(format!("the place of {name:?} cannot be read from #{by}"));
            }
            let place = place.filter(|_| relation.and_then(Relation::transformation).is_some());
            let named = relation
                .map(|each| each.child)
                .filter(|shape| !links.kin.contains_key(&shape.number) && has_material(*shape));
            let before = own.len();
            if let Some(shape) = named {
                let family = links.family([shape], false);
                own.retain(|each| family.iter().all(|member| member.number != each.number));
                add(Origin::Shape(shape), place);
            }
            if own.len() == before {
                add(Origin::Definition(child), place);
            }
            is_related = true;
        }
        // A shape that no relationship places is in the parent's axes.
        for &shape in &own {
            add(Origin::Shape(shape), Some((DAffine3::IDENTITY, 1.0)));
            if is_related {
                let name = product_name(child);
                self.omissions.missing.push(format!(
                    "nothing says where the shape #{} of an instance of {name:?} is",
                    shape.number
                ));
            }
        }
        if !is_related && own.is_empty() {
            add(Origin::Definition(child), None);
        }
        let is_replaced = found
            .iter()
            .all(|(origin, _)| matches!(origin, Origin::Shape(_)));
        if is_replaced && !links.usages.contains_key(&child.number) {
            self.reached.insert(child.number);
            self.census
                .tick_whole(links.family(all(&links.shapes, child), false));
        }
        found
    }

    /// The product whose shape is placed, if it is another's than that of `user`.
    fn owner_of(&self, origin: Origin<'a>, user: Option<Entity>) -> Origin<'a> {
        let (links, shape) = (self.links, origin.entity());
        let is_other = |owner: &Entity| user.is_none_or(|user| user.number != owner.number);
        let used = || {
            all(&links.kin, shape).find(|owner| user.is_some_and(|user| links.uses(user, *owner)))
        };
        let owner = links
            .owners
            .get(&shape.number)
            .copied()
            .filter(is_other)
            .or_else(used);
        owner.map_or(origin, Origin::Definition)
    }

    fn add(&mut self, name: String, colour: Option<Colour>, instances: Vec<Instance>) -> usize {
        let below = instances.iter().map(|each| self.levels[each.product]).max();
        self.levels.push(below.unwrap_or(0) + 1);
        self.is_hollow
            .push(instances.iter().all(|each| self.is_hollow[each.product]));
        self.assembly
            .add(Product::new(name, colour, Content::Instances(instances)))
    }

    /// Returns whether any has an open solid.
    fn fill_parts(
        &mut self,
        index: &Index,
        outline: impl Fn(&[Bodies]) -> Option<Outline> + Sync,
    ) -> Result<bool, Flaw> {
        let (most, copied) = (
            MOST_COPIED.0 * index.bytes() + MOST_COPIED.1,
            AtomicUsize::new(0),
        );
        let (colours, census) = (&self.links.styles.of_item, self.census);
        let layers = &self.catalogue.layers;
        let lifted = self.parts.par_iter_mut().map(|part| {
            let (mut lifted, faces) = counted_excerpt(&part.bodies, colours, layers, census);
            if part.is_mirrored {
                let image = mirrored(&lifted);
                if !image.as_ref().is_some_and(|(_, is_whole)| *is_whole) {
                    part.missing.get_or_insert_with(|| {
                        "some of its curves or surfaces cannot be mirrored".into()
                    });
                }
                lifted = image.map_or(lifted, |(image, _)| image);
            }
            let total = copied.fetch_add(lifted.file.0.len(), Ordering::Relaxed);
            (total <= most)
                .then_some((lifted, faces))
                .ok_or(Flaw::TooEntangled(most >> 20))
        });
        let (mut lifted, faces): (Vec<_>, Vec<_>) =
            lifted.collect::<Result<Vec<_>, _>>()?.into_iter().unzip();
        let mut first_with = HashMap::new();
        let firsts: Vec<usize> = (0..lifted.len())
            .map(|at| *first_with.entry(lifted[at].file.0.clone()).or_insert(at))
            .collect();
        let parts = &self.parts;
        let outlined = |at: usize| {
            let mut found = (firsts[at] == at)
                .then(|| outline(&parts[at].bodies))
                .flatten()?;
            if parts[at].is_mirrored {
                found.bounds = Bounds::around(found.bounds.corners().map(|corner| -corner));
            }
            Some(found)
        };
        let outlines: Vec<_> = (0..firsts.len()).into_par_iter().map(outlined).collect();
        for (at, &first) in firsts.iter().enumerate() {
            lifted[at].file = lifted[first].file.clone();
        }
        for (at, (part, mut lifted)) in parts.iter().zip(lifted).enumerate() {
            let product = &mut self.assembly.products[part.product];
            product.colour = lifted.take_common_colour().or(product.colour);
            let bodies = part
                .bodies
                .iter()
                .flat_map(|each| each.items.iter().copied());
            let mut of_bodies = layers.of_all(bodies);
            of_bodies.retain(|layer| !product.identity.layers.contains(layer));
            Arc::make_mut(&mut product.identity)
                .layers
                .extend(of_bodies);
            let outline =
                outlines[firsts[at]].ok_or_else(|| Flaw::EndlessPart(product.name.clone()))?;
            let unlisted = faces[at].saturating_sub(outline.faces);
            let unlisted = (part.has_faces && unlisted > 0)
                .then(|| format!("{unlisted} of its faces are in no shell"));
            let stated = part.bodies.iter().map(|each| each.units.uncertainty);
            let stated = stated.filter(|length| *length != Units::default().uncertainty);
            product.content = Content::Part(Part {
                missing: part.missing.clone().or(unlisted),
                uncertainty: stated.fold(0.0, f64::max),
                ..Part::unread(Arc::new(lifted), outline)
            });
        }
        Ok(outlines
            .iter()
            .flatten()
            .any(|outline| outline.has_open_solids))
    }
}

fn product_name(definition: Entity) -> String {
    let product = definition
        .follow(2)
        .and_then(|formation| formation.follow(2));
    product.map_or(String::new(), |product| {
        first_text(product.fields(), [1, 0])
    })
}

fn first_text(fields: Value, positions: impl IntoIterator<Item = usize>) -> String {
    let mut texts = positions
        .into_iter()
        .map(|position| fields.item(position).text());
    texts
        .find(|text| !text.trim().is_empty())
        .unwrap_or_default()
}
