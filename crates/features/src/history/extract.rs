//! The solid that a selection of cells makes: the faces with material on one side only.

use std::collections::BTreeMap;

use super::Selection;
use geometry::Sets;
use geometry::model::MergedSet;
use kernel::{Error, Result, Shape};

pub struct Extractor<'a> {
    set: &'a MergedSet,
    cells: Vec<Shape>,
}

impl<'a> Extractor<'a> {
    pub fn new(set: &'a MergedSet) -> Result<Self> {
        Ok(Self {
            set,
            cells: Shape::from_brep(&set.brep)?.solids()?,
        })
    }

    /// One solid for each piece, all valid, with the faces on one surface joined.
    pub fn solid(&self, selection: &Selection) -> Result<Shape> {
        let (set, faces) = (self.set, self.faces(selection)?);
        let mut shells = Sets::new(set.faces.len());
        for around in &set.edges {
            let mut outer = around.iter().filter(|face| faces.contains_key(face));
            if let Some(&first) = outer.next() {
                for &other in outer {
                    shells.join(first, other);
                }
            }
        }
        let solid = |cells: Vec<usize>| {
            let own = cells
                .iter()
                .flat_map(|&cell| &set.cells[cell].faces)
                .copied();
            let groups = shells.groups(own.filter(|face| faces.contains_key(face)));
            let shell = |group: Vec<usize>| {
                Shape::shell_of(&Vec::from_iter(
                    group.iter().map(|face| faces[face].clone()),
                ))
            };
            let solid = Shape::solid_of(groups.into_iter().map(shell).collect::<Result<_>>()?)?;
            (solid.unified(0.0))
                .or_else(|| solid.is_valid().then_some(solid))
                .ok_or_else(|| Error("its cells make no valid solid".into()))
        };
        Shape::compound(
            &selection
                .pieces(set)
                .into_iter()
                .map(solid)
                .collect::<Result<Vec<_>>>()?,
        )
    }

    /// By their numbers in the set, and facing out of the material.
    pub(super) fn faces(&self, selection: &Selection) -> Result<BTreeMap<usize, Shape>> {
        let mut outer = BTreeMap::new();
        for ((cell, solid), &is_material) in
            self.set.cells.iter().zip(&self.cells).zip(&selection.0)
        {
            if is_material {
                let own = cell.faces.iter().copied().zip(solid.faces()?);
                outer.extend(own.filter(|(face, _)| selection.is_boundary(self.set, *face)));
            }
        }
        Ok(outer)
    }
}
