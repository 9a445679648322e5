//! Makes solids of loose faces, where they close.

use super::ffi::{Member, Topology};
use super::shape::as_members;
use super::{Result, Shape, exchange_ffi as ffi};

/// The widest gap that is closed: a share of the diagonal, and millimetres, so that the two sides
/// of sheet metal in a large model stay apart.
const GAP: (f64, f64) = (2e-4, 0.1);

pub struct Sewn {
    pub solids: Vec<Shape>,
    pub loose: Vec<Shape>,
    /// For each face that went in, what it became.
    pub images: Vec<Shape>,
}

/// Faces that cannot be sewn stay as they are.
pub fn sew(faces: &[Shape]) -> Result<Sewn> {
    let diagonal = Shape::compound(faces)?.edge_bounds()?.diagonal();
    let sewn = sew_within(faces, (GAP.0 * diagonal).min(GAP.1)).ok();
    Ok(sewn
        .filter(|sewn| !sewn.solids.is_empty())
        .unwrap_or_else(|| Sewn {
            solids: Vec::new(),
            loose: faces.to_vec(),
            images: faces.to_vec(),
        }))
}

fn sew_within(faces: &[Shape], tolerance: f64) -> Result<Sewn> {
    let shapes = |members: Vec<Member>| members.into_iter().map(|member| Shape(member.body));
    let ffi::Sewn { shape, images } = ffi::sewn(&as_members(faces), tolerance)?;
    let (whole, mut solids, mut closed) = (Shape(shape), Vec::new(), Vec::new());
    for shell in shapes(super::ffi::members(&whole.0, Topology::Shell, false)?) {
        if ffi::is_closed(&shell.0)? {
            let solid = Shape(ffi::solid_of(&as_members(&[shell]))?);
            // A face that the file holds twice closes up with itself, around nothing.
            if solid.volume()? > tolerance * solid.area()? {
                closed.extend(whole.subshape_numbers(&solid.faces()?)?);
                solids.push(solid);
            }
        }
    }
    closed.sort_unstable();
    let all = whole.faces()?;
    let numbered = whole.subshape_numbers(&all)?.into_iter().zip(all);
    let loose = numbered.filter(|(number, _)| closed.binary_search(number).is_err());
    Ok(Sewn {
        solids,
        loose: loose.map(|(_, face)| face).collect(),
        images: shapes(images).collect(),
    })
}
