//! STEP files in and out of the kernel.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use cxx::SharedPtr;
use glam::DAffine3;
use serde::{Deserialize, Serialize};

use super::ffi::{self, InstanceData, ProductData, Rgba, TintData};
use super::{Result, Shape};
use crate::model::{Assembly, Colour, Content, Instance, Part, Product, Schema, Tint, Unit};

/// What the kernel made of a file that parses.
#[derive(Deserialize, Serialize)]
pub struct Contents {
    /// Several roots are gathered under a nameless one.
    pub assembly: Assembly,
    pub unit: Unit,
    /// Other files that this one refers to. They are never opened.
    pub external_files: Vec<String>,
    /// Statements that do not parse, and references to entities that are not there. The kernel
    /// reads on past them, and leaves out whatever they held.
    pub faults: Vec<String>,
}

/// How a file's text is stored; by default as UTF-8 from its first byte.
#[derive(Clone, Copy, Default)]
pub struct Encoding {
    /// The bytes to skip.
    pub start: u32,
    pub is_windows_1252: bool,
}

/// Those of [`Contents::faults`], found by parsing alone.
pub fn faults(path: &Path, encoding: Encoding) -> Result<Vec<String>> {
    let _turn = take_turn()?;
    Ok(ffi::step_faults(
        path.as_os_str().as_bytes(),
        encoding.start,
    )?)
}

/// `None` if the file does not parse.
pub fn read(path: &Path) -> Result<Option<Contents>> {
    read_as(path, Encoding::default())
}

/// `None` if the file does not parse.
pub fn read_as(path: &Path, encoding: Encoding) -> Result<Option<Contents>> {
    let _turn = take_turn()?;
    let code_page = if encoding.is_windows_1252 {
        "CP1252"
    } else {
        "UTF8"
    };
    let data = ffi::read_step(path.as_os_str().as_bytes(), encoding.start, code_page)?;
    if !data.parsed {
        return Ok(None);
    }
    let products = data
        .products
        .into_iter()
        .map(product)
        .collect::<Result<_>>()?;
    let mut assembly = Assembly { products };
    if data.roots.len() != 1 {
        let place = |&root: &u32| Instance::new("", root as usize, DAffine3::IDENTITY);
        let content = Content::Instances(data.roots.iter().map(place).collect());
        assembly.add(Product {
            name: String::new(),
            colour: None,
            content,
        });
    }
    Ok(Some(Contents {
        assembly,
        unit: unit_named(&data.length_unit),
        external_files: data.external_files,
        faults: data.faults,
    }))
}

/// P-curves are the edges drawn again on each face: they double a file, and readers can derive them.
pub fn write(
    path: &Path,
    assembly: &Assembly,
    schema: Schema,
    unit: Unit,
    pcurves: bool,
) -> Result<()> {
    let products: Vec<ProductData> = assembly
        .products
        .iter()
        .map(product_data)
        .collect::<Result<_>>()?;
    let schema = match schema {
        Schema::Ap203 => "AP203",
        Schema::Ap214 => "AP214IS",
        Schema::Ap242 => "AP242DIS",
    };
    let unit = match unit {
        Unit::Mm => "MM",
        Unit::Cm => "CM",
        Unit::M => "M",
        Unit::In => "INCH",
        Unit::Ft => "FT",
    };
    let _turn = take_turn()?;
    Ok(ffi::write_step(
        path.as_os_str().as_bytes(),
        &products,
        schema,
        unit,
        pcurves,
    )?)
}

/// The parts that a reader finds when this one is written to a trial file in `scratch`.
pub fn round_trip(part: Part, pcurves: bool, scratch: &Path) -> Result<Vec<Part>> {
    let file = tempfile::NamedTempFile::new_in(scratch)
        .map_err(|error| super::Error(error.to_string()))?;
    let products = vec![Product {
        name: "trial".into(),
        colour: None,
        content: Content::Part(part),
    }];
    write(
        file.path(),
        &Assembly { products },
        Schema::Ap214,
        Unit::Mm,
        pcurves,
    )?;
    let found = read(file.path())?.map_or(Vec::new(), |contents| contents.assembly.products);
    Ok(found.iter().filter_map(Product::part).cloned().collect())
}

/// The kernel keeps its translators' settings in global variables.
pub(super) fn take_turn() -> Result<MutexGuard<'static, ()>> {
    static TRANSLATOR: Mutex<()> = Mutex::new(());
    let turn = TRANSLATOR.lock().unwrap_or_else(PoisonError::into_inner);
    ffi::silence()?;
    Ok(turn)
}

fn unit_named(name: &str) -> Unit {
    match name.to_ascii_lowercase().as_str() {
        "centimetre" | "centimeter" | "cm" => Unit::Cm,
        "metre" | "meter" | "m" => Unit::M,
        "inch" | "in" => Unit::In,
        "foot" | "feet" | "ft" => Unit::Ft,
        _ => Unit::Mm,
    }
}

fn product(data: ProductData) -> Result<Product> {
    let content = if data.shape.is_null() {
        let instance = |each: InstanceData| Instance {
            name: String::from_utf8_lossy(&each.name).into(),
            product: each.product as usize,
            placement: each.motion.into(),
            colour: colour(each.colour),
        };
        Content::Instances(data.instances.into_iter().map(instance).collect())
    } else {
        let tint = |each: &TintData| {
            Some(Tint {
                subshape: each.subshape,
                colour: colour(each.colour)?,
            })
        };
        let tints = data.tints.iter().filter_map(tint).collect();
        Content::Part(Part {
            tints,
            ..Shape(data.shape).to_part()?
        })
    };
    Ok(Product {
        name: String::from_utf8_lossy(&data.name).into(),
        colour: colour(data.colour),
        content,
    })
}

fn product_data(product: &Product) -> Result<ProductData> {
    let instance = |each: &Instance| InstanceData {
        name: each.name.clone().into_bytes(),
        product: each.product as u32,
        motion: each.placement.into(),
        colour: rgba(each.colour),
    };
    let tint = |each: &Tint| TintData {
        subshape: each.subshape,
        colour: rgba(Some(each.colour)),
    };
    Ok(ProductData {
        name: product.name.clone().into_bytes(),
        colour: rgba(product.colour),
        shape: match product.part() {
            Some(part) => Shape::from_brep(&part.brep)?.0,
            None => SharedPtr::null(),
        },
        tints: product
            .part()
            .iter()
            .flat_map(|part| &part.tints)
            .map(tint)
            .collect(),
        instances: product.instances().iter().map(instance).collect(),
    })
}

fn colour(
    Rgba {
        red,
        green,
        blue,
        alpha,
    }: Rgba,
) -> Option<Colour> {
    (alpha >= 0.0).then_some(Colour([red, green, blue, alpha]))
}

fn rgba(colour: Option<Colour>) -> Rgba {
    let [red, green, blue, alpha] = colour.map_or([0.0, 0.0, 0.0, -1.0], |colour| colour.0);
    Rgba {
        red,
        green,
        blue,
        alpha,
    }
}
