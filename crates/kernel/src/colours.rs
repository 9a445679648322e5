//! The colour that each face of a part ends up with.

use rustc_hash::FxHashMap;

use super::ffi::{self, Topology};
use super::{Result, Shape};
use geometry::model::{Colour, Tint};

impl Shape {
    /// In the order of the patches of [`Shape::mesh`]. A face's own tint goes before its shell's,
    /// and that before its solid's.
    pub fn face_colours(&self, tints: &[Tint]) -> Result<Vec<Option<Colour>>> {
        let solids = self.solids()?;
        let mut faces = Vec::new();
        for solid in &solids {
            faces.extend(solid.faces()?);
        }
        faces.extend(self.loose_faces()?);
        if tints.is_empty() {
            return Ok(vec![None; faces.len()]);
        }
        let shells = ffi::members(&self.0, Topology::Shell, false)?;
        let shells = shells.into_iter().map(|shell| Self(shell.body));
        // The faces, then each solid and each shell followed by its faces: numbering them is one call.
        let (mut members, mut owners) = (faces.clone(), Vec::new());
        for owner in solids.into_iter().chain(shells) {
            let first = members.len();
            members.extend([owner.clone()].into_iter().chain(owner.faces()?));
            owners.push(first..members.len());
        }
        let numbers = self.subshape_numbers(&members)?;
        let own: FxHashMap<u32, Colour> = tints
            .iter()
            .map(|tint| (tint.subshape, tint.colour))
            .collect();
        let mut inherited = FxHashMap::default();
        for family in owners.into_iter().map(|range| &numbers[range]) {
            if let Some(&colour) = own.get(&family[0]) {
                inherited.extend(family[1..].iter().map(|&face| (face, colour)));
            }
        }
        let colour = |face| own.get(face).or(inherited.get(face)).copied();
        Ok(numbers[..faces.len()].iter().map(colour).collect())
    }
}
