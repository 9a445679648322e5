//! One distinct part, ready for queries in its own axes.

use glam::{DVec3, dvec3};

use super::facet::{Facet, Measure};
use super::segment::{Approach, Segment};
use geometry::model::{Bounds, Skin};
use geometry::{BoxTree, Ray};

/// Rays that line up with nothing that an engineer draws. Two must agree, since one may graze an edge.
const RAYS: [DVec3; 3] = [
    dvec3(0.8191, 0.3127, 0.4809),
    dvec3(-0.3571, 0.8761, -0.3239),
    dvec3(0.2357, -0.4421, -0.8654),
];

pub struct Body {
    facets: Vec<Facet>,
    tree: BoxTree,
}

impl Body {
    pub fn new(skin: &Skin, measure: Measure) -> Self {
        let facets = Facet::all_of(skin, measure);
        let tree = BoxTree::new(facets.iter().map(Facet::bounds));
        Self { facets, tree }
    }

    pub fn bounds(&self) -> Bounds {
        self.tree.bounds()
    }

    /// None unless it is nearer than `limit`.
    pub fn nearest(&self, segment: Segment, limit: f64) -> Option<Approach> {
        let at_least = |bounds| segment.at_least_from(bounds);
        let (_, approach) = self.tree.nearest(limit, at_least, |facet, limit| {
            let approach = self.facets[facet].approach(segment, limit)?;
            Some((approach.distance, approach))
        })?;
        Some(approach)
    }

    /// Whether a point lies in the material of a solid.
    pub fn holds(&self, from: DVec3) -> bool {
        let is_inside = |&towards: &DVec3| self.winding(Ray { from, towards }) > 0;
        RAYS.into_iter().filter(is_inside).count() >= 2
    }

    /// How many more times a ray leaves a solid than it enters one.
    fn winding(&self, ray: Ray) -> i32 {
        let crossing = |facet: &Facet| {
            let [a, b, c] = facet.corners.map(|corner| corner - ray.from);
            let sense = a.cross(b).dot(c).signum();
            let sides = [a.cross(b), b.cross(c), c.cross(a)];
            let is_hit = sides.iter().all(|side| side.dot(ray.towards) * sense > 0.0);
            if is_hit { sense as i32 } else { 0 }
        };
        (self.tree.along(ray).map(|facet| &self.facets[facet]))
            .filter(|facet| facet.bounds_a_solid)
            .map(crossing)
            .sum()
    }
}
