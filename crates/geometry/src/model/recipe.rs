//! How to build a solid, as plain data that the kernel evaluates.

use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use super::Sketch;

/// Each `frame` is a rigid motion from the sketch's axes into the solid's.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub enum Recipe {
    /// The sketch lies in the frame's xy plane, and is swept along z from `from` up to `to`.
    Extrude {
        frame: DAffine3,
        sketch: Sketch,
        from: f64,
        to: f64,
    },
    /// The sketch lies at y ≥ 0, and is swept once round the frame's x axis.
    Revolve {
        frame: DAffine3,
        sketch: Sketch,
    },
    /// A B-spline skin (see [`crate::spline`]) with flat ends. Each row of poles has
    /// one z in the frame, and ends with the pole that it starts with.
    Loft {
        frame: DAffine3,
        rows: Vec<Vec<DVec3>>,
    },
    /// Flat faces that close.
    Polyhedron(Vec<Vec<DVec3>>),
    Intersect(Vec<Recipe>),
    Unite(Vec<Recipe>),
    /// The first, less all the others.
    Subtract(Vec<Recipe>),
}

impl Recipe {
    pub fn cuboid(min: DVec3, max: DVec3) -> Self {
        Self::Extrude {
            frame: DAffine3::IDENTITY,
            sketch: Sketch::rectangle(min.truncate(), max.truncate()),
            from: min.z,
            to: max.z,
        }
    }

    pub fn cylinder(from: DVec3, to: DVec3, radius: f64) -> Self {
        let z = (to - from).normalize();
        let (x, y) = z.any_orthonormal_pair();
        Self::Extrude {
            frame: DAffine3::from_cols(x, y, z, from),
            sketch: Sketch::disc(glam::DVec2::ZERO, radius),
            from: 0.0,
            to: from.distance(to),
        }
    }

    pub fn moved(mut self, motion: DAffine3) -> Self {
        self.apply(motion);
        self
    }

    fn apply(&mut self, motion: DAffine3) {
        match self {
            Self::Extrude { frame, .. }
            | Self::Revolve { frame, .. }
            | Self::Loft { frame, .. } => {
                *frame = motion * *frame;
            }
            Self::Polyhedron(faces) => {
                for corner in faces.iter_mut().flatten() {
                    *corner = motion.transform_point3(*corner);
                }
            }
            Self::Intersect(members) | Self::Unite(members) | Self::Subtract(members) => {
                members.iter_mut().for_each(|member| member.apply(motion));
            }
        }
    }
}
