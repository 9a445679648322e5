//! One distinct part, ready for queries in its own axes.

use glam::{DVec3, dvec3};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use parry3d_f64::query::{Ray, RayCast};

use super::facet::{Facet, Measure};
use super::segment::{Approach, Segment};
use geometry::model::Skin;

/// Rays that line up with nothing that an engineer draws. Two must agree, since one may graze an edge.
const RAYS: [DVec3; 3] = [
    dvec3(0.8191, 0.3127, 0.4809),
    dvec3(-0.3571, 0.8761, -0.3239),
    dvec3(0.2357, -0.4421, -0.8654),
];

pub struct Body {
    facets: Vec<Facet>,
    tree: Bvh,
}

impl Body {
    pub fn new(skin: &Skin, measure: Measure) -> Self {
        let facets = Facet::all_of(skin, measure);
        let boxes: Vec<Aabb> = facets.iter().map(Facet::bounds).collect();
        let tree = Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes);
        Self { facets, tree }
    }

    pub fn bounds(&self) -> Aabb {
        self.tree.root_aabb()
    }

    /// None unless it is nearer than `limit`.
    pub fn nearest(&self, segment: Segment, limit: f64) -> Option<Approach> {
        let (_, approach) = self.tree.find_best(
            limit,
            |node, _| segment.at_least_from(&node.aabb()),
            |facet, limit| self.facets[facet as usize].approach(segment, limit),
        )?;
        Some(approach)
    }

    /// Whether a point lies in the material of a solid.
    pub fn holds(&self, point: DVec3) -> bool {
        let is_inside = |direction: &&DVec3| self.winding(Ray::new(point, **direction)) > 0;
        RAYS.iter().filter(is_inside).count() >= 2
    }

    /// How many more times a ray leaves a solid than it enters one.
    fn winding(&self, ray: Ray) -> i32 {
        let near = (self.tree).leaves(|node| node.aabb().intersects_local_ray(&ray, f64::MAX));
        let crossing = |facet: &Facet| {
            let [a, b, c] = facet.corners.map(|corner| corner - ray.origin);
            let sense = a.cross(b).dot(c).signum();
            let sides = [a.cross(b), b.cross(c), c.cross(a)];
            let is_hit = sides.iter().all(|side| side.dot(ray.dir) * sense > 0.0);
            if is_hit { sense as i32 } else { 0 }
        };
        near.map(|facet| &self.facets[facet as usize])
            .filter(|facet| facet.bounds_a_solid)
            .map(crossing)
            .sum()
    }
}
