//! A group of very many small parts is designed around blocks of them, since its whole mesh would
//! not fit into memory. The proof still holds the envelope against every part.

use std::collections::BTreeMap;

use geometry::model::{Bounds, Mesh};
use glam::DAffine3;

use super::meshed_part::Scene;

/// Of the small parts, as placed.
const MOST_TRIANGLES: usize = 2_000_000;
/// Along the group's diagonal. A part is small if its own diagonal fits into one.
const CELLS: f64 = 48.0;

struct Crowd<'a> {
    scene: &'a Scene,
    /// Of each place.
    bounds: Vec<Bounds>,
    cell: f64,
}

impl Scene {
    /// It holds all the parts, and unless they are a crowd it is their own.
    pub fn mesh_to_design_around(&self) -> Mesh {
        Crowd::of(self).map_or_else(|| self.mesh(), |crowd| crowd.mesh())
    }

    /// For a crowd, why its envelope is plainer than was asked.
    pub fn why_in_blocks(&self) -> Option<String> {
        Some(format!(
            "its small parts have more than {MOST_TRIANGLES} triangles, so they were taken in blocks of about {:.1} mm; choose a finer `group` for more detail",
            Crowd::of(self)?.cell
        ))
    }
}

impl<'a> Crowd<'a> {
    /// None for a group that can be designed as it is.
    fn of(scene: &'a Scene) -> Option<Self> {
        let (meshes, places) = scene.instanced();
        let triangles = |&(mesh, _): &(usize, DAffine3)| meshes[mesh].triangles.len();
        (places.iter().map(triangles).sum::<usize>() > MOST_TRIANGLES).then_some(())?;
        let bounds = scene.bounds_of_places();
        let cell = Bounds::around(bounds.iter().flat_map(|each| each.corners())).diagonal() / CELLS;
        let small = places
            .iter()
            .zip(&bounds)
            .filter(|(_, own)| own.diagonal() <= cell);
        let crowded: usize = small.map(|(place, _)| triangles(place)).sum();
        (crowded > MOST_TRIANGLES).then_some(Self {
            scene,
            bounds,
            cell,
        })
    }

    /// The large parts, and for each cell the box around the small parts whose centres are in it.
    fn mesh(&self) -> Mesh {
        let (meshes, places) = self.scene.instanced();
        let (mut mesh, mut blocks) = (Mesh::default(), BTreeMap::new());
        for (&(index, placement), &own) in places.iter().zip(&self.bounds) {
            if own.diagonal() > self.cell {
                mesh.append(meshes[index], placement);
            } else if !own.is_empty() {
                let cell = (own.centre() / self.cell).floor().as_i64vec3().to_array();
                let block = blocks.entry(cell).or_insert(own);
                *block = Bounds::around([block.min, block.max, own.min, own.max]);
            }
        }
        let deflection = self.scene.deflection();
        for block in blocks.into_values() {
            mesh.append(&Mesh::of_box(block.grown(deflection)), DAffine3::IDENTITY);
        }
        mesh
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use glam::DVec3;

    use super::*;
    use crate::data::MeshedPart;

    fn row_of_cubes(count: u32) -> Scene {
        let cube = Bounds::around([DVec3::ZERO, DVec3::ONE]);
        let part = Arc::new(MeshedPart {
            mesh: Mesh::of_box(cube),
            hull: cube.corners().collect(),
            ..MeshedPart::default()
        });
        let place = |at| DAffine3::from_translation(DVec3::X * 2.0 * f64::from(at));
        (0..count).map(|at| (&part, place(at))).collect()
    }

    #[test]
    fn a_crowd_becomes_a_few_blocks_that_hold_all_of_it() {
        // A cube has 12 triangles, so the limit lies between these.
        assert!(row_of_cubes(166_666).why_in_blocks().is_none());
        let scene = row_of_cubes(166_667);

        let mesh = scene.mesh_to_design_around();

        assert_eq!(mesh.patches.len(), 48 * 6);
        let centres = Vec::from_iter(scene.bounds_of_places().iter().map(Bounds::centre));
        assert!(
            geometry::Solid::new(&mesh)
                .inside(&centres)
                .into_iter()
                .all(|is_inside| is_inside)
        );
    }
}
