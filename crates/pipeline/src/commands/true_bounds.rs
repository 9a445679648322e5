//! The box around a model's true faces. That around its parts' boxes is too large where they are turned.

use std::collections::BTreeMap;

use geometry::model::{Bounds, Part};
use glam::DAffine3;

use crate::data::Tree;
use crate::error::Error;
use crate::exec::Executor;
use crate::tasks::extent::Extent;
use crate::tasks::mesh_part::MeshPart;

/// For what only the kernel can mesh, as a share of the part's diagonal.
const DEFLECTION: f64 = 5e-4;

pub fn true_bounds(executor: &Executor, tree: &Tree) -> Result<Bounds, Error> {
    let mut by_product = BTreeMap::<usize, (&Part, Vec<DAffine3>)>::new();
    for (node, part) in tree.parts(0) {
        let node = &tree.nodes[node];
        by_product
            .entry(node.product)
            .or_insert((part, Vec::new()))
            .1
            .push(node.world);
    }
    // The large parts make most of the box, which spares the others their meshing.
    let mut parts = Vec::from_iter(by_product.into_values());
    parts.sort_by(|a, b| b.0.bounds.diagonal().total_cmp(&a.0.bounds.diagonal()));
    let mut known = Bounds::EMPTY;
    for (part, places) in parts {
        executor.unless_cancelled()?;
        let excerpt = part.excerpt.as_ref().filter(|_| !part.brep.is_mesh());
        if let Some(excerpt) = excerpt {
            let task = Extent {
                text: excerpt.file.clone(),
                places: places.clone(),
                known,
            };
            match executor.call(&task, executor.limits.component_deadline) {
                Err(error) if !error.is_cancelled() => {}
                outcome => {
                    known = outcome?;
                    continue;
                }
            }
        }
        let diagonal = part.bounds.diagonal();
        let task = MeshPart {
            brep: part.brep.clone(),
            deflection: Some(DEFLECTION * diagonal),
            diagonal,
        };
        let points = match part.brep.mesh() {
            Some(mesh) => mesh.points,
            None => match executor.call(&task, executor.limits.component_deadline) {
                Err(error) if !error.is_cancelled() => part.bounds.corners().collect(),
                outcome => outcome?.hull,
            },
        };
        let placed = places
            .iter()
            .flat_map(|place| points.iter().map(|&point| place.transform_point3(point)));
        known = Bounds::around(known.corners().chain(placed));
    }
    Ok(known)
}
