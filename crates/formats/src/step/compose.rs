//! Writes an assembly as one file: the tree and the colours anew, and each part's excerpt entity for entity.

use std::collections::HashMap;
use std::io::{self, Write};

use glam::DAffine3;

use super::excerpt::TAIL;
use super::header::{Register, header};
use super::lines::{Id, Lines, List};
use super::strings::encode;
use super::value::{Token, tokens};
use geometry::model::{Assembly, Colour, Excerpt, Instance, Product, Schema, Unit, Units};

/// Every part must have an excerpt. `unit` is that of the placements, and `title` is the file's name.
pub fn compose(
    assembly: &Assembly,
    schema: Schema,
    unit: Unit,
    title: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let is_coloured = |product: &Product| {
        product.colour.is_some()
            || product.instances().iter().any(|each| each.colour.is_some())
            || excerpt_of(product).is_some_and(|excerpt| !excerpt.colours.is_empty())
    };
    out.write_all(header(schema, title, assembly.products.iter().any(is_coloured)).as_bytes())?;
    let mut lines = Lines::default();
    let mut file = File {
        register: Register::new(&mut lines, schema),
        origin: lines.add_axes(DAffine3::IDENTITY, 1.0),
        units: Units {
            length: unit.millimetres(),
            ..Units::default()
        },
        lines,
        contexts: HashMap::new(),
        colours: HashMap::new(),
        written: Vec::new(),
    };
    for product in &assembly.products {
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
    file.register.close(&mut file.lines);
    out.write_all(&file.lines.text)?;
    out.write_all(TAIL.as_bytes())?;
    out.flush()
}

fn excerpt_of(product: &Product) -> Option<&Excerpt> {
    product.part()?.excerpt.as_deref()
}

#[derive(Clone, Copy)]
struct Written {
    definition: Id,
    shape: Id,
}

struct File {
    lines: Lines,
    register: Register,
    origin: Id,
    units: Units,
    contexts: HashMap<[u64; 3], Id>,
    /// The usage of each colour, and an assignment of it.
    colours: HashMap<[u32; 4], (Id, Id)>,
    /// For each product so far.
    written: Vec<Written>,
}

impl File {
    fn part(&mut self, product: &Product, excerpt: &Excerpt) -> Written {
        let offset = self.lines.count;
        for token in tokens(&excerpt.file.0[excerpt.geometry.clone()]) {
            match token {
                Token::Reference(number) => self.lines.push_reference(offset + number as u32),
                Token::String(text) | Token::Other(text) => self.lines.text.extend_from_slice(text),
            }
        }
        self.lines.count += excerpt.entities;

        let (mut shapes, mut styled) = (Vec::new(), Vec::new());
        let mut colours: HashMap<u32, Colour> = excerpt.colours.iter().copied().collect();
        for each in &excerpt.representations {
            let items = each.items.iter().map(|&item| Id(offset + item));
            let items: Vec<Id> = [self.origin].into_iter().chain(items).collect();
            shapes.push(self.shape(&each.kind, &items, each.units));
            for (&item, colour) in each.items.iter().zip(product.colour.into_iter().cycle()) {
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
        self.register(product, shape)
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
        let parent = self.register(product, shape);
        let mut styled = Vec::from_iter(product.colour.map(|colour| self.styled(shape, colour)));
        for (instance, place) in instances.iter().zip(places) {
            let property = self.usage(parent, instance, place);
            if let Some(colour) = instance.colour {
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

    /// Returns the usage's `PRODUCT_DEFINITION_SHAPE`.
    fn usage(&mut self, parent: Written, instance: &Instance, place: Id) -> Id {
        let (lines, child) = (&mut self.lines, self.written[instance.product]);
        let (id, name) = (self.register.usages.len() + 1, encode(&instance.name));
        let usage = lines.add(format_args!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{id}','{name}','',{},{},$)",
            parent.definition, child.definition
        ));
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

    fn register(&mut self, product: &Product, shape: Id) -> Written {
        let definition = self.register.add(&mut self.lines, &product.name, shape);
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
