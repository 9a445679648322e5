//! All the placed parts of a model, ready for queries in the model's axes.

use glam::{DAffine3, DVec3};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use rayon::prelude::*;

use super::body::Body;
use super::facet::Measure;
use super::segment::{Approach, Segment};
use geometry::model::{Bounds, Meshed, MeshedNode};

pub struct Obstacles<'a> {
    /// For each skin.
    bodies: Vec<Body>,
    places: Vec<Place<'a>>,
    /// Over `places`.
    tree: Bvh,
}

struct Place<'a> {
    node: &'a MeshedNode,
    body: usize,
    /// From the model's axes into the part's.
    inward: DAffine3,
}

#[derive(Clone, Copy)]
pub struct Hit<'a> {
    pub node: &'a MeshedNode,
    pub approach: Approach,
}

impl<'a> Obstacles<'a> {
    pub fn new(model: &'a Meshed, measure: Measure) -> Self {
        let skins = model.skins.par_iter();
        let bodies: Vec<Body> = skins.map(|skin| Body::new(skin, measure)).collect();
        let place = |node: &'a MeshedNode| {
            Some(Place {
                node,
                body: node.skin?,
                inward: node.world.inverse(),
            })
        };
        let places: Vec<Place> = model.nodes.iter().filter_map(place).collect();
        let around = |place: &Place| {
            let corners = bodies[place.body].bounds().vertices();
            let placed = Bounds::around(corners.map(|at| place.node.world.transform_point3(at)));
            Aabb::new(placed.min, placed.max)
        };
        let boxes: Vec<Aabb> = places.iter().map(around).collect();
        Self {
            tree: Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes),
            bodies,
            places,
        }
    }

    /// None unless it is nearer than `limit`.
    pub fn nearest(&self, segment: Segment, limit: f64) -> Option<Hit<'a>> {
        let (index, own) = self.tree.find_best(
            limit,
            |node, _| segment.at_least_from(&node.aabb()),
            |index, limit| {
                let place = &self.places[index as usize];
                self.bodies[place.body].nearest(segment.moved(place.inward), limit)
            },
        )?;
        let node = self.places[index as usize].node;
        let approach = Approach {
            distance: own.distance,
            on_segment: node.world.transform_point3(own.on_segment),
            on_surface: node.world.transform_point3(own.on_surface),
        };
        Some(Hit { node, approach })
    }

    /// A part in whose material a point lies.
    pub fn holding(&self, point: DVec3) -> Option<&'a MeshedNode> {
        let around = (self.tree).leaves(|node| node.aabb().contains_local_point(point));
        around
            .map(|index| &self.places[index as usize])
            .find(|place| self.bodies[place.body].holds(place.inward.transform_point3(point)))
            .map(|place| place.node)
    }
}
