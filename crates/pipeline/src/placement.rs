//! Where a kept component stands, so that a routing tool can find its receptacles.

use glam::DAffine3;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::run::Context;
use super::select::Group;
use geometry::model::Bounds;

/// Where a component stands. Lengths are millimetres.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Placement {
    /// Its origin, in the model's axes.
    pub position: [f64; 3],
    /// Its x, y and z directions, in the model's axes.
    pub axes: [[f64; 3]; 3],
    /// Around it, in the model's axes.
    pub r#box: Extent,
    /// Around it, in its own axes.
    pub own_box: Extent,
}

/// Two opposite corners of a box.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Extent {
    pub min: [f64; 3],
    pub max: [f64; 3],
}

impl Placement {
    pub fn of(context: &Context, group: &Group) -> Self {
        let Context { tree, surveys, .. } = context;
        let mut points = Vec::new();
        for &node in &group.parts {
            let (hull, world) = (&surveys.of(tree, node).hull, tree.nodes[node].world);
            // A run that makes no envelope meshes nothing.
            let unmeshed = tree.part(node).filter(|_| hull.is_empty());
            let corners = unmeshed.into_iter().flat_map(|part| part.bounds.corners());
            let own = hull.iter().copied().chain(corners);
            points.extend(own.map(|point| world.transform_point3(point)));
        }
        let extent = |motion: DAffine3| {
            let bounds = Bounds::around(points.iter().map(|&point| motion.transform_point3(point)));
            Extent {
                min: bounds.min.to_array(),
                max: bounds.max.to_array(),
            }
        };
        let world = tree.nodes[group.node].world;
        Self {
            position: world.translation.to_array(),
            axes: world.matrix3.to_cols_array_2d(),
            r#box: extent(DAffine3::IDENTITY),
            own_box: extent(world.inverse()),
        }
    }
}
