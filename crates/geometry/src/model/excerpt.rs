//! A part's geometry as STEP entities.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Bounds, Brep, Colour, Marks};

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Excerpt {
    /// A whole STEP file without products: the geometry, and then its representations.
    pub file: Brep,
    /// Where the geometry is in `file`. Its entities are numbered from 1 to `entities`.
    pub geometry: Range<usize>,
    pub entities: u32,
    pub representations: Vec<Representation>,
    /// By entity.
    pub colours: Vec<(u32, Colour)>,
    /// Apart from `file`, which is the same whatever its entities were called.
    pub marks: Marks,
    /// Whether it refers to entities that its file lacked.
    pub is_damaged: bool,
    /// Whether it is from the user's file, rather than written by the kernel.
    pub is_original: bool,
}

/// Bodies of one kind.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Representation {
    pub kind: String,
    pub units: Units,
    pub items: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Units {
    /// In millimetres.
    pub length: f64,
    /// In radians.
    pub angle: f64,
    /// Points that are closer than so many millimetres are one.
    pub uncertainty: f64,
}

/// What is known of a part from its entities alone.
#[derive(Clone, Copy, Debug)]
pub struct Outline {
    pub faces: u64,
    pub solids: u64,
    pub bounds: Bounds,
    /// Whether the faces of one of its solids do not close up.
    pub has_open_solids: bool,
}

impl Excerpt {
    /// Their entities, which are numbered first.
    pub fn bodies(&self) -> impl Iterator<Item = u32> {
        (self.representations.iter()).flat_map(|each| each.items.iter().copied())
    }

    pub fn has_several_bodies(&self) -> bool {
        self.bodies().nth(1).is_some()
    }

    /// Takes out the colour that all its bodies have, if they have one.
    pub fn take_common_colour(&mut self) -> Option<Colour> {
        let bodies = self.bodies().count();
        let colour = self.colours.first()?.1;
        let own = self.colours.get(..bodies)?;
        (1..)
            .zip(own)
            .all(|(body, each)| *each == (body, colour))
            .then(|| {
                self.colours.drain(..bodies);
                colour
            })
    }
}

impl Default for Units {
    fn default() -> Self {
        Self {
            length: 1.0,
            angle: 1.0,
            uncertainty: 1e-7,
        }
    }
}
