//! What is known of the space around a part, in the axes of any of its cells.

use std::sync::Arc;

use glam::{DMat3, DVec3};

use super::nearness::Nearness;
use super::options::Scales;
use super::reach::BallReach;
use super::tubes::Tube;
use geometry::model::Mesh;

#[derive(Clone)]
pub struct Surroundings {
    fields: Arc<(BallReach, Nearness)>,
    /// They are drilled at the end, so no body pays for filling them.
    bores: Arc<[Tube]>,
    /// From the cell's axes into the part's.
    turn: DMat3,
}

impl Surroundings {
    pub fn new(body: &Mesh, scales: &Scales) -> Self {
        let fields = rayon::join(
            || BallReach::new(body, scales),
            || Nearness::new(body, scales),
        );
        Self {
            fields: Arc::new(fields),
            bores: Arc::default(),
            turn: DMat3::IDENTITY,
        }
    }

    /// As seen in other `axes`.
    pub fn turned(&self, axes: DMat3) -> Self {
        Self {
            turn: self.turn * axes,
            ..self.clone()
        }
    }

    pub fn drilled(&self, bores: &[Tube]) -> Self {
        Self {
            bores: bores.into(),
            ..self.clone()
        }
    }

    /// What a unit of volume at this point is worth, unless it lies in the material.
    pub fn worth(&self, point: DVec3) -> f64 {
        let point = self.turn * point;
        match self.bores.iter().any(|bore| bore.holds(point, 0.0)) {
            true => 0.0,
            false => self.fields.0.worth(point),
        }
    }

    /// Whether a cable's centre could lie here.
    pub fn is_open(&self, point: DVec3) -> bool {
        self.fields.0.is_open(self.turn * point)
    }

    /// An obstacle spoils the open space this far around it, however thin it is.
    pub fn halo(&self) -> f64 {
        self.fields.0.halo()
    }

    /// From the part's surface to the point.
    pub fn gap(&self, point: DVec3) -> DVec3 {
        let point = self.turn * point;
        self.turn.transpose() * (point - self.fields.1.nearest(point))
    }

    pub fn in_part(&self, point: DVec3) -> DVec3 {
        self.turn * point
    }

    pub fn voxel(&self) -> f64 {
        self.fields.1.voxel()
    }
}
