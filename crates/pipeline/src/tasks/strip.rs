//! Takes whole solids out of a part, and fills its closed cavities.

use geometry::model::{Colour, Part, Tint};
use kernel::{Result, Shape};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::data::Concealment;
use crate::exec::Task;

#[derive(Deserialize, Serialize)]
pub struct Strip {
    pub part: Part,
    /// None stands for the loose faces.
    pub gone: Vec<Option<u32>>,
    /// Tells which cavities to fill.
    pub concealment: Concealment,
}

#[derive(Deserialize, Serialize)]
pub struct Stripped {
    pub part: Part,
    /// For each face, its number in the original.
    pub originals: Vec<usize>,
    /// For each cavity that was filled, the number of its solid in the original.
    pub cavities: Vec<u32>,
}

impl Task for Strip {
    /// None if the part stays as it is.
    type Reply = Option<Stripped>;
    const DOING: &'static str = "removing hidden solids";

    fn run(self) -> Result<Self::Reply> {
        let shape = Shape::from_brep(&self.part.brep)?;
        let numbering = Numbering::of(&shape)?;
        let (mut members, mut cavities) = (Vec::new(), Vec::new());
        for (number, solid) in (0..).zip(shape.solids()?) {
            if self.gone.contains(&Some(number)) {
                continue;
            }
            // A solid whose outer shell cannot be told keeps its cavities.
            let filled = self.filled(&solid, &numbering).unwrap_or_default();
            if filled.is_some() {
                cavities.extend(vec![number; solid.shells()?.len() - 1]);
            }
            members.push(filled.unwrap_or(solid));
        }
        if self.gone.is_empty() && cavities.is_empty() {
            return Ok(None);
        }
        if !self.gone.contains(&None) {
            members.extend(loose_members(&shape, &numbering)?);
        }
        let result = Shape::compound(&members)?;
        let originals = numbering.numbers(&faces_in_order(&result)?)?;
        let colours = shape.face_colours(&self.part.tints)?;
        let colours: Vec<_> = originals.iter().map(|&face| colours[face]).collect();
        let mut part = result.to_part()?;
        part.tints = tints(&result, &colours)?;
        Ok(Some(Stripped {
            part,
            originals,
            cavities,
        }))
    }
}

impl Strip {
    /// The solid without its cavities, if it has any and all of them may go.
    fn filled(&self, solid: &Shape, numbering: &Numbering) -> Result<Option<Shape>> {
        let shells = solid.shells()?;
        if shells.len() < 2 {
            return Ok(None);
        }
        let filled = Shape::compound(&solid.filled_solids()?)?;
        let outside = numbering.numbers(&filled.faces()?)?;
        for shell in shells {
            let faces = numbering.numbers(&shell.faces()?)?;
            let bounds = shell.outer_bounds()?;
            let may_go =
                self.concealment.hides_faces(&faces) && self.concealment.is_vacant(&faces, bounds);
            if faces != outside && !may_go {
                return Ok(None);
            }
        }
        Ok(Some(filled))
    }
}

/// Knows a shape's faces by the numbers that its mesh gives them.
struct Numbering<'a> {
    shape: &'a Shape,
    by_subshape: FxHashMap<u32, usize>,
}

impl<'a> Numbering<'a> {
    fn of(shape: &'a Shape) -> Result<Self> {
        let subshapes = shape.subshape_numbers(&faces_in_order(shape)?)?;
        let by_subshape = subshapes.into_iter().zip(0..).collect();
        Ok(Self { shape, by_subshape })
    }

    fn numbers(&self, faces: &[Shape]) -> Result<Vec<usize>> {
        let subshapes = self.shape.subshape_numbers(faces)?;
        let number = |subshape| self.by_subshape.get(subshape).copied();
        (subshapes.iter().map(number).collect::<Option<_>>())
            .ok_or_else(|| kernel::Error("a face is not one of the part's".into()))
    }
}

fn faces_in_order(shape: &Shape) -> Result<Vec<Shape>> {
    let mut faces = Vec::new();
    for solid in shape.solids()? {
        faces.extend(solid.faces()?);
    }
    faces.extend(shape.loose_faces()?);
    Ok(faces)
}

/// The shells that bound no solid, and the faces that are in no shell.
fn loose_members(shape: &Shape, numbering: &Numbering) -> Result<Vec<Shape>> {
    let (mut members, faces) = (shape.loose_shells()?, shape.loose_faces()?);
    let mut sewn = Vec::new();
    for shell in &members {
        sewn.extend(shell.faces()?);
    }
    let mut sewn = numbering.numbers(&sewn)?;
    sewn.sort_unstable();
    let numbered = numbering.numbers(&faces)?.into_iter().zip(faces);
    let single = numbered.filter(|(number, _)| sewn.binary_search(number).is_err());
    members.extend(single.map(|(_, face)| face));
    Ok(members)
}

/// From a colour for each face. A solid of one colour gets one tint.
fn tints(shape: &Shape, mut colours: &[Option<Colour>]) -> Result<Vec<Tint>> {
    let mut painted: Vec<(Shape, Option<Colour>)> = Vec::new();
    for solid in shape.solids()? {
        let faces = solid.faces()?;
        let (own, others) = colours.split_at(faces.len());
        colours = others;
        match own {
            [first, rest @ ..] if rest.iter().all(|other| other == first) => {
                painted.push((solid, *first));
            }
            _ => painted.extend(faces.into_iter().zip(own.iter().copied())),
        }
    }
    let loose = shape.loose_faces()?.into_iter();
    painted.extend(loose.zip(colours.iter().copied()));
    let (members, colours): (Vec<Shape>, Vec<_>) = painted.into_iter().unzip();
    let each = shape.subshape_numbers(&members)?.into_iter().zip(colours);
    let tint =
        |(subshape, colour): (u32, Option<Colour>)| colour.map(|colour| Tint { subshape, colour });
    Ok(each.filter_map(tint).collect())
}
