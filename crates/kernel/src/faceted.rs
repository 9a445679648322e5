//! A mesh as a B-rep with one flat face for each triangle.

use super::ffi::Xyz;
use super::shape::as_members;
use super::{Error, Result, Shape, exchange_ffi as ffi};
use geometry::model::{MOST_FACETS, Mesh};

impl Shape {
    /// Each patch is a shell. Those of a solid that has holes in its surface stay loose.
    pub fn faceted(mesh: &Mesh) -> Result<Self> {
        if mesh.triangles.len() as u64 > MOST_FACETS {
            return Err(Error(format!(
                "a mesh of more than {MOST_FACETS} triangles cannot be made a B-rep"
            )));
        }
        let points: Vec<Xyz> = mesh.points.iter().map(|&point| point.into()).collect();
        let mut bodies = Vec::new();
        for patches in mesh.patches.chunk_by(|a, b| a.solid == b.solid) {
            let (mut shells, mut is_solid) = (Vec::new(), patches[0].solid.is_some());
            for patch in patches {
                let shell = ffi::faceted_shell(&points, mesh.triangles_of(patch).as_flattened())?;
                is_solid &= ffi::is_closed(&shell)?;
                shells.push(Self(shell));
            }
            if is_solid {
                bodies.push(Self(ffi::solid_of(&as_members(&shells))?));
            } else {
                bodies.extend(shells);
            }
        }
        Self::compound(&bodies)
    }
}
