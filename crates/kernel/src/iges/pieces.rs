//! The solids and faces of one part, on their way to becoming it.

use rustc_hash::FxHashMap;

use crate::sewing::sew;
use crate::{Result, Shape, exchange_ffi as ffi};
use geometry::model::{Colour, Content, Part, Product, Tint};

#[derive(Default)]
pub struct Pieces {
    pub solids: Vec<Shape>,
    pub loose: Vec<Shape>,
    /// Faces with their colours. Of two for one face, the later holds.
    pub paint: Vec<(Shape, Colour)>,
    /// Those of the solids.
    pub names: Vec<String>,
    /// How many faces the last sewing left loose. It need not be tried on them again.
    left_loose: usize,
}

impl Pieces {
    pub fn is_empty(&self) -> bool {
        self.solids.is_empty() && self.loose.is_empty()
    }

    pub fn add(&mut self, shape: &Shape, colour: Option<Colour>) -> Result<()> {
        self.solids.extend(shape.solids()?);
        self.loose.extend(shape.loose_faces()?);
        self.tint(shape, colour)
    }

    pub fn tint(&mut self, shape: &Shape, colour: Option<Colour>) -> Result<()> {
        let painted = |face| Some((face, colour?));
        (self.paint).extend(shape.faces()?.into_iter().filter_map(painted));
        Ok(())
    }

    pub fn absorb(&mut self, other: Self) {
        self.left_loose = self.left_loose.max(other.left_loose);
        self.solids.extend(other.solids);
        self.loose.extend(other.loose);
        self.paint.extend(other.paint);
        self.names.extend(other.names);
    }

    pub fn sew(&mut self) -> Result<()> {
        if self.loose.len() == self.left_loose {
            return Ok(());
        }
        let (before, sewn) = (Shape::compound(&self.loose)?, sew(&self.loose)?);
        let numbers = before.subshape_numbers(&self.loose)?;
        let images: FxHashMap<u32, Shape> = numbers.into_iter().zip(sewn.images).collect();
        for (number, (face, _)) in self.painted_in(&before)?.into_iter().zip(&mut self.paint) {
            if let Some(image) = images.get(&number) {
                *face = image.clone();
            }
        }
        self.solids.extend(sewn.solids);
        (self.left_loose, self.loose) = (sewn.loose.len(), sewn.loose);
        Ok(())
    }

    /// Zero for a face that is not in the shape.
    fn painted_in(&self, shape: &Shape) -> Result<Vec<u32>> {
        let faces: Vec<Shape> = self.paint.iter().map(|(face, _)| face.clone()).collect();
        shape.subshape_numbers(&faces)
    }

    /// A negative `scale` mirrors it through the origin.
    pub fn into_product(self, name: String, scale: f64) -> Result<Product> {
        let mut shape = Shape::compound(&[&self.solids[..], &self.loose].concat())?;
        let colours = self.paint.iter().map(|(_, colour)| *colour);
        let mut by_face: FxHashMap<u32, Colour> =
            self.painted_in(&shape)?.into_iter().zip(colours).collect();
        by_face.remove(&0);
        let mut tints: Vec<Tint> = (by_face.into_iter())
            .map(|(subshape, colour)| Tint { subshape, colour })
            .collect();
        tints.sort_by_key(|tint| (tint.colour.0.map(f32::to_bits), tint.subshape));
        if scale != 1.0 {
            shape = Shape(ffi::scaled(&shape.0, scale)?);
        }
        let part = shape.to_part()?;
        let commonest = (tints.chunk_by(|a, b| a.colour == b.colour)).max_by_key(|same| same.len());
        let colour = commonest
            .filter(|_| tints.len() as u64 == part.faces)
            .map(|same| same[0].colour);
        tints.retain(|tint| Some(tint.colour) != colour);
        Ok(Product {
            identity: Default::default(),
            name: match &self.names[..] {
                [only] if name.is_empty() => only.clone(),
                _ => name,
            },
            colour,
            content: Content::Part(Part { tints, ..part }),
        })
    }
}
