//! The integrals over a volume from which its centre and its inertia follow.

use std::ops::AddAssign;

use glam::{DAffine3, DMat3, DVec3};

/// Of 1, of the position, and of the position's outer product with itself. Unlike a centre and an
/// inertia they simply add up, also where a volume is negative.
#[derive(Clone, Copy, Debug)]
pub struct Moments {
    pub volume: f64,
    pub first: DVec3,
    pub second: DMat3,
}

impl Moments {
    /// Of the thin cone from the origin to a small piece of surface. `piece` is its normal, as long as its area.
    pub fn of_cone(point: DVec3, piece: DVec3) -> Self {
        let prism = point.dot(piece);
        Self {
            volume: prism / 3.0,
            first: point * (prism / 4.0),
            second: outer(point, point * (prism / 5.0)),
        }
    }

    pub fn negated(self) -> Self {
        Self {
            volume: -self.volume,
            first: -self.first,
            second: -self.second,
        }
    }

    /// `motion` is rigid.
    pub fn moved(self, motion: DAffine3) -> Self {
        let (turn, shift) = (motion.matrix3, motion.translation);
        let turned = turn * self.first;
        let first = turned + shift * self.volume;
        Self {
            volume: self.volume,
            first,
            second: turn * self.second * turn.transpose()
                + outer(turned, shift)
                + outer(shift, first),
        }
    }
}

fn outer(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}

impl Default for Moments {
    fn default() -> Self {
        Self::of_cone(DVec3::ZERO, DVec3::ZERO)
    }
}

impl AddAssign for Moments {
    fn add_assign(&mut self, other: Self) {
        self.volume += other.volume;
        self.first += other.first;
        self.second += other.second;
    }
}
