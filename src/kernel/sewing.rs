//! Makes solids of loose faces, where they close.

use super::ffi::{Member, Topology};
use super::shape::as_members;
use super::{Result, Shape, exchange_ffi as ffi};

/// The gaps that are closed, as shares of the diagonal. The wider is tried only where the narrower
/// leaves faces loose, since it also swallows small ones.
const GAPS: [f64; 2] = [1e-5, 2e-4];

pub struct Sewn {
    pub solids: Vec<Shape>,
    pub loose: Vec<Shape>,
    /// For each face that went in, what it became.
    pub images: Vec<Shape>,
}

/// Faces that cannot be sewn stay as they are.
pub fn sew(faces: &[Shape]) -> Result<Sewn> {
    let mut best = Sewn {
        solids: Vec::new(),
        loose: faces.to_vec(),
        images: faces.to_vec(),
    };
    let diagonal = Shape::compound(faces)?.edge_bounds()?.diagonal();
    for gap in GAPS {
        if !best.loose.is_empty()
            && let Ok(sewn) = sew_within(faces, gap * diagonal)
            && !sewn.solids.is_empty()
            && (best.solids.is_empty() || sewn.loose.len() < best.loose.len())
        {
            best = sewn;
        }
    }
    Ok(best)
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
