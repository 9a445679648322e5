//! Products and instances as an IGES file.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::colour::percentages;
use crate::exchange_ffi::{self as ffi, IgesColour, IgesLabel, IgesOutput};
use crate::ffi::{Topology, members};
use crate::{Result, Shape, step};
use geometry::model::{Assembly, Colour, Part, Product, Unit};

const SYSTEM: &str = concat!("alphasim ", env!("CARGO_PKG_VERSION"));
/// The kernel's volumes of spline solids are good to about a percent.
const SAME_VOLUME: f64 = 0.02;

/// Ways to write a solid's cylinders, cones, spheres and tori.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// As such (types 192 to 198).
    Analytic,
    /// As surfaces of revolution (type 120).
    Revolved,
}

/// Returns the names of the parts with a valid solid that does not read back valid in either form.
pub fn write(path: &Path, assembly: &Assembly, unit: Unit, title: &str) -> Result<Vec<String>> {
    // Before the turn is taken, which reading a part that is still STEP text needs too.
    let shapes = (assembly.products.iter())
        .map(|product| {
            product
                .part()
                .map(|part| Shape::from_brep(&part.brep))
                .transpose()
        })
        .collect::<Result<Vec<_>>>()?;
    let _turn = step::take_turn()?;
    let unit = unit.name().to_ascii_uppercase();
    let trial = Trial {
        path: &path.with_extension("trial"),
        unit: &unit,
    };
    let file = ffi::iges_create(&unit, &label(title, None).name, SYSTEM)?;
    // For each product that holds anything: its definition, and the levels below it.
    let mut definitions: Vec<Option<(u32, u32)>> = Vec::new();
    let mut unsound = Vec::new();
    for (product, shape) in assembly.products.iter().zip(&shapes) {
        let (mut entities, mut depth) = (Vec::new(), 0);
        if let Some((part, shape)) = product.part().zip(shape.as_ref()) {
            let is_sound;
            (entities, is_sound) = add_part(&file, product, part, shape, &trial)?;
            unsound.extend((!is_sound).then(|| product.name.clone()));
        }
        for instance in product.instances() {
            if let Some((definition, below)) = definitions[instance.product] {
                let (motion, label) = (
                    instance.placement.into(),
                    label(&instance.name, instance.colour),
                );
                entities.push(ffi::iges_add_instance(&file, definition, &motion, &label)?);
                depth = depth.max(below + 1);
            }
        }
        // Every reader takes a lone solid, but not every one takes subfigures.
        let is_alone = assembly.products.len() == 1 && entities.len() == 1;
        let own = label(&product.name, product.colour);
        let definition = (!entities.is_empty() && !is_alone)
            .then(|| ffi::iges_add_definition(&file, &entities, depth, &own))
            .transpose()?;
        definitions.push(definition.map(|definition| (definition, depth)));
    }
    if let Some(&Some((root, _))) = definitions.last() {
        ffi::iges_add_instance(&file, root, &DAffine3::IDENTITY.into(), &label("", None))?;
    }
    ffi::iges_save(&file, path.as_os_str().as_bytes())?;
    Ok(unsound)
}

/// A string is counted, not quoted, so only a line end could break out of it.
fn label(name: &str, colour: Option<Colour>) -> IgesLabel {
    IgesLabel {
        name: name.replace(char::is_control, " "),
        colour: percentages(colour),
    }
}

/// The part's entities, and whether its solids all read back.
fn add_part(
    file: &IgesOutput,
    product: &Product,
    part: &Part,
    shape: &Shape,
    trial: &Trial,
) -> Result<(Vec<u32>, bool)> {
    let tints = face_tints(shape, part)?;
    let (solids, loose) = (shape.solids()?, shape.loose_faces()?);
    let faces: Vec<Vec<Shape>> = solids
        .iter()
        .chain(&loose)
        .map(Shape::faces)
        .collect::<Result<_>>()?;
    let numbers = shape.subshape_numbers(&faces.concat())?;
    let mut colours = numbers
        .iter()
        .map(|face| percentages(tints.get(face).copied().or(product.colour)));

    let (mut entities, mut is_sound) = (Vec::new(), true);
    for (index, (piece, faces)) in solids.iter().chain(&loose).zip(&faces).enumerate() {
        let own: Vec<IgesColour> = colours.by_ref().take(faces.len()).collect();
        let form = if index < solids.len() && piece.is_valid() {
            trial.soundest(piece)
        } else {
            Some(Form::Analytic)
        };
        is_sound &= form.is_some();
        let mut named = label(
            if index < solids.len() {
                &product.name
            } else {
                ""
            },
            None,
        );
        named.colour = own.first().copied().unwrap_or(named.colour);
        entities.push(
            form.unwrap_or(Form::Analytic)
                .add(file, piece, &named, &own)?,
        );
    }
    for curve in shape.free_edges()? {
        let unnamed = label("", product.colour);
        entities.push(ffi::iges_add_shape(file, &curve.0, true, &unnamed, &[])?);
    }
    Ok((entities, is_sound))
}

/// By face number. A face's own colour goes before its shell's, and that before its solid's.
fn face_tints(shape: &Shape, part: &Part) -> Result<FxHashMap<u32, Colour>> {
    let mut tints: FxHashMap<u32, Colour> = part
        .tints
        .iter()
        .map(|tint| (tint.subshape, tint.colour))
        .collect();
    for kind in [Topology::Shell, Topology::Solid] {
        let holders = members(&shape.0, kind, false)?.into_iter();
        let holders: Vec<Shape> = holders.map(|member| Shape(member.body)).collect();
        for (holder, number) in holders.iter().zip(shape.subshape_numbers(&holders)?) {
            if let Some(&colour) = tints.get(&number) {
                for face in shape.subshape_numbers(&holder.faces()?)? {
                    tints.entry(face).or_insert(colour);
                }
            }
        }
    }
    Ok(tints)
}

impl Form {
    fn add(
        self,
        file: &IgesOutput,
        shape: &Shape,
        label: &IgesLabel,
        colours: &[IgesColour],
    ) -> Result<u32> {
        let is_analytic = self == Self::Analytic;
        Ok(ffi::iges_add_shape(
            file,
            &shape.0,
            is_analytic,
            label,
            colours,
        )?)
    }
}

struct Trial<'a> {
    path: &'a Path,
    unit: &'a str,
}

impl Trial<'_> {
    /// The first form in which a solid comes back from a file valid, and as large as it was.
    fn soundest(&self, solid: &Shape) -> Option<Form> {
        let volume = solid.volume().ok()?;
        let survives = |&form: &Form| {
            self.written_and_read(solid, form).is_ok_and(|read| {
                let is_as_large = |found: f64| (found - volume).abs() <= SAME_VOLUME * volume;
                read.is_valid() && read.volume().is_ok_and(is_as_large)
            })
        };
        [Form::Analytic, Form::Revolved].into_iter().find(survives)
    }

    fn written_and_read(&self, solid: &Shape, form: Form) -> Result<Shape> {
        let path = self.path.as_os_str().as_bytes();
        let output = ffi::iges_create(self.unit, "trial", SYSTEM)?;
        let number = form.add(&output, solid, &label("", None), &[])?;
        ffi::iges_save(&output, path)?;
        let input = ffi::iges_open(path)?;
        let input = (input.as_ref()).ok_or_else(|| crate::Error("no parse".into()))?;
        Ok(Shape(ffi::iges_shape(input, number)?))
    }
}
