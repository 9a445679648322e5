//! A B-rep shape in this process.

use std::sync::Arc;

use cxx::SharedPtr;
use glam::{DAffine3, DMat3, DVec3};
use serde_bytes::ByteBuf;

use super::Result;
use super::ffi::{self, Member, Motion, Topology, Xyz};
use geometry::model::{Bounds, Brep, Mass, Part};

/// Points on each curved edge for a part's rough bounds.
const EDGE_SAMPLES: u32 = 8;

/// Clones share their geometry.
#[derive(Clone)]
pub struct Shape(pub(super) SharedPtr<ffi::Body>);

impl Shape {
    pub fn from_brep(brep: &Brep) -> Result<Self> {
        if let Some(mesh) = brep.mesh() {
            return Self::faceted(&mesh);
        }
        if brep.is_step() {
            return super::step::shape_of(&brep.0);
        }
        Ok(Self(ffi::from_bytes(&brep.0)?))
    }

    pub fn to_part(&self) -> Result<Part> {
        Ok(Part {
            brep: Brep(Arc::new(ByteBuf::from(ffi::to_bytes(&self.0)?))),
            tints: Vec::new(),
            faces: self.faces()?.len() as u64,
            solids: self.solids()?.len() as u64,
            bounds: self.edge_bounds()?,
            excerpt: None,
            needs_pcurves: false,
            history: None,
            missing: None,
            uncertainty: 0.0,
        })
    }

    /// The shapes side by side, not united; a single one stays as it is.
    pub fn compound(shapes: &[Self]) -> Result<Self> {
        match shapes {
            [only] => Ok(only.clone()),
            _ => Ok(Self(ffi::compound(&as_members(shapes))?)),
        }
    }

    /// A rigidly moved copy.
    pub fn moved(&self, motion: DAffine3) -> Result<Self> {
        Ok(Self(ffi::moved(&self.0, &motion.into())?))
    }

    pub fn solids(&self) -> Result<Vec<Self>> {
        self.members(Topology::Solid, false)
    }

    pub fn faces(&self) -> Result<Vec<Self>> {
        self.members(Topology::Face, false)
    }

    /// An edge comes up once for each time that a face runs along it.
    pub fn edges(&self) -> Result<Vec<Self>> {
        self.members(Topology::Edge, false)
    }

    pub fn shells(&self) -> Result<Vec<Self>> {
        self.members(Topology::Shell, false)
    }

    /// The shells that bound no solid.
    pub fn loose_shells(&self) -> Result<Vec<Self>> {
        self.members(Topology::Shell, true)
    }

    /// The faces that bound no solid.
    pub fn loose_faces(&self) -> Result<Vec<Self>> {
        self.members(Topology::Face, true)
    }

    /// The solids alone, each with its closed cavities filled.
    pub fn filled_solids(&self) -> Result<Vec<Self>> {
        let fill = |solid: Self| match solid.members(Topology::Shell, false)?.len() {
            1 => Ok(solid),
            _ => Ok(Self(ffi::without_voids(&solid.0)?)),
        };
        self.solids()?.into_iter().map(fill).collect()
    }

    /// A check that itself fails counts as a no.
    pub fn is_valid(&self) -> bool {
        ffi::is_valid(&self.0).unwrap_or(false)
    }

    /// Around points on the edges; curved faces may bulge beyond it.
    pub fn edge_bounds(&self) -> Result<Bounds> {
        Ok(Bounds::around(self.edge_points(EDGE_SAMPLES)?))
    }

    /// The ends of each straight edge, and points that cut each other one into so many steps.
    pub fn edge_points(&self, steps: u32) -> Result<Vec<DVec3>> {
        Ok(ffi::edge_points(&self.0, steps)?
            .into_iter()
            .map(DVec3::from)
            .collect())
    }

    /// Sure to hold the shape, but loose around splines.
    pub fn outer_bounds(&self) -> Result<Bounds> {
        Ok(Bounds::around(
            ffi::outer_bounds(&self.0)?.into_iter().map(DVec3::from),
        ))
    }

    /// Whether each point lies in a solid, or within `tolerance` of one. Exact, but slow.
    pub fn holds(&self, points: &[DVec3], tolerance: f64) -> bool {
        let solids = self.solids().unwrap_or_default();
        let is_held = |&point: &DVec3| {
            solids.iter().any(|solid| {
                ffi::distance(&solid.0, &point.into()).is_ok_and(|distance| distance <= tolerance)
            })
        };
        points.iter().all(is_held)
    }

    pub fn area(&self) -> Result<f64> {
        Ok(ffi::area(&self.0)?)
    }

    /// Of the solids; negative for one that is inside out.
    pub fn volume(&self) -> Result<f64> {
        self.solids()?
            .iter()
            .map(|solid| Ok(ffi::mass(&solid.0)?.volume))
            .sum()
    }

    /// Of one solid at a density of 1, whichever side is out. It costs no more than its volume.
    pub fn mass(&self) -> Result<Mass> {
        let data = ffi::mass(&self.0)?;
        let mass = Mass {
            amount: data.volume,
            centre: data.centre.into(),
            inertia: DMat3::from_cols_array(&data.inertia),
        };
        Ok(mass.times(data.volume.signum()))
    }

    fn members(&self, kind: Topology, outside_solids: bool) -> Result<Vec<Self>> {
        let members = ffi::members(&self.0, kind, outside_solids)?;
        Ok(members
            .into_iter()
            .map(|member| Self(member.body))
            .collect())
    }
}

pub(super) fn as_members(shapes: &[Shape]) -> Vec<Member> {
    shapes
        .iter()
        .map(|shape| Member {
            body: shape.0.clone(),
        })
        .collect()
}

impl From<Xyz> for DVec3 {
    fn from(Xyz { x, y, z }: Xyz) -> Self {
        Self { x, y, z }
    }
}

impl From<DVec3> for Xyz {
    fn from(DVec3 { x, y, z }: DVec3) -> Self {
        Self { x, y, z }
    }
}

impl From<DAffine3> for Motion {
    fn from(motion: DAffine3) -> Self {
        Self {
            origin: motion.translation.into(),
            x: motion.matrix3.x_axis.into(),
            z: motion.matrix3.z_axis.into(),
        }
    }
}

impl From<Motion> for DAffine3 {
    fn from(motion: Motion) -> Self {
        let (x, z) = (DVec3::from(motion.x), DVec3::from(motion.z));
        Self::from_cols(x, z.cross(x), z, motion.origin.into())
    }
}
