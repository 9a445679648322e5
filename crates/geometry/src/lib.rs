//! Plain data ([`model`]), and the geometry on points and meshes that all methods share.
//!
//! It never knows files or the kernel. Lengths are millimetres.
//!
//! Internal: no promise to users, whose API is `alphasim::run`.

mod box_tree;
mod closed;
mod convex;
pub mod flat;
mod mesh_index;
pub mod model;
mod oriented_box;
mod outward;
mod pierce;
mod plane;
mod scatter;
mod sets;
mod shading;
mod solid;
pub mod spline;
mod swept;
pub mod tolerance;
mod true_face;

pub use box_tree::{BoxTree, Ray};
pub use closed::{closed, lids, loops_of};
pub use convex::{Circle, hull_2d, hull_3d, hull_points, placed_hull_points};
pub use mesh_index::{Hit, MeshIndex, Triangle};
pub use oriented_box::OrientedBox;
pub use outward::{lifted, moved_outward};
pub use pierce::{Crossings, inside};
pub use plane::Plane;
pub use scatter::{points_on, scatter, sphere_directions, surface_points};
pub use sets::Sets;
pub use shading::Shading;
pub use solid::{Solid, bodies};
pub use swept::{clipped, swept};
pub use true_face::{
    Bend, FaceId, Facet, RoughFace, Slab, TrueFace, TrueSurface, distance_to_chord,
};
