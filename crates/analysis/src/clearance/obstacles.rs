//! All the placed parts of a model, ready for queries in the model's axes.

use std::hash::{DefaultHasher, Hash, Hasher};

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::body::Body;
use super::facet::Measure;
use super::segment::{Approach, Segment};
use geometry::BoxTree;
use geometry::model::{Bounds, Meshed, MeshedNode};

/// Placements that agree to a millionth, in millimetres and in their axes, are the same.
const STEPS: f64 = 1e6;

pub struct Obstacles<'a> {
    /// For each skin.
    bodies: Vec<Body>,
    places: Vec<Place<'a>>,
    /// Over `places`.
    tree: BoxTree,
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
                body: node
                    .skin
                    .filter(|&body| !bodies[body].bounds().is_empty())?,
                inward: node.world.inverse(),
            })
        };
        let places: Vec<Place> = model.nodes.iter().filter_map(place).collect();
        let around = |place: &Place| bodies[place.body].bounds().moved(place.node.world);
        Self {
            tree: BoxTree::new(places.iter().map(around)),
            bodies,
            places,
        }
    }

    /// None unless it is nearer than `limit`.
    pub fn nearest(&self, segment: Segment, limit: f64) -> Option<Hit<'a>> {
        let at_least = |bounds| segment.at_least_from(bounds);
        let (_, (node, own)) = self.tree.nearest(limit, at_least, |index, limit| {
            let place = &self.places[index];
            let own = self.bodies[place.body].nearest(segment.moved(place.inward), limit)?;
            Some((own.distance, (place.node, own)))
        })?;
        let approach = Approach {
            distance: own.distance,
            on_segment: node.world.transform_point3(own.on_segment),
            on_surface: node.world.transform_point3(own.on_surface),
        };
        Some(Hit { node, approach })
    }

    /// Equal for two frames if the same parts stand in the same places within `bounds` of each.
    pub fn fingerprint(&self, bounds: Bounds, frame: DAffine3) -> u64 {
        let inward = frame.inverse();
        let of_place = |index: usize| {
            let (place, mut hasher) = (&self.places[index], DefaultHasher::new());
            let seen = (inward * place.node.world).to_cols_array();
            (place.body, seen.map(|value| (value * STEPS).round() as i64)).hash(&mut hasher);
            hasher.finish()
        };
        let around = self.tree.overlapping(bounds.moved(frame));
        around.map(of_place).fold(0, u64::wrapping_add)
    }

    /// A part in whose material a point lies.
    pub fn holding(&self, point: DVec3) -> Option<&'a MeshedNode> {
        let around = self.tree.overlapping(Bounds::around([point]));
        around
            .map(|index| &self.places[index])
            .find(|place| self.bodies[place.body].holds(place.inward.transform_point3(point)))
            .map(|place| place.node)
    }
}
