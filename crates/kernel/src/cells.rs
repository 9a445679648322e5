//! Solids cut into cells that share their faces, and solids put together from such faces.

use rustc_hash::FxHashMap;

use super::ffi::Member;
use super::shape::as_members;
use super::{Error, Result, Shape, exchange_ffi, surfacing_ffi as ffi};

/// Numbers are those of [`Shape::solids`] for cells, and run from 0 for faces.
pub struct Cells {
    /// All the cells.
    pub shape: Shape,
    /// For each solid that went in, its cells.
    pub of_solid: Vec<Vec<usize>>,
    /// For each cell, its faces as [`Shape::faces`] lists them.
    pub faces: Vec<Vec<usize>>,
    /// For each edge, the faces that it bounds; twice for a seam.
    pub edges: Vec<Vec<usize>>,
}

impl Cells {
    pub fn of(solids: &[Shape], fuzz: f64, seconds: f64) -> Result<Self> {
        let (shape, images) = Shape::divided(solids, fuzz, seconds)?;
        let cells = shape.solids()?;
        let index_of: FxHashMap<u32, usize> = shape
            .subshape_numbers(&cells)?
            .into_iter()
            .zip(0..)
            .collect();
        let cell = |number: &u32| {
            index_of
                .get(number)
                .copied()
                .ok_or_else(|| Error("a cell got lost".into()))
        };
        let pieces = images
            .iter()
            .map(Shape::solids)
            .collect::<Result<Vec<_>>>()?;
        let of_solid = (numbered(&shape, &pieces)?.iter())
            .map(|numbers| numbers.iter().map(cell).collect())
            .collect::<Result<_>>()?;

        let skins = cells.iter().map(Shape::faces).collect::<Result<Vec<_>>>()?;
        let (mut distinct, mut known, mut faces) = (Vec::new(), FxHashMap::default(), Vec::new());
        for (skin, numbers) in skins.iter().zip(numbered(&shape, &skins)?) {
            let index = |(face, number): (&Shape, u32)| {
                *known.entry(number).or_insert_with(|| {
                    distinct.push(face.clone());
                    distinct.len() - 1
                })
            };
            faces.push(skin.iter().zip(numbers).map(index).collect());
        }

        let rims = distinct
            .iter()
            .map(Shape::edges)
            .collect::<Result<Vec<_>>>()?;
        let mut edges = std::collections::BTreeMap::<u32, Vec<usize>>::new();
        for (face, numbers) in numbered(&shape, &rims)?.into_iter().enumerate() {
            numbers
                .into_iter()
                .for_each(|edge| edges.entry(edge).or_default().push(face));
        }
        Ok(Self {
            shape,
            of_solid,
            faces,
            edges: edges.into_values().collect(),
        })
    }
}

/// In one call, since each has to number the whole.
fn numbered(whole: &Shape, lists: &[Vec<Shape>]) -> Result<Vec<Vec<u32>>> {
    let mut numbers = whole.subshape_numbers(&lists.concat())?.into_iter();
    Ok(lists
        .iter()
        .map(|list| numbers.by_ref().take(list.len()).collect())
        .collect())
}

impl Shape {
    /// All the shapes, cut wherever they meet, and for each of them its pieces.
    pub fn divided(shapes: &[Self], fuzz: f64, seconds: f64) -> Result<(Self, Vec<Self>)> {
        if let [only] = shapes {
            return Ok((only.clone(), shapes.to_vec()));
        }
        let division = ffi::divide(&as_members(shapes), fuzz, seconds)?;
        let images = division.images.into_iter().map(|image| Self(image.body));
        Ok((Self(division.shape), images.collect()))
    }

    pub fn shell_of(faces: &[Self]) -> Result<Self> {
        Ok(Self(ffi::shell_of(&as_members(faces))?))
    }

    /// The largest of the closed shells is its outside, and the others are cavities.
    pub fn solid_of(shells: Vec<Self>) -> Result<Self> {
        let sized = |shell: Self| Ok((shell.edge_bounds()?.diagonal(), Member { body: shell.0 }));
        let mut sized = shells.into_iter().map(sized).collect::<Result<Vec<_>>>()?;
        sized.sort_by(|a, b| b.0.total_cmp(&a.0));
        let shells: Vec<Member> = sized.into_iter().map(|(_, shell)| shell).collect();
        Ok(Self(exchange_ffi::solid_of(&shells)?))
    }
}
