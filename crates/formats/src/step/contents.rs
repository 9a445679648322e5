//! The product tree of a file, with each part as an excerpt.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DAffine3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::excerpt::{Bodies, excerpt, top_representations};
use super::links::{Links, all};
use super::units::units_of;
use super::{Entity, Flaw, Index, MOST_LEVELS, mapping};
use geometry::model::{Assembly, Colour, Content, Instance, Outline, Part, Product, Unit};

/// The excerpts may come to so many times the file, and so many bytes more.
const MOST_COPIED: (usize, usize) = (8, 64 << 20);
/// Placements that differ by less are the same.
const SAME_PLACE: f64 = 1e-6;

pub struct Contents {
    /// Several roots are gathered under a nameless one. Parts with the same geometry share its bytes.
    pub assembly: Assembly,
    /// That of the top product.
    pub unit: Unit,
    /// Products that are empty here and name another file, with that name.
    pub external: Vec<(usize, String)>,
    /// The code page of its names, where that had to be guessed.
    pub guessed_encoding: Option<&'static str>,
}

/// `outline` counts and measures a part's bodies, unless there is no end to them.
pub fn contents(
    index: &Index,
    outline: impl Fn(&[Bodies]) -> Option<Outline> + Sync,
) -> Result<Contents, Flaw> {
    let links = Links::new(index);
    let mut walk = Walk::new(&links);
    let mut roots = Vec::new();
    let is_top = |definition: &&Entity| !links.placed.contains(&definition.number);
    let (tops, others): (Vec<&Entity>, Vec<&Entity>) = links.definitions.iter().partition(is_top);
    for &definition in &tops {
        roots.push(walk.product(*definition, 1.0)?);
    }
    roots.retain(|root| !walk.is_hollow[*root] && !walk.mapped.contains(root));
    // A definition that is placed, but not reached from any top, is in a circle or below one.
    for definition in others {
        if !walk.reached.contains(&definition.number) {
            walk.product(*definition, 1.0)?;
        }
    }
    if roots.is_empty() {
        roots.push(walk.add_part(String::new(), None, top_representations(index)));
    }
    let top_shape = tops.iter().find_map(|&&top| all(&links.shapes, top).next());
    let first_part = walk.parts.iter().find_map(|(_, bodies)| bodies.first());
    let units = top_shape
        .map(units_of)
        .or(first_part.map(|bodies| bodies.units));

    if roots != [walk.assembly.root()] {
        let content = match roots[..] {
            [only] => walk.assembly.products[only].clone(),
            _ => Product {
                name: String::new(),
                colour: None,
                content: Content::Instances(
                    roots
                        .iter()
                        .map(|&root| Instance::new("", root, DAffine3::IDENTITY))
                        .collect(),
                ),
            },
        };
        let moved = walk.assembly.add(content);
        // The root has to be last, and its geometry or its file goes with it.
        let holders = walk.parts.iter_mut().map(|(product, _)| product);
        for product in holders.chain(walk.external.iter_mut().map(|(product, _)| product)) {
            *product = if roots == [*product] { moved } else { *product };
        }
    }
    walk.fill_parts(index, outline)?;
    Ok(Contents {
        assembly: walk.assembly,
        unit: units
            .and_then(|units| Unit::of(units.length))
            .unwrap_or(Unit::Mm),
        external: walk.external,
        guessed_encoding: index.charset.guessed(),
    })
}

struct Walk<'a> {
    links: &'a Links<'a>,
    assembly: Assembly,
    /// For each product: the levels at and below it, and whether there is nothing in them.
    levels: Vec<usize>,
    is_hollow: Vec<bool>,
    /// Products that are empty until [`Self::fill_parts`].
    parts: Vec<(usize, Vec<Bodies<'a>>)>,
    external: Vec<(usize, String)>,
    /// By definition and scale.
    known: FxHashMap<(u64, u64), usize>,
    reached: FxHashSet<u64>,
    /// Products that a mapped item places.
    mapped: FxHashSet<usize>,
    ancestors: Vec<u64>,
}

impl<'a> Walk<'a> {
    fn new(links: &'a Links<'a>) -> Self {
        Self {
            links,
            assembly: Assembly::default(),
            levels: Vec::new(),
            is_hollow: Vec::new(),
            parts: Vec::new(),
            external: Vec::new(),
            known: FxHashMap::default(),
            reached: FxHashSet::default(),
            mapped: FxHashSet::default(),
            ancestors: Vec::new(),
        }
    }

    /// An instance is a rigid motion, so a definition that is placed at another scale is another product.
    fn product(&mut self, definition: Entity<'a>, scale: f64) -> Result<usize, Flaw> {
        let key = (definition.number, scale.to_bits());
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let name = product_name(definition);
        if self.ancestors.contains(&definition.number) {
            return Err(Flaw::ContainsItself(name));
        }
        if self.ancestors.len() >= MOST_LEVELS {
            return Err(Flaw::TooDeep);
        }
        if self.known.len() > self.links.definitions.len() + definition.index.bytes() / 100 {
            return Err(Flaw::TooEntangled(MOST_COPIED.1 >> 20));
        }
        self.ancestors.push(definition.number);
        self.reached.insert(definition.number);
        let mut bodies = self.bodies(definition, scale);
        let mut instances = self.instances(definition, &mut bodies, scale)?;
        self.ancestors.pop();

        let styled = |shape: Entity| self.links.styles.of_item.get(&shape.number).copied();
        let colour = self.shapes(definition).find_map(styled);
        let index = if instances.is_empty() && !bodies.is_empty() {
            self.add_part(name, colour, bodies)
        } else {
            if !bodies.is_empty() {
                let own = self.add_part(name.clone(), None, bodies);
                instances.push(Instance::new("", own, DAffine3::IDENTITY));
            }
            let file = self
                .links
                .external_file(definition)
                .filter(|_| instances.is_empty());
            let index = self.add(name, colour, instances);
            self.is_hollow[index] &= file.is_none();
            self.external.extend(file.map(|file| (index, file)));
            index
        };
        self.known.insert(key, index);
        (self.levels[index] <= MOST_LEVELS)
            .then_some(index)
            .ok_or(Flaw::TooDeep)
    }

    fn shapes(&self, definition: Entity<'a>) -> impl Iterator<Item = Entity<'a>> + use<'a> {
        let links = self.links;
        all(&links.shapes, definition)
            .flat_map(|shape| [shape].into_iter().chain(all(&links.companions, shape)))
    }

    fn bodies(&self, definition: Entity<'a>, scale: f64) -> Vec<Bodies<'a>> {
        let (mut found, mut seen) = (Vec::<Bodies>::new(), FxHashSet::default());
        let main = self.shapes(definition).map(|shape| (shape, false));
        for (shape, is_aspect) in
            main.chain(all(&self.links.aspects, definition).map(|shape| (shape, true)))
        {
            let mut bodies = Bodies::of(shape);
            let count = bodies.items.len();
            // An aspect mostly points at a solid or at faces that the part has already.
            let is_detail =
                |item: &Entity| item.kind().ends_with("_FACE") || item.kind().ends_with("_SHELL");
            bodies
                .items
                .retain(|item| !(is_aspect && is_detail(item)) && seen.insert(item.number));
            bodies.units.length *= scale;
            if !is_aspect || bodies.items.len() == count {
                found.push(bodies);
            }
        }
        // Triangles beside exact geometry are a picture of it.
        let is_picture = |bodies: &Bodies| bodies.kind.starts_with("TESSELLATED");
        let is_exact = |bodies: &Bodies| {
            !is_picture(bodies)
                && bodies
                    .items
                    .iter()
                    .any(|item| item.kind() != "GEOMETRIC_CURVE_SET")
        };
        let has_exact = found.iter().any(is_exact);
        found.retain(|bodies| !(bodies.items.is_empty() || (has_exact && is_picture(bodies))));
        found
    }

    /// Mapped items that place other products are taken out of `bodies`.
    fn instances(
        &mut self,
        definition: Entity<'a>,
        bodies: &mut Vec<Bodies<'a>>,
        scale: f64,
    ) -> Result<Vec<Instance>, Flaw> {
        let links = self.links;
        let (mut instances, mut unplaced) = (Vec::new(), Vec::new());
        for usage in all(&links.usages, definition) {
            let Some(child) = usage.follow(4) else {
                continue;
            };
            let found = links.transformation(usage);
            let (mut placement, own_scale) = found.unwrap_or((DAffine3::IDENTITY, 1.0));
            placement.translation *= scale;
            let contexts = links.relationships.get(&usage.number).copied().into_iter();
            let mut contexts = contexts.chain(all(&links.shapes, usage));
            unplaced.extend(found.is_none().then_some(instances.len()));
            instances.push(Instance {
                name: first_text(usage, [2, 1, 0]),
                product: self.product(child, scale * own_scale)?,
                placement,
                colour: contexts
                    .find_map(|each| links.styles.in_context.get(&each.number).copied()),
            });
        }
        let by_usage = instances.len();
        for each in bodies.iter_mut() {
            for item in std::mem::take(&mut each.items) {
                let placed =
                    mapping(item, each.units.length).and_then(|(source, motion, scale)| {
                        Some((*links.owners.get(&source.number)?, motion, scale))
                    });
                let Some((child, placement, own_scale)) = placed else {
                    each.items.push(item);
                    continue;
                };
                let product = self.product(child, scale * own_scale)?;
                self.mapped.insert(product);
                let colour = links.styles.of_item.get(&item.number).copied();
                let is_same = |other: &Instance| {
                    other.product == product && other.placement.abs_diff_eq(placement, SAME_PLACE)
                };
                if let Some(at) = unplaced
                    .iter()
                    .position(|&at| instances[at].product == product)
                {
                    let instance = &mut instances[unplaced.remove(at)];
                    (instance.placement, instance.colour) = (placement, instance.colour.or(colour));
                } else if !instances[..by_usage].iter().any(is_same) {
                    instances.push(Instance {
                        colour,
                        ..Instance::new(item.field(0).text(), product, placement)
                    });
                }
            }
        }
        bodies.retain(|each| !each.items.is_empty());
        Ok(instances)
    }

    fn add(&mut self, name: String, colour: Option<Colour>, instances: Vec<Instance>) -> usize {
        let below = instances.iter().map(|each| self.levels[each.product]).max();
        self.levels.push(below.unwrap_or(0) + 1);
        self.is_hollow
            .push(instances.iter().all(|each| self.is_hollow[each.product]));
        self.assembly.add(Product {
            name,
            colour,
            content: Content::Instances(instances),
        })
    }

    fn add_part(&mut self, name: String, colour: Option<Colour>, bodies: Vec<Bodies<'a>>) -> usize {
        let index = self.add(name, colour, Vec::new());
        self.is_hollow[index] = false;
        self.parts.push((index, bodies));
        index
    }

    fn fill_parts(
        &mut self,
        index: &Index,
        outline: impl Fn(&[Bodies]) -> Option<Outline> + Sync,
    ) -> Result<(), Flaw> {
        let (most, copied) = (
            MOST_COPIED.0 * index.bytes() + MOST_COPIED.1,
            AtomicUsize::new(0),
        );
        let lifted = self.parts.par_iter().map(|(_, bodies)| {
            let lifted = excerpt(bodies, &self.links.styles.of_item);
            let total = copied.fetch_add(lifted.file.0.len(), Ordering::Relaxed);
            (total <= most)
                .then_some(lifted)
                .ok_or(Flaw::TooEntangled(most >> 20))
        });
        let mut lifted: Vec<_> = lifted.collect::<Result<_, _>>()?;
        let mut first_with = HashMap::new();
        let firsts: Vec<usize> = (0..lifted.len())
            .map(|at| *first_with.entry(lifted[at].file.0.clone()).or_insert(at))
            .collect();
        let outlined = |at: usize| {
            (firsts[at] == at)
                .then(|| outline(&self.parts[at].1))
                .flatten()
        };
        let outlines: Vec<_> = (0..firsts.len()).into_par_iter().map(outlined).collect();
        for (at, &first) in firsts.iter().enumerate() {
            lifted[at].file = lifted[first].file.clone();
        }
        for ((&(product, _), mut lifted), first) in self.parts.iter().zip(lifted).zip(firsts) {
            let product = &mut self.assembly.products[product];
            product.colour = lifted.take_common_colour().or(product.colour);
            let outline = outlines[first].ok_or_else(|| Flaw::EndlessPart(product.name.clone()))?;
            product.content = Content::Part(Part::unread(Arc::new(lifted), outline));
        }
        Ok(())
    }
}

fn product_name(definition: Entity) -> String {
    let product = definition
        .follow(2)
        .and_then(|formation| formation.follow(2));
    product.map_or(String::new(), |product| first_text(product, [1, 0]))
}

fn first_text(entity: Entity, positions: impl IntoIterator<Item = usize>) -> String {
    let mut texts = positions
        .into_iter()
        .map(|position| entity.field(position).text());
    texts
        .find(|text| !text.trim().is_empty())
        .unwrap_or_default()
}
