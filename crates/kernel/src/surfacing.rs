//! Curves and sheets.

use glam::{DMat3, DVec3};

use super::evaluate::polygons;
use super::ffi::Xyz;
use super::shape::as_members;
use super::{Result, Shape, exchange_ffi, surfacing_ffi as ffi};
use geometry::model::Mass;

impl Shape {
    /// A line through two points, an arc through three, or else a spline.
    pub fn curve_through(points: &[DVec3]) -> Result<Self> {
        Ok(Self(ffi::curve_through(&bridged(points))?))
    }

    pub fn wire_of(edges: &[Self]) -> Result<Self> {
        Ok(Self(ffi::wire_of(&as_members(edges))?))
    }

    pub fn flat_face(corners: &[DVec3]) -> Result<Self> {
        Ok(Self(ffi::flat_face(&bridged(corners))?))
    }

    /// A spline face through a grid of points.
    pub fn face_through(rows: &[Vec<DVec3>]) -> Result<Self> {
        Ok(Self(ffi::face_through(&polygons(rows))?))
    }

    /// The face that this edge sweeps as it turns about an axis.
    pub fn turned(&self, origin: DVec3, axis: DVec3, angle: f64) -> Result<Self> {
        Ok(Self(ffi::turned(
            &self.0,
            &origin.into(),
            &axis.into(),
            angle,
        )?))
    }

    /// What an edge or a face sweeps as it moves in a straight line.
    pub fn pushed(&self, by: DVec3) -> Result<Self> {
        Ok(Self(ffi::pushed(&self.0, &by.into())?))
    }

    /// This face, moved along its normal at every point.
    pub fn offset(&self, distance: f64) -> Result<Self> {
        Ok(Self(ffi::offset(&self.0, distance)?))
    }

    /// The solid between this face and its [offset](Self::offset).
    pub fn thickened(&self, distance: f64) -> Result<Self> {
        Self::solid_of(Self(ffi::thickened(&self.0, distance)?).shells()?)
    }

    /// The edges along which this face meets another shape.
    pub fn section(&self, other: &Self, seconds: f64) -> Result<Vec<Self>> {
        Self(ffi::section(&self.0, &other.0, seconds)?).edges()
    }

    /// The pieces into which edges that lie on this face cut it.
    pub fn cut_along(&self, edges: &[Self], fuzz: f64, seconds: f64) -> Result<Vec<Self>> {
        let (_, images) =
            Self::divided(&[std::slice::from_ref(self), edges].concat(), fuzz, seconds)?;
        images[0].faces()?.iter().map(Self::without_slits).collect()
    }

    /// Without the faces, edges and vertices that lie inside it and bound nothing.
    pub fn without_slits(&self) -> Result<Self> {
        Ok(Self(ffi::without_slits(&self.0)?))
    }

    /// The open or closed shells that faces make where their edges are within `tolerance`.
    pub fn sheets(faces: &[Self], tolerance: f64) -> Result<Vec<Self>> {
        let sewn = Self(exchange_ffi::sewn(&as_members(faces), tolerance)?.shape);
        let (mut sheets, all) = (sewn.shells()?, sewn.faces()?);
        let joined = sheets.iter().map(Self::faces).collect::<Result<Vec<_>>>()?;
        let joined = sewn.subshape_numbers(&joined.concat())?;
        for (number, face) in sewn.subshape_numbers(&all)?.into_iter().zip(all) {
            if !joined.contains(&number) {
                sheets.push(Self::shell_of(&[face])?);
            }
        }
        Ok(sheets)
    }

    /// The solid within this shell, with a flat lid on each of its openings.
    pub fn plugged(&self, tolerance: f64) -> Result<Self> {
        let lids = Self(ffi::lids(&self.0, tolerance)?).faces()?;
        match &Self::sheets(&[self.faces()?, lids].concat(), tolerance)?[..] {
            [shell] if exchange_ffi::is_closed(&shell.0)? => Self::solid_of(vec![shell.clone()]),
            _ => Err(super::Error("lids do not close the shell".into())),
        }
    }

    /// The edges that bound no face.
    pub fn free_edges(&self) -> Result<Vec<Self>> {
        let members = exchange_ffi::free_edges(&self.0)?.into_iter();
        Ok(members.map(|member| Self(member.body)).collect())
    }

    /// Of its edges.
    pub fn length(&self) -> Result<f64> {
        Ok(ffi::length(&self.0)?)
    }

    /// Of its faces, as if each mm² weighed 1.
    pub fn spread(&self) -> Result<Mass> {
        let data = ffi::spread(&self.0)?;
        Ok(Mass {
            amount: data.volume,
            centre: data.centre.into(),
            inertia: DMat3::from_cols_array(&data.inertia),
        })
    }
}

fn bridged(points: &[DVec3]) -> Vec<Xyz> {
    points.iter().map(|&point| point.into()).collect()
}
