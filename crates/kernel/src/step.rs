//! One part's geometry from STEP text, and to it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Result, Shape, ffi};
use geometry::model::{Colour, Part, Tint, Unit};

/// A STEP file of one part.
pub struct Text {
    pub file: Vec<u8>,
    /// The part's tints, by entity number.
    pub colours: Vec<(u32, Colour)>,
}

/// Every shape in a file that has no assembly.
pub fn shape_of(file: &[u8]) -> Result<Shape> {
    let _turn = take_turn()?;
    Ok(Shape(ffi::read_step(file, &[])?.shape))
}

/// The part in the kernel's own format, with its tints and the kernel's count of its faces.
pub fn read(part: &Part) -> Result<Part> {
    let Some(excerpt) = part.excerpt.as_ref().filter(|_| part.brep.is_step()) else {
        return Ok(part.clone());
    };
    let (entities, colours): (Vec<u32>, Vec<Colour>) = excerpt.colours.iter().copied().unzip();
    let found = {
        let _turn = take_turn()?;
        ffi::read_step(&part.brep.0, &entities)?
    };
    let tints = (found.subshapes.into_iter().zip(colours))
        .filter(|(subshape, _)| *subshape > 0)
        .map(|(subshape, colour)| Tint { subshape, colour });
    Ok(Part {
        tints: tints.collect(),
        excerpt: part.excerpt.clone(),
        ..Shape(found.shape).to_part()?.in_place_of(part)
    })
}

/// P-curves are the edges drawn again on each face: they double a file, and readers can derive them.
pub fn write(shape: &Shape, tints: &[Tint], unit: Unit, pcurves: bool) -> Result<Text> {
    let unit = match unit {
        Unit::Mm => "MM",
        Unit::Cm => "CM",
        Unit::M => "M",
        Unit::In => "INCH",
        Unit::Ft => "FT",
    };
    let subshapes: Vec<u32> = tints.iter().map(|tint| tint.subshape).collect();
    let _turn = take_turn()?;
    let written = ffi::write_step(&shape.0, unit, pcurves, &subshapes)?;
    let colours = written
        .entities
        .into_iter()
        .zip(tints.iter().map(|tint| tint.colour));
    Ok(Text {
        file: written.file,
        colours: colours.filter(|(entity, _)| *entity > 0).collect(),
    })
}

/// What a reader finds when the shape is written.
pub fn round_trip(shape: &Shape, pcurves: bool) -> Result<Shape> {
    shape_of(&write(shape, &[], Unit::Mm, pcurves)?.file)
}

/// The kernel keeps its translators' settings in global variables.
pub(super) fn take_turn() -> Result<MutexGuard<'static, ()>> {
    static TRANSLATOR: Mutex<()> = Mutex::new(());
    let turn = TRANSLATOR.lock().unwrap_or_else(PoisonError::into_inner);
    ffi::silence()?;
    Ok(turn)
}
