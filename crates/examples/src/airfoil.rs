//! The NACA 2418 section (Abbott and von Doenhoff, "Theory of Wing Sections", 6.4).

use glam::{DVec2, dvec2};

const CAMBER: f64 = 0.02;
const CAMBER_PEAK: f64 = 0.4;
const THICKNESS: f64 = 0.18;

/// The nose is at the origin, and x runs aft. A `share` is a share of the chord.
#[derive(Clone, Copy)]
pub struct Airfoil {
    pub chord: f64,
}

impl Airfoil {
    pub fn middle(self, share: f64) -> DVec2 {
        let reach = if share < CAMBER_PEAK {
            CAMBER_PEAK
        } else {
            1.0 - CAMBER_PEAK
        };
        self.chord
            * dvec2(
                share,
                CAMBER * (1.0 - ((share - CAMBER_PEAK) / reach).powi(2)),
            )
    }

    pub fn half_depth(self, share: f64) -> f64 {
        let polynomial = share * (-0.126 + share * (-0.3516 + share * (0.2843 - 0.1015 * share)));
        5.0 * THICKNESS * self.chord * (0.2969 * share.sqrt() + polynomial)
    }

    /// Counter-clockwise, from the top at `last` round the nose, where the points crowd, to the bottom.
    pub fn contour(self, last: f64, per_side: i32) -> Vec<DVec2> {
        let point = |step: i32| {
            let share = last * (f64::from(step) / f64::from(per_side)).powi(2);
            self.middle(share) - DVec2::Y * f64::from(step.signum()) * self.half_depth(share)
        };
        (-per_side..=per_side).map(point).collect()
    }
}
