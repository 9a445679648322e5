//! Takes whole solids out of a part that came as triangles.

use geometry::model::{Brep, Mesh, Part};
use serde::{Deserialize, Serialize};

use super::mesh_part::mesh_facets;
use super::remove_hidden_features::PrunedPart;
use crate::exec::Task;

#[derive(Deserialize, Serialize)]
pub struct StripMesh {
    pub brep: Brep,
    /// None stands for the open shells.
    pub gone: Vec<Option<u32>>,
    pub deflection: f64,
}

impl Task for StripMesh {
    type Reply = PrunedPart;
    const DOING: &'static str = "removing hidden solids from a mesh";

    fn run(self) -> kernel::Result<PrunedPart> {
        let (mesh, mut rest) = (self.brep.mesh().unwrap_or_default(), Mesh::default());
        for patch in mesh
            .patches
            .iter()
            .filter(|patch| !self.gone.contains(&patch.solid))
        {
            // Only the corners that are still used, or the others would give the solids away.
            let triangles = mesh.triangles_of(patch);
            let mut used = triangles.as_flattened().to_vec();
            used.sort_unstable();
            used.dedup();
            let renumbered = |corner: u32| used.partition_point(|&other| other < corner) as u32;
            let gone_before = |solid: u32| {
                let gone = self.gone.iter().flatten();
                gone.filter(|&&other| other < solid).count() as u32
            };
            rest.add_patch(
                used.iter().map(|&corner| mesh.points[corner as usize]),
                triangles.iter().map(|triangle| triangle.map(renumbered)),
                patch.surface,
                patch.solid.map(|solid| solid - gone_before(solid)),
            );
        }
        Ok(PrunedPart {
            part: Part::of_mesh(&rest),
            meshed: mesh_facets(&rest, Some(self.deflection)),
            removed: Vec::new(),
        })
    }
}
