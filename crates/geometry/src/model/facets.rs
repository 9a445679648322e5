//! Parts that came as triangles. They travel as meshes, and become B-reps only if they have to.

use std::sync::Arc;

use serde_bytes::ByteBuf;

use super::{Brep, Mesh, Part};

/// The most triangles that are made into faces: each takes about a kilobyte of STEP.
pub const MOST_FACETS: u64 = 100_000;

/// No shape in another format begins so.
const MARK: &[u8] = b"alphasim mesh\n";

impl Brep {
    fn of_mesh(mesh: &Mesh) -> Self {
        let bytes = postcard::to_extend(mesh, MARK.to_vec()).expect("a mesh is plain data");
        Self(Arc::new(ByteBuf::from(bytes)))
    }

    pub fn is_mesh(&self) -> bool {
        self.0.starts_with(MARK)
    }

    pub fn mesh(&self) -> Option<Mesh> {
        postcard::from_bytes(self.0.strip_prefix(MARK)?).ok()
    }
}

impl Part {
    /// Each triangle counts as a face.
    pub fn of_mesh(mesh: &Mesh) -> Self {
        let last_solid = mesh.patches.iter().filter_map(|patch| patch.solid).max();
        Self {
            brep: Brep::of_mesh(mesh),
            tints: Vec::new(),
            faces: mesh.triangles.len() as u64,
            solids: last_solid.map_or(0, |last| u64::from(last) + 1),
            bounds: mesh.bounds(),
            excerpt: None,
            needs_pcurves: false,
            history: None,
            missing: None,
            uncertainty: 0.0,
        }
    }
}
