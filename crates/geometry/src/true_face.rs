//! Faces as triangles that know how far the true surface may lie from them, and can be halved.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};
use serde::{Deserialize, Serialize};

use crate::flat;
use crate::model::Mesh;

pub trait TrueSurface: Send + Sync {
    fn point(&self, uv: DVec2) -> DVec3;

    /// Holds everywhere between two corners of the parameters.
    fn bend(&self, low: DVec2, high: DVec2) -> Bend;

    /// For u and for v, so many values between two corners that a surface of its kind which agrees
    /// with it on their grid is the same surface there.
    fn telling_grid(&self, low: DVec2, high: DVec2) -> [Vec<f64>; 2];
}

/// Bounds on how a surface bends (Filip, Magedson and Markot, 1986).
#[derive(Clone, Copy, Debug, Default)]
pub struct Bend {
    /// The most that its second derivatives can be: by u twice, by u and v, and by v twice.
    pub second: DVec3,
    /// The distance that its creases add, for each unit of u and of v.
    pub creases: DVec2,
    /// The distance that stays however small a triangle is.
    pub least: f64,
}

/// One face as its part's ordinary mesh has it.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct RoughFace {
    /// None if the mesh has no triangles of a known error for it.
    pub patch: Option<usize>,
    /// No point of the face is farther from those triangles.
    pub error: f64,
    /// None if there is nothing finer to be had.
    pub id: Option<FaceId>,
    /// Where the face and its triangles are known to lie between two planes, with no error that way.
    pub slab: Option<Slab>,
}

/// The points whose height along a unit vector is between two values.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Slab {
    pub up: DVec3,
    pub low: f64,
    pub high: f64,
}

/// A face in the STEP text of its part: the number of its body, and its own among that body's faces.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Hash, Ord, PartialEq, PartialOrd, Serialize)]
pub struct FaceId(pub u32, pub u32);

#[derive(Clone, Default)]
pub struct TrueFace {
    /// None where the facets are the face itself, as in a mesh file.
    pub surface: Option<Arc<dyn TrueSurface>>,
    /// Counter-clockwise, seen from outside the material.
    pub facets: Vec<Facet>,
    /// Whether the facets cover more than the face, so that they can show it to be inside, but not outside.
    pub is_loose: bool,
    /// The chords of its edges, without seams.
    pub edges: Vec<[DVec3; 2]>,
    pub area: f64,
    /// The solid of its part that it bounds.
    pub solid: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Facet {
    pub uv: [DVec2; 3],
    /// On the surface.
    pub corners: [DVec3; 3],
    /// The same, but on the face's edges where it has them, so that neighbouring faces meet.
    pub sewn: [DVec3; 3],
    /// For each side, from its corner to the next: how far an edge of the face may lie from it.
    pub edges: [Option<f64>; 3],
}

/// A facet cut in two.
pub struct Halves {
    pub facets: [Facet; 2],
    /// Sewn corners that close the crack towards a neighbour that has not been cut.
    pub lid: [DVec3; 3],
    /// The side that was cut, and for one on an edge, how far that may lie from the lid.
    pub side: ([DVec2; 2], Option<f64>),
}

impl RoughFace {
    /// For a mesh that cannot be bettered.
    pub fn of_patches(mesh: &Mesh, error: f64) -> Vec<Self> {
        let face = |patch: usize| Self {
            patch: Some(patch),
            error,
            id: None,
            slab: None,
        };
        (0..mesh.patches.len()).map(face).collect()
    }

    /// None unless all have triangles of a known error.
    pub fn worst_error(faces: &[Self]) -> Option<f64> {
        let errors = faces.iter().map(|face| face.patch.map(|_| face.error));
        errors.reduce(|a, b| Some(a?.max(b?)))?
    }
}

impl Slab {
    pub fn moved(self, motion: DAffine3) -> Self {
        let up = motion.transform_vector3(self.up);
        let rise = up.dot(motion.translation);
        Self {
            up,
            low: self.low + rise,
            high: self.high + rise,
        }
    }

    /// Whether a triangle stays farther from it than `margin`.
    #[inline]
    pub fn is_apart_from(&self, [a, b, c]: &[DVec3; 3], margin: f64) -> bool {
        let heights = DVec3::new(self.up.dot(*a), self.up.dot(*b), self.up.dot(*c));
        heights.min_element() > self.high + margin || heights.max_element() < self.low - margin
    }
}

impl Bend {
    /// How far the surface may lie from a triangle whose corners are on it, and span so much of u and v.
    pub fn stray(&self, span: DVec2) -> f64 {
        let squares = DVec3::new(span.x * span.x, 2.0 * span.x * span.y, span.y * span.y);
        self.second.dot(squares) / 8.0 + self.creases.dot(span) + self.least
    }
}

impl Facet {
    pub fn flat(corners: [DVec3; 3]) -> Self {
        Self {
            corners,
            sewn: corners,
            ..Self::default()
        }
    }

    /// The surface's bend over the facet, and how far that lets it stray.
    pub fn bend(&self, surface: &dyn TrueSurface) -> (Bend, f64) {
        let (low, high) = flat::extent(self.uv);
        let bend = surface.bend(low, high);
        (bend, bend.stray(high - low))
    }

    /// How far the face's edges may lie from it.
    pub fn edge_error(&self) -> f64 {
        self.edges.into_iter().flatten().fold(0.0, f64::max)
    }

    /// How far the file's edges lie off the surface, at the corners.
    pub fn gap(&self) -> f64 {
        let gaps = (0..3).map(|at| self.corners[at].distance(self.sewn[at]));
        gaps.fold(0.0, f64::max)
    }

    /// Cut through the side that strays the most.
    pub fn halves(&self, surface: &dyn TrueSurface, bend: &Bend) -> Halves {
        let strays = [0, 1, 2].map(|at| bend.stray((self.uv[at] - self.uv[(at + 1) % 3]).abs()));
        let side = DVec3::from(strays).max_position();
        let (next, opposite) = ((side + 1) % 3, (side + 2) % 3);
        let uv = self.uv[side].midpoint(self.uv[next]);
        let middle = surface.point(uv);
        let off_side = distance_to_chord(middle, [self.corners[side], self.corners[next]]);
        let edge = self.edges[side].map(|error| error + off_side);
        let half = |moved: usize, inner: usize| {
            let mut half = *self;
            (half.uv[moved], half.corners[moved], half.sewn[moved]) = (uv, middle, middle);
            (half.edges[side], half.edges[inner]) = (edge, None);
            half
        };
        Halves {
            facets: [half(next, next), half(side, opposite)],
            lid: [self.sewn[side], self.sewn[next], middle],
            side: ([self.uv[side], self.uv[next]], edge),
        }
    }
}

pub fn distance_to_chord(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    let share = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    point.distance(from.lerp(to, share.clamp(0.0, 1.0)))
}
