//! Oriented planes.

use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

/// The points where `normal · point = offset`. `normal` has unit length.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Plane {
    pub normal: DVec3,
    pub offset: f64,
}

impl Plane {
    pub fn through(point: DVec3, normal: DVec3) -> Self {
        Self {
            normal,
            offset: normal.dot(point),
        }
    }

    /// Positive on the side that the normal points to.
    #[inline]
    pub fn height(&self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.offset
    }

    pub fn flipped(self) -> Self {
        Self {
            normal: -self.normal,
            offset: -self.offset,
        }
    }

    pub fn moved(self, motion: DAffine3) -> Self {
        Self::through(
            motion.transform_point3(self.normal * self.offset),
            motion.transform_vector3(self.normal),
        )
    }
}
