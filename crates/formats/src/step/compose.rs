//! Writes an assembly as one file: the tree, identities and colours anew, and each part's excerpt entity for entity.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, Write};
use std::sync::Arc;

use glam::DAffine3;

use super::annotate::{Annotator, Distinct, product_ids};
use super::catalogue::PART_NUMBER;
use super::excerpt::TAIL;
use super::header::{Register, header};
use super::inherited_colours::with_inherited;
use super::lines::{Id, Lines, List};
use super::strings::encode;
use super::value::{Token, tokens};
use geometry::model::{
    Assembly, Colour, Excerpt, Instance, Product, Property, PropertyValue, Schema, Unit, Units,
    Usage,
};

/// Every part must have an excerpt. `unit` is that of the placements, and `title` is the file's name.
pub fn compose(
    assembly: &Assembly,
    schema: Schema,
    unit: Unit,
    title: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let ids = product_ids(assembly);
    let has_looks = |product: &Product| {
        product.colour.is_some()
            || !product.identity.layers.is_empty()
            || product.instances().iter().any(|each| each.colour.is_some())
            || excerpt_of(product).is_some_and(|own| own.colours.len() + own.marks.layers.len() > 0)
    };
    let has_properties = |(product, id): (&Product, &String)| {
        let mut usages = product.instances().iter().flat_map(|each| &each.usage);
        product.identity.properties.len() + product.identity.axes.len() > 0
            || displaced_part_number(product, id).is_some()
            || usages.any(|usage| !usage.properties.is_empty())
    };
    let products = || assembly.products.iter();
    let (has_looks, has_properties) = (
        products().any(has_looks),
        products().zip(&ids).any(has_properties),
    );
    out.write_all(header(schema, title, has_looks, has_properties).as_bytes())?;
    let mut lines = Lines::default();
    let units = Units {
        length: unit.millimetres(),
        ..Units::default()
    };
    let mut file = File {
        register: Register::new(&mut lines, schema),
        annotator: Annotator::new(schema, units),
        origin: lines.add_axes(DAffine3::IDENTITY, 1.0),
        units,
        lines,
        ids,
        product_colours: with_inherited(assembly),
        contexts: HashMap::new(),
        colours: HashMap::new(),
        written: Vec::new(),
    };
    for product in products() {
        let written = match (excerpt_of(product), product.part()) {
            (Some(excerpt), _) => file.part(product, excerpt),
            (None, None) => file.assembly(product),
            (None, Some(_)) => {
                return Err(io::Error::other("a part has not been turned into STEP"));
            }
        };
        file.written.push(written);
        out.write_all(&std::mem::take(&mut file.lines.text))?;
    }
    file.annotator.close(&mut file.lines);
    file.register.close(&mut file.lines);
    out.write_all(&file.lines.text)?;
    out.write_all(TAIL.as_bytes())?;
    out.flush()
}

fn excerpt_of(product: &Product) -> Option<&Excerpt> {
    product.part()?.excerpt.as_deref()
}

/// The part number as a property, if another product has it for its id.
fn displaced_part_number(product: &Product, id: &str) -> Option<Property> {
    let number = &product.identity.part_number;
    let value = || (String::new(), PropertyValue::Text(number.clone()));
    (!number.trim().is_empty() && number != id)
        .then(|| Property::user_defined(PART_NUMBER, vec![value()]))
}

#[derive(Clone, Copy)]
struct Written {
    definition: Id,
    shape: Id,
}

struct File {
    lines: Lines,
    register: Register,
    annotator: Annotator,
    origin: Id,
    units: Units,
    /// For each product, as are the colours.
    ids: Vec<String>,
    product_colours: Vec<Option<Colour>>,
    contexts: HashMap<[u64; 3], Id>,
    /// The usage of each colour, and an assignment of it.
    colours: HashMap<[u32; 4], (Id, Id)>,
    /// For each product so far.
    written: Vec<Written>,
}

impl File {
    fn part(&mut self, product: &Product, excerpt: &Excerpt) -> Written {
        let offset = self.lines.count;
        self.copy(excerpt);
        self.put_on_layers(product, excerpt, offset);

        let own_colour = self.product_colours[self.written.len()];
        let (mut shapes, mut styled) = (Vec::new(), Vec::new());
        let mut colours: HashMap<u32, Colour> = excerpt.colours.iter().copied().collect();
        for each in &excerpt.representations {
            let items = each.items.iter().map(|&item| Id(offset + item));
            let items: Vec<Id> = [self.origin].into_iter().chain(items).collect();
            shapes.push(self.shape(&each.kind, &items, each.units));
            for (&item, colour) in each.items.iter().zip(own_colour.into_iter().cycle()) {
                if colours.insert(item, colour).is_none() {
                    styled.push(self.styled(Id(offset + item), colour));
                }
            }
        }
        for &(entity, colour) in &excerpt.colours {
            styled.push(self.styled(Id(offset + entity), colour));
        }
        let units = excerpt
            .representations
            .first()
            .map_or(self.units, |first| first.units);
        self.present(&styled, units);
        let shape = match shapes[..] {
            [only] => only,
            _ => {
                let main = self.shape("SHAPE_REPRESENTATION", &[self.origin], units);
                for shape in shapes {
                    self.lines.add(format_args!(
                        "SHAPE_REPRESENTATION_RELATIONSHIP('','',{main},{shape})"
                    ));
                }
                main
            }
        };
        self.register(product, shape, units)
    }

    /// The geometry, renumbered and with its labels.
    fn copy(&mut self, excerpt: &Excerpt) {
        let (offset, mut labels) = (self.lines.count, excerpt.marks.labels.iter().peekable());
        let (mut label, mut starts_line) = (None, true);
        for token in tokens(&excerpt.file.0[excerpt.geometry.clone()]) {
            match token {
                Token::Reference(number) => {
                    if std::mem::take(&mut starts_line) {
                        label = labels.next_if(|(own, _)| u64::from(*own) == number);
                    }
                    self.lines.push_reference(offset + number as u32);
                }
                Token::String(_) if let Some((_, text)) = label.take() => {
                    self.lines
                        .text
                        .extend(format!("'{}'", encode(text)).bytes());
                }
                Token::String(text) | Token::Other(text) => {
                    starts_line = text.ends_with(b"\n");
                    self.lines.text.extend_from_slice(text);
                }
            }
        }
        self.lines.count += excerpt.entities;
    }

    /// A layer of the product that none of its entities has, as in an envelope, gets all its bodies.
    fn put_on_layers(&mut self, product: &Product, excerpt: &Excerpt, offset: u32) {
        let marked = &excerpt.marks.layers;
        for (entity, layer) in marked {
            self.annotator.put_on_layer(Id(offset + entity), layer);
        }
        let used: BTreeSet<_> = marked.iter().map(|(_, layer)| layer).collect();
        for layer in product
            .identity
            .layers
            .iter()
            .filter(|layer| !used.contains(layer))
        {
            for body in excerpt.bodies() {
                self.annotator.put_on_layer(Id(offset + body), layer);
            }
        }
    }

    fn assembly(&mut self, product: &Product) -> Written {
        let instances = product.instances();
        let place = |each: &Instance| self.lines.add_axes(each.placement, self.units.length);
        let places: Vec<Id> = instances.iter().map(place).collect();
        let shape = self.shape(
            "SHAPE_REPRESENTATION",
            &[&[self.origin], &places[..]].concat(),
            self.units,
        );
        let parent = self.register(product, shape, self.units);
        let (mut styled, mut taken) = (Vec::new(), Default::default());
        for (instance, place) in instances.iter().zip(places) {
            let property = self.usage(parent, instance, place, &mut taken);
            let inherited = self.product_colours[self.written.len()]
                .filter(|_| self.product_colours[instance.product].is_none());
            if let Some(colour) = instance.colour.or(inherited) {
                let (usage, _) = self.colour(colour);
                let context = self.shape("SHAPE_REPRESENTATION", &[place], self.units);
                self.lines.add(format_args!(
                    "SHAPE_DEFINITION_REPRESENTATION({property},{context})"
                ));
                let style = self.lines.add(format_args!(
                    "PRESENTATION_STYLE_BY_CONTEXT(({usage}),{context})"
                ));
                styled.push(
                    self.lines
                        .add(format_args!("STYLED_ITEM('',({style}),{place})")),
                );
            }
        }
        self.present(&styled, self.units);
        parent
    }

    /// Returns the usage's `PRODUCT_DEFINITION_SHAPE`. Ids and designators must differ within a parent.
    fn usage(
        &mut self,
        parent: Written,
        instance: &Instance,
        place: Id,
        (ids, designators): &mut (Distinct, Distinct),
    ) -> Id {
        let (lines, child) = (&mut self.lines, self.written[instance.product]);
        let own = instance.usage.clone().unwrap_or_else(|| {
            Arc::new(Usage {
                id: (self.register.usages.len() + 1).to_string(),
                name: instance.name.clone(),
                ..Usage::default()
            })
        });
        let [id, name, description] =
            [&ids.like(&own.id), &own.name, &own.description].map(|text| encode(text));
        let designator = match own.designator.trim() {
            "" => "$".into(),
            _ => format!("'{}'", encode(&designators.like(&own.designator))),
        };
        let usage = lines.add(format_args!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{id}','{name}','{description}',{},{},{designator})",
            parent.definition, child.definition
        ));
        for property in &own.properties {
            self.annotator.add_property(lines, property, usage);
        }
        self.register.usages.push(usage);
        let property = lines.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        let motion = lines.add(format_args!(
            "ITEM_DEFINED_TRANSFORMATION('','',{},{place})",
            self.origin
        ));
        let relationship = lines.add(format_args!(
            "(REPRESENTATION_RELATIONSHIP('','',{},{})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})\
             SHAPE_REPRESENTATION_RELATIONSHIP())",
            child.shape, parent.shape
        ));
        lines.add(format_args!(
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{property})"
        ));
        property
    }

    /// `units` are those of `shape`.
    fn register(&mut self, product: &Product, shape: Id, units: Units) -> Written {
        let (id, identity) = (&self.ids[self.written.len()], &product.identity);
        let definition = self.register.add(&mut self.lines, id, product, shape);
        for property in identity
            .properties
            .iter()
            .chain(&displaced_part_number(product, id))
        {
            self.annotator
                .add_property(&mut self.lines, property, definition);
        }
        if !identity.axes.is_empty() {
            let context = self.context(units);
            self.lines
                .add_named_axes(&identity.axes, shape, context, units.length);
        }
        Written { definition, shape }
    }

    /// A context is a system of axes, so each product has its own.
    fn shape(&mut self, kind: &str, items: &[Id], units: Units) -> Id {
        let context = self.context(units);
        self.lines
            .add(format_args!("{kind}('',{},{context})", List(items)))
    }

    fn context(&mut self, units: Units) -> Id {
        let key = [
            units.length.to_bits(),
            units.angle.to_bits(),
            self.written.len() as u64,
        ];
        *self
            .contexts
            .entry(key)
            .or_insert_with(|| self.lines.add_context(units))
    }

    fn colour(&mut self, colour: Colour) -> (Id, Id) {
        *self
            .colours
            .entry(colour.0.map(f32::to_bits))
            .or_insert_with(|| {
                let usage = self.lines.add_colour(colour);
                (
                    usage,
                    self.lines
                        .add(format_args!("PRESENTATION_STYLE_ASSIGNMENT(({usage}))")),
                )
            })
    }

    fn styled(&mut self, item: Id, colour: Colour) -> Id {
        let (_, assignment) = self.colour(colour);
        self.lines
            .add(format_args!("STYLED_ITEM('',({assignment}),{item})"))
    }

    fn present(&mut self, styled: &[Id], units: Units) {
        if !styled.is_empty() {
            self.shape(
                "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION",
                styled,
                units,
            );
        }
    }
}
