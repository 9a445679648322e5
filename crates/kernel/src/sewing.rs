//! Makes solids of loose faces, where they close.

use super::ffi::{Member, Topology};
use super::shape::as_members;
use super::{Result, Shape, exchange_ffi as ffi};
use geometry::model::Bounds;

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
        solids: hollowed(solids, tolerance)?,
        loose: loose.map(|(_, face)| face).collect(),
        images: shapes(images).collect(),
    })
}

/// Makes a cavity of each solid that lies wholly in the material of another.
fn hollowed(solids: Vec<Shape>, tolerance: f64) -> Result<Vec<Shape>> {
    const SAMPLES: usize = 8;
    const SECONDS: f64 = 5.0;
    let bounds: Vec<Bounds> = solids
        .iter()
        .map(Shape::edge_bounds)
        .collect::<Result<_>>()?;
    let mut largest_first = Vec::from_iter(0..solids.len());
    largest_first.sort_by(|&a, &b| bounds[b].diagonal().total_cmp(&bounds[a].diagonal()));
    let mut kept: Vec<(usize, Shape)> = Vec::new();
    for index in largest_first {
        let (solid, points) = (&solids[index], solids[index].edge_points(4)?);
        let points = Vec::from_iter(points.iter().copied().step_by(1 + points.len() / SAMPLES));
        let is_around = |(other, body): &&mut (usize, Shape)| {
            let mut corners = bounds[index].grown(tolerance).corners();
            corners.all(|corner| bounds[*other].contains(corner))
                && body.holds(&points, tolerance)
                && body
                    .section(solid, SECONDS)
                    .is_ok_and(|edges| edges.is_empty())
        };
        match kept.iter_mut().find(is_around) {
            Some((_, body)) => {
                let shells = [body.shells()?, solid.shells()?].concat();
                *body = Shape(ffi::solid_of(&as_members(&shells))?);
            }
            None => kept.push((index, solid.clone())),
        }
    }
    kept.sort_by_key(|(index, _)| *index);
    Ok(kept.into_iter().map(|(_, body)| body).collect())
}
