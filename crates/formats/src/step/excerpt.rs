//! Lifts one part's geometry out of a file.
//!
//! Entities are numbered in the order in which they are reached, and their labels are blanked. So
//! the same geometry gives the same bytes, wherever it stood and whatever it was called.

mod twins;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::twins::Twins;
use super::catalogue::Layers;
use super::census::Census;
use super::items::{is_face, items_of};
use super::lines::{Id, Lines, List};
use super::strings::encode;
use super::units::units_of;
use super::value::{Token, tokens};
use super::{Entity, Flaw, Index};
use geometry::model::{Brep, Colour, Excerpt, Marks, Representation, Units};

const HEAD: &str = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
    FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n";
pub const TAIL: &str = "ENDSEC;\nEND-ISO-10303-21;\n";

/// Those items of one representation that are geometry.
#[derive(Clone)]
pub struct Bodies<'a> {
    pub kind: &'a str,
    pub units: Units,
    pub items: Vec<Entity<'a>>,
}

impl<'a> Bodies<'a> {
    pub fn of(representation: Entity<'a>) -> Self {
        let kind = Some(representation.kind()).filter(|kind| {
            kind.ends_with("_SHAPE_REPRESENTATION")
                && kind
                    .bytes()
                    .all(|byte| byte == b'_' || byte.is_ascii_uppercase())
        });
        Self {
            kind: kind.unwrap_or("SHAPE_REPRESENTATION"),
            units: units_of(representation),
            items: items_of(representation)
                .filter(|item| is_body(*item) && item.is_well_formed())
                .collect(),
        }
    }
}

pub fn is_body(item: Entity) -> bool {
    const ENDINGS: [&str; 10] = [
        "_BREP",
        "BREP_WITH_VOIDS",
        "_SOLID",
        "_SHELL",
        "_MODEL",
        "_FACE",
        "FACE_SURFACE",
        "_SET",
        "TESSELLATED_WIRE",
        "MAPPED_ITEM",
    ];
    ENDINGS.iter().any(|ending| item.kind().ends_with(ending)) || item.is("MANIFOLD_SOLID_BREP")
}

/// The bodies of an excerpt, or of another file without products.
pub fn top_representations(index: &Index) -> Vec<Bodies<'_>> {
    let all = top_shapes(index).into_iter().map(Bodies::of);
    all.filter(|bodies| !bodies.items.is_empty()).collect()
}

/// The shape representations, leaving out those that others map.
pub fn top_shapes(index: &Index) -> Vec<Entity<'_>> {
    let (mut shapes, mut mapped) = (Vec::new(), FxHashSet::default());
    for entity in index.entities() {
        match entity.kind() {
            "REPRESENTATION_MAP" => mapped.extend(entity.follow(1).map(|source| source.number)),
            kind if kind.ends_with("SHAPE_REPRESENTATION") => shapes.push(entity),
            _ => {}
        }
    }
    shapes.retain(|shape| !mapped.contains(&shape.number));
    shapes
}

/// All the geometry of a file that the kernel wrote. `colours` are by its entity numbers.
pub fn excerpt_of_file(text: &[u8], colours: &[(u32, Colour)]) -> Result<Excerpt, Flaw> {
    let colours = by_number(colours);
    let index = Index::new(text)?;
    let bodies = top_representations(&index);
    Ok(Excerpt {
        is_original: false,
        ..copied(
            &bodies,
            |entity| colours.get(&entity.number).copied(),
            Copy {
                twins: Some(Twins::default()),
                ..Copy::default()
            },
        )
    })
}

/// `colours` are by the file's entity numbers.
pub fn excerpt(bodies: &[Bodies], colours: &FxHashMap<u64, Colour>) -> Excerpt {
    copied(
        bodies,
        |entity| colours.get(&entity.number).copied(),
        Copy::default(),
    )
}

/// Some bodies of `whole`, with their colours, labels and layers. They are from an index of its file.
pub fn part_of(whole: &Excerpt, bodies: &[Bodies]) -> Excerpt {
    let inherited = |entities: &[Entity]| {
        let mut marks = Marks::default();
        for (new, old) in (1..).zip(entities.iter().map(|each| each.number as u32)) {
            marks
                .labels
                .extend(whole.marks.label(old).map(|label| (new, label.into())));
            marks
                .layers
                .extend(whole.marks.layers_of(old).map(|layer| (new, layer.clone())));
        }
        marks
    };
    let colours = by_number(&whole.colours);
    let copy = Copy {
        marks_of: Some(&inherited),
        ..Copy::default()
    };
    let mut part = copied(bodies, |entity| colours.get(&entity.number).copied(), copy);
    part.is_damaged |= whole.is_damaged;
    part
}

/// As [`excerpt`], with its marks, and the number of faces among its entities, which it ticks off.
pub fn counted_excerpt(
    bodies: &[Bodies],
    colours: &FxHashMap<u64, Colour>,
    layers: &Layers,
    census: &Census,
) -> (Excerpt, u64) {
    let mut faces = 0;
    let colour_of = |entity: Entity| {
        census.tick(entity);
        faces += u64::from(is_face(entity));
        colours.get(&entity.number).copied()
    };
    let copy = Copy {
        marks_of: Some(&|entities| layers.marks(entities)),
        ..Copy::default()
    };
    (copied(bodies, colour_of, copy), faces)
}

/// Some bodies of an excerpt.
pub struct Source<'a> {
    pub excerpt: &'a Excerpt,
    pub picks: &'a dyn Fn(&Bodies) -> bool,
    /// What they are called from now on.
    pub label: Option<String>,
}

/// One excerpt from the bodies of several.
pub fn joined(sources: &[Source]) -> Result<Excerpt, Flaw> {
    let indices = sources
        .iter()
        .map(|source| Index::new(&source.excerpt.file.0));
    let indices: Vec<Index> = indices.collect::<Result<_, _>>()?;
    let (mut picked, mut colours, mut copy) =
        (Vec::<Bodies>::new(), FxHashMap::default(), Copy::default());
    for (index, source) in indices.iter().zip(sources) {
        for mut bodies in top_representations(index) {
            let alone = |item| Bodies {
                items: vec![item],
                ..bodies
            };
            bodies.items = (bodies.items.iter().copied())
                .filter(|&item| (source.picks)(&alone(item)))
                .collect();
            let label = source.label.as_deref().map(encode);
            copy.labels.extend(
                bodies
                    .items
                    .iter()
                    .filter_map(|&item| Some((identity(item), label.clone()?))),
            );
            let is_alike =
                |other: &&mut Bodies| other.kind == bodies.kind && other.units == bodies.units;
            match picked.iter_mut().find(is_alike) {
                Some(alike) => alike.items.extend(bodies.items),
                None => picked.push(bodies),
            }
        }
        let coloured = source.excerpt.colours.iter();
        colours.extend(
            coloured.filter_map(|&(number, colour)| {
                Some((identity(index.get(number.into())?), colour))
            }),
        );
    }
    picked.retain(|bodies| !bodies.items.is_empty());
    Ok(copied(
        &picked,
        |entity| colours.get(&identity(entity)).copied(),
        copy,
    ))
}

fn by_number(colours: &[(u32, Colour)]) -> FxHashMap<u64, Colour> {
    colours
        .iter()
        .map(|&(number, colour)| (number.into(), colour))
        .collect()
}

/// Unlike its number, this tells an entity from those of other files.
fn identity(entity: Entity) -> usize {
    entity.text.as_ptr().addr()
}

/// `colour_of` is asked once of each entity.
fn copied<'a>(
    bodies: &[Bodies<'a>],
    mut colour_of: impl FnMut(Entity) -> Option<Colour>,
    mut copy: Copy<'a>,
) -> Excerpt {
    copy.lines.text.extend(HEAD.bytes());
    let representations: Vec<Representation> = (bodies.iter())
        .map(|each| Representation {
            kind: each.kind.into(),
            units: each.units,
            items: each.items.iter().map(|&item| copy.number(item)).collect(),
        })
        .collect();
    while let Some(&entity) = copy.reached.get(copy.lines.count as usize) {
        copy.write(entity);
    }
    let coloured = |(number, entity): (u32, &Entity)| Some((number, colour_of(*entity)?));
    let colours = (1..).zip(&copy.reached).filter_map(coloured).collect();

    let mut lines = copy.lines;
    let (geometry, entities) = (HEAD.len()..lines.text.len(), lines.count);
    for Representation { kind, units, items } in &representations {
        let (context, items) = (
            lines.add_context(*units),
            Vec::from_iter(items.iter().copied().map(Id)),
        );
        lines.add(format_args!("{kind}('',{},{context})", List(&items)));
    }
    lines.text.extend(TAIL.bytes());
    lines.text.shrink_to_fit();
    Excerpt {
        file: Brep(Arc::new(lines.text.into())),
        geometry,
        entities,
        representations,
        colours,
        marks: (copy.marks_of).map_or_else(Marks::default, |marks_of| marks_of(&copy.reached)),
        is_damaged: copy.is_damaged,
        is_original: true,
    }
}

/// From the entities of an excerpt, in their order.
type MarksOf<'a> = dyn Fn(&[Entity]) -> Marks + 'a;

#[derive(Default)]
struct Copy<'a> {
    lines: Lines,
    reached: Vec<Entity<'a>>,
    numbers: FxHashMap<usize, u32>,
    /// None for an original, which is copied entity for entity.
    twins: Option<Twins<'a>>,
    /// Encoded, by identity.
    labels: FxHashMap<usize, String>,
    marks_of: Option<&'a MarksOf<'a>>,
    is_damaged: bool,
}

impl<'a> Copy<'a> {
    fn number(&mut self, entity: Entity<'a>) -> u32 {
        let entity = (self.twins.as_mut()).map_or(entity, |twins| twins.first(entity));
        *self.numbers.entry(identity(entity)).or_insert_with(|| {
            self.reached.push(entity);
            self.reached.len() as u32
        })
    }

    fn write(&mut self, entity: Entity<'a>) {
        self.lines.count += 1;
        self.lines.push_reference(self.lines.count);
        self.lines.text.push(b'=');
        let mut label = (!self.labels.is_empty())
            .then(|| self.labels.remove(&identity(entity)))
            .flatten();
        // Readers know an inch or a degree by its name.
        let keeps_name =
            entity.index.keeps_labels || entity.text.starts_with(b"(CONVERSION_BASED_UNIT(");
        for token in tokens(entity.text) {
            match token {
                Token::Other(text) => self.lines.text.extend_from_slice(text),
                Token::String(name) if keeps_name && name.is_ascii() => {
                    self.lines.text.extend_from_slice(name)
                }
                Token::String(_) => {
                    self.lines.text.push(b'\'');
                    self.lines
                        .text
                        .extend(label.take().unwrap_or_default().bytes());
                    self.lines.text.push(b'\'');
                }
                Token::Reference(to) => {
                    match entity.index.get(to).filter(|to| self.is_sound(*to)) {
                        Some(target) => {
                            let number = self.number(target);
                            self.lines.push_reference(number);
                        }
                        None => {
                            self.is_damaged = true;
                            self.lines.text.push(b'$');
                        }
                    }
                }
            }
        }
        self.lines.text.extend_from_slice(b";\n");
    }

    fn is_sound(&self, entity: Entity) -> bool {
        self.numbers.contains_key(&identity(entity)) || entity.is_well_formed()
    }
}
