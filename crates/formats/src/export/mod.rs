//! Writes a meshed model as GLB, STL or OBJ.

mod extras;
mod glb;
mod gltf;
mod obj;
mod stl;

pub use glb::{write_glb, write_measured_glb};
pub use obj::write_obj;
pub use stl::write_stl;
