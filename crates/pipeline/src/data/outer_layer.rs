//! The outer boundary of a model (assembly-lod, 3.2.2).

use geometry::model::Bounds;
use glam::DAffine3;

use super::tree::Tree;

/// Of the model's box, in each direction.
const THICKNESS: f64 = 0.05;

/// The layer just inside the model's box.
pub struct OuterLayer {
    core: Bounds,
}

impl OuterLayer {
    pub fn of(tree: &Tree) -> Self {
        let whole = tree.model_bounds();
        let thickness = THICKNESS * whole.size();
        Self {
            core: Bounds {
                min: whole.min + thickness,
                max: whole.max - thickness,
            },
        }
    }

    pub fn is_reached_by(&self, bounds: Bounds, world: DAffine3) -> bool {
        bounds
            .corners()
            .any(|corner| !self.core.contains(world.transform_point3(corner)))
    }

    pub fn holds_part(&self, tree: &Tree, node: usize) -> bool {
        tree.part(node)
            .is_some_and(|part| self.is_reached_by(part.bounds, tree.nodes[node].world))
    }
}
