//! Edges, and the two ways along each.

use std::rc::Rc;

use glam::DVec3;

use super::Curve;
use geometry::model::Bounds;

/// An edge as one of its two faces runs along it: seen from outside, the face is on the left.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Coedge {
    pub edge: usize,
    pub forward: bool,
}

#[derive(Clone)]
pub struct Edge {
    pub curve: Curve,
    /// Vertices.
    pub ends: [usize; 2],
    /// On its left and on its right.
    pub faces: [usize; 2],
    /// An odd number of them, at even steps, from one end to the other.
    pub points: Rc<[DVec3]>,
    pub bounds: Bounds,
    pub length: f64,
    /// Those of the two faces, halfway along.
    pub normals: [DVec3; 2],
    /// Whether it parts two faces, unlike a seam, a pole or an edge that an edit has left over.
    pub live: bool,
}

impl Coedge {
    pub fn twin(self) -> Self {
        Self {
            forward: !self.forward,
            ..self
        }
    }

    /// Its index into the pairs that its edge holds.
    pub fn side(self) -> usize {
        usize::from(!self.forward)
    }
}

impl Edge {
    pub fn new(
        curve: Curve,
        ends: [usize; 2],
        faces: [usize; 2],
        points: Vec<DVec3>,
        normals: [DVec3; 2],
    ) -> Self {
        let bounds = Bounds::around(points.iter().copied());
        let length = points
            .windows(2)
            .map(|pair| pair[0].distance(pair[1]))
            .sum();
        Self {
            curve,
            ends,
            faces,
            points: points.into(),
            bounds,
            length,
            normals,
            live: false,
        }
    }

    pub fn middle(&self) -> DVec3 {
        self.points[self.points.len() / 2]
    }

    /// Halfway along.
    pub fn tangent(&self) -> DVec3 {
        let half = self.points.len() / 2;
        (self.points[half + 1] - self.points[half - 1]).normalize_or_zero()
    }

    /// The angle between its faces' normals: positive if it is convex, negative if concave.
    pub fn bend(&self) -> f64 {
        let [left, right] = self.normals;
        left.cross(right).dot(self.tangent()).atan2(left.dot(right))
    }

    pub fn nearest(&self, point: DVec3) -> DVec3 {
        let feet = self.points.windows(2).map(|pair| {
            let along = pair[1] - pair[0];
            pair[0]
                + along
                    * (along.dot(point - pair[0]) / along.length_squared().max(f64::MIN_POSITIVE))
                        .clamp(0.0, 1.0)
        });
        feet.min_by(|a, b| {
            a.distance_squared(point)
                .total_cmp(&b.distance_squared(point))
        })
        .unwrap_or(point)
    }
}
