//! A solid's boundary as numbered faces, edges and vertices, and solids built from edits of it.

use std::time::Duration;

use cxx::SharedPtr;
use glam::{DVec2, DVec3};

use super::boundary_ffi as ffi;
pub use super::boundary_ffi::{
    BoundaryData, Domain, EdgeData, EdgeForm, EdgeUse, FaceData, FaceForm, FacePlan, SolidPlan,
    Span,
};
use super::shape::as_members;
use super::{Error, Result, Shape, watchdog};
use geometry::model::{Meridian, Surface};

/// One solid. Its faces are numbered as [`Shape::faces`] lists them.
#[derive(Clone)]
pub struct Atlas(SharedPtr<ffi::Atlas>);

/// A solid that was made from another.
#[derive(Clone)]
pub struct Rebuilt {
    pub solid: Shape,
    /// For each face, the other solid's face that it came from.
    pub sources: Vec<usize>,
}

impl Atlas {
    pub fn new(solid: &Shape) -> Result<Self> {
        Ok(Self(ffi::atlas(&solid.0)?))
    }

    pub fn boundary(&self) -> Result<BoundaryData> {
        Ok(ffi::boundary(&self.0)?)
    }

    /// At even steps of the curve's parameter, both ends included.
    pub fn edge_samples(&self, edge: usize, segments: usize) -> Result<Vec<DVec3>> {
        Ok(ffi::edge_samples(&self.0, edge, segments)?
            .into_iter()
            .map(DVec3::from)
            .collect())
    }

    pub fn domain(&self, face: usize) -> Result<Domain> {
        Ok(ffi::domain(&self.0, face)?)
    }

    /// A point of a face's surface, and the derivatives by u and by v.
    pub fn surface_point(&self, face: usize, at: DVec2) -> Result<[DVec3; 3]> {
        let found = ffi::surface_point(&self.0, face, at.x, at.y)?;
        Ok([found.point, found.du, found.dv].map(DVec3::from))
    }

    pub fn face_area(&self, face: usize) -> Result<f64> {
        Ok(ffi::face_area(&self.0, face)?)
    }

    /// The signed volume between a face and a point.
    pub fn cone_volume(&self, face: usize, apex: DVec3) -> Result<f64> {
        Ok(ffi::cone_volume(&self.0, face, &apex.into())?)
    }

    /// The plan lists the faces shell by shell. The result is not checked.
    pub fn rebuild(&self, plan: &SolidPlan) -> Result<Rebuilt> {
        Ok(ffi::rebuild(&self.0, plan)?.into())
    }
}

impl FaceData {
    /// A plane's normal may point either way.
    pub fn surface(&self) -> Surface {
        let (origin, axis, radius) = (self.origin.into(), self.axis.into(), self.radius);
        let line = |slope| Surface::round(origin, axis, Meridian::Line { radius, slope });
        let circle = |major, minor| Surface::round(origin, axis, Meridian::Circle { major, minor });
        match self.form {
            FaceForm::Plane => Surface::Plane {
                origin,
                normal: axis,
            },
            FaceForm::Cylinder => line(0.0),
            FaceForm::Cone => line(self.second.tan()),
            FaceForm::Sphere => circle(0.0, radius),
            FaceForm::Torus => circle(radius, self.second),
            _ => Surface::Free,
        }
    }
}

impl Shape {
    /// The kernel's own removal of faces. It looks at the clock only between its steps, one of
    /// which can take minutes, so it works on a copy that can be abandoned.
    pub fn defeatured(&self, faces: &[usize], limit: Duration) -> Result<Rebuilt> {
        let (brep, faces) = (self.to_part()?.brep, faces.to_vec());
        let work = move || -> Result<_> {
            let copy = Self::from_brep(&brep)?;
            let result = ffi::defeature(&copy.0, &faces, limit.as_secs_f64())?;
            Ok((Self(result.solid).to_part()?.brep, result.sources))
        };
        let (brep, sources) =
            watchdog::within(limit, work).ok_or_else(|| Error("it ran out of time".into()))??;
        Ok(Rebuilt {
            solid: Self::from_brep(&brep)?,
            sources,
        })
    }

    /// With each of the solids `old` swapped for its match in `fresh`.
    pub fn with_solids_replaced(&self, old: &[Self], fresh: &[Self]) -> Result<Self> {
        Ok(Self(ffi::replaced(
            &self.0,
            &as_members(old),
            &as_members(fresh),
        )?))
    }

    /// The numbers by which tints know some of this shape's solids or faces; 0 for a stranger.
    pub fn subshape_numbers(&self, members: &[Self]) -> Result<Vec<u32>> {
        Ok(ffi::subshape_numbers(&self.0, &as_members(members))?)
    }
}

impl From<ffi::Rebuilt> for Rebuilt {
    fn from(rebuilt: ffi::Rebuilt) -> Self {
        Self {
            solid: Shape(rebuilt.solid),
            sources: rebuilt.sources,
        }
    }
}
