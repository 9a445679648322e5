//! Axis-aligned boxes.

use glam::{BVec3, DAffine3, DVec3};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self {
        min: DVec3::INFINITY,
        max: DVec3::NEG_INFINITY,
    };

    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| Self {
            min: bounds.min.min(point),
            max: bounds.max.max(point),
        })
    }

    pub fn is_empty(&self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    pub fn size(&self) -> DVec3 {
        (self.max - self.min).max(DVec3::ZERO)
    }

    pub fn centre(&self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    pub fn diagonal(&self) -> f64 {
        self.size().length()
    }

    pub fn volume(&self) -> f64 {
        self.size().element_product()
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self {
            min: self.min - margin,
            max: self.max + margin,
        }
    }

    /// The box around this one in another place.
    pub fn moved(self, motion: DAffine3) -> Self {
        Self::around(self.corners().map(|corner| motion.transform_point3(corner)))
    }

    pub fn contains(&self, point: DVec3) -> bool {
        (point.cmpge(self.min) & point.cmple(self.max)).all()
    }

    /// Zero inside.
    #[inline]
    pub fn distance_to(&self, point: DVec3) -> f64 {
        let beyond = (self.min - point).max(point - self.max);
        beyond.max(DVec3::ZERO).length()
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        (other.max.cmpge(self.min) & other.min.cmple(self.max)).all()
    }

    /// The eight corners; none of an empty box.
    pub fn corners(self) -> impl Iterator<Item = DVec3> {
        let count = if self.is_empty() { 0 } else { 8 };
        (0..count).map(move |bits| {
            let high = BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0);
            DVec3::select(high, self.max, self.min)
        })
    }
}
