//! Where a kept component stands, so that a routing tool can find its receptacles.

use geometry::model::Bounds;
use glam::DAffine3;

use crate::data::{Group, Model};
use crate::report::{Extent, Placement};

pub fn placement_of(model: &Model, group: &Group) -> Placement {
    let Model { tree, meshes, .. } = model;
    let mut points = Vec::new();
    for &node in &group.parts {
        let (hull, world) = (&meshes.of(tree, node).hull, tree.nodes[node].world);
        // A run that makes no envelope meshes nothing.
        let unmeshed = tree.part(node).filter(|_| hull.is_empty());
        let corners = unmeshed.into_iter().flat_map(|part| part.bounds.corners());
        let own = hull.iter().copied().chain(corners);
        points.extend(own.map(|point| world.transform_point3(point)));
    }
    let extent = |motion: DAffine3| {
        Extent::from(Bounds::around(
            points.iter().map(|&point| motion.transform_point3(point)),
        ))
    };
    let world = tree.nodes[group.node].world;
    Placement {
        position: world.translation.to_array(),
        axes: world.matrix3.to_cols_array_2d(),
        r#box: extent(DAffine3::IDENTITY),
        own_box: extent(world.inverse()),
    }
}
