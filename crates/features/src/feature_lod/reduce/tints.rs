//! Gives a reduced part the colours of the faces that it was made from.

use rustc_hash::FxHashMap;

use geometry::model::{Colour, Part, Tint};
use kernel::boundary::Rebuilt;
use kernel::{Result, Shape};

/// `rebuilt` has an entry for each solid of `before`, which is the shape of `part`.
pub fn carried_over(
    part: &Part,
    before: &Shape,
    rebuilt: &[Option<Rebuilt>],
    after: &Shape,
) -> Result<Vec<Tint>> {
    if part.tints.is_empty() {
        return Ok(Vec::new());
    }
    // Each solid followed by its faces, then the loose faces.
    let members = |shape: &Shape| -> Result<(Vec<usize>, Vec<u32>)> {
        let (mut starts, mut all) = (Vec::new(), Vec::new());
        for solid in shape.solids()? {
            starts.push(all.len());
            all.extend([solid.clone()].into_iter().chain(solid.faces()?));
        }
        starts.push(all.len());
        all.extend(shape.loose_faces()?);
        Ok((starts, shape.subshape_numbers(&all)?))
    };
    let ((old_starts, old), (new_starts, new)) = (members(before)?, members(after)?);
    let colours: FxHashMap<u32, Colour> = part
        .tints
        .iter()
        .map(|tint| (tint.subshape, tint.colour))
        .collect();
    let colour = |member: usize| colours.get(old.get(member)?).copied();
    let mut tints = Vec::new();
    let mut paint = |subshape: u32, colour: Option<Colour>| {
        tints.extend(colour.map(|colour| Tint { subshape, colour }))
    };
    for ((result, &from), range) in rebuilt.iter().zip(&old_starts).zip(new_starts.windows(2)) {
        let source = |face: usize| {
            result
                .as_ref()
                .and_then(|result| result.sources.get(face).copied())
                .unwrap_or(face)
        };
        let faces: Vec<Option<Colour>> = (0..range[1] - range[0] - 1)
            .map(|face| colour(from + 1 + source(face)).or(colour(from)))
            .collect();
        // A face's colour takes as much room in a file as a plane, so the commonest goes on the solid.
        let uses = |colour: &Option<Colour>| faces.iter().filter(|other| *other == colour).count();
        let commonest = faces
            .iter()
            .copied()
            .step_by(1 + faces.len() / 32)
            .max_by_key(uses)
            .flatten()
            .filter(|_| !faces.contains(&None));
        paint(new[range[0]], commonest);
        for (face, &colour) in faces
            .iter()
            .enumerate()
            .filter(|(_, colour)| **colour != commonest)
        {
            paint(new[range[0] + 1 + face], colour);
        }
    }
    let (old_loose, new_loose) = (
        old_starts[old_starts.len() - 1],
        new_starts[new_starts.len() - 1],
    );
    for (face, &subshape) in new[new_loose..].iter().enumerate() {
        paint(subshape, colour(old_loose + face));
    }
    Ok(tints)
}
