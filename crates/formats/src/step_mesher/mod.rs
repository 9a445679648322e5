//! Meshes and measures a part straight from its STEP entities.
//!
//! The kernel spends most of its reading on healing: it projects every edge onto its faces and
//! fits a curve to the result. An envelope needs none of that, only triangles near the true faces.
//! Here each edge is divided once, for both its faces; each face's loops are drawn in its
//! surface's parameters, triangulated there, and refined until they are within the deflection.
//!
//! Every step checks its own result. A face or a body that fails is left to the kernel.

mod bend;
mod bodies;
mod chart;
mod curve;
mod divide;
mod edge;
mod extent;
mod face;
mod free_form;
mod inventory;
mod left_over;
mod nurbs;
mod outline;
mod picture;
mod seam;
mod slab;
mod surface;
#[cfg(test)]
mod tests;
mod triangulate;
mod true_faces;

use glam::DVec3;
use rayon::prelude::*;

pub(crate) use curve::Curve;
pub(crate) use edge::{Edges, uses as edge_uses};
pub use extent::extent;
pub use inventory::{Faces, Inventory, ListedBody, face_colours};
pub(crate) use nurbs::NurbsSurface;
pub use outline::{outer_bounds, outline};
pub use picture::is_picture;
pub use true_faces::TrueFaces;

use crate::step::{Bodies, Entity};
use bodies::Body;
use geometry::model::{Mesh, Moments};
use geometry::{FaceId, RoughFace};

/// With more than this share of its faces left over, the kernel is quicker with the whole body.
const MOST_LEFT_OVER: f64 = 0.25;

/// Triangles with the figures of the true faces.
#[derive(Default)]
pub struct Faceted {
    pub mesh: Mesh,
    pub area: f64,
    /// Of the solids.
    pub moments: Moments,
    /// A face that gave no triangles.
    pub missing: Option<String>,
    /// Every face, whether or not the triangles are known to be near it.
    pub faces: Vec<RoughFace>,
}

/// `kernel` meshes what cannot be meshed here. None if that fails too.
pub fn facet(
    representations: &[Bodies],
    deflection: f64,
    kernel: impl Fn(&Bodies) -> Option<Faceted> + Sync,
) -> Option<Faceted> {
    let bodies = bodies::flatten(representations)?;
    let with_faces = bodies
        .par_iter()
        .enumerate()
        .filter(|(_, body)| body.faces() > 0);
    let meshed: Vec<_> = with_faces
        .map(|(number, body)| {
            let own = facet_body(body, deflection, &kernel);
            Some((
                own.or_else(|| left_over::whole_body(body, deflection, &kernel))?,
                body,
                number as u32,
            ))
        })
        .collect::<Option<_>>()?;
    let mut all = Faceted::default();
    for (body, source, number) in meshed {
        let (placement, first) = (source.placement, all.mesh.patches.len());
        all.faces.extend((0..source.faces()).map(|face| {
            let own = body.faces.get(face).filter(|own| own.patch.is_some());
            RoughFace {
                patch: own.and_then(|own| Some(first + own.patch?)),
                error: own.map_or(0.0, |own| own.error),
                id: Some(FaceId(number, face as u32)),
                slab: own.and_then(|own| Some(own.slab?.moved(placement))),
            }
        }));
        all.mesh.append(&body.mesh, placement);
        all.area += body.area;
        all.missing = all.missing.or(body.missing);
        all.moments += body.moments.moved(placement);
    }
    Some(all)
}

fn facet_body(
    body: &Body,
    deflection: f64,
    kernel: &impl Fn(&Bodies) -> Option<Faceted>,
) -> Option<Faceted> {
    let faces = || body.shells.iter().flatten().copied();
    let edges = Edges::of(faces(), body.units.length, deflection);
    if body.other_faces > 0 || (body.is_solid && !edges.close_up()) {
        return None;
    }
    // Moments are taken about a point on the body, so that one far from the origin loses no digits.
    let anchor = edges.first_point().unwrap_or(DVec3::ZERO);
    let own = |face: &Entity| face::facet(*face, &edges, body.units, deflection, anchor);
    let shells: Vec<Vec<_>> = (body.shells.iter())
        .map(|faces| faces.par_iter().with_min_len(8).map(own).collect())
        .collect();
    let left_over = shells
        .iter()
        .flatten()
        .filter(|face| face.is_none())
        .count();
    if left_over as f64 > MOST_LEFT_OVER * faces().count() as f64 {
        return None;
    }

    let mut whole = Faceted::default();
    for (number, (entities, faces)) in body.shells.iter().zip(shells).enumerate() {
        let by_kernel = |entity: Entity| {
            let found = kernel(&body.alone(entity)).filter(|found| found.missing.is_none());
            Some(face::Facets::of_mesh(found?, anchor))
        };
        let faces: Vec<face::Facets> = (entities.iter().zip(faces))
            .map(|(&entity, face)| face.or_else(|| by_kernel(entity)))
            .collect::<Option<_>>()?;
        // Exporters disagree about which way a void's faces look, so the volume decides.
        let volume: f64 = faces.iter().map(|face| face.moments.volume).sum();
        let is_inside_out = body.is_solid && (volume < 0.0) == (number == 0);
        for mut face in faces {
            if is_inside_out {
                face.turn_over();
            }
            whole.area += face.area;
            if body.is_solid {
                whole.moments += face.moments;
            }
            whole.faces.push(RoughFace {
                patch: face.error.map(|_| whole.mesh.patches.len()),
                error: face.error.unwrap_or(0.0),
                id: None,
                slab: face.slab,
            });
            let solid = body.is_solid.then_some(0);
            whole
                .mesh
                .add_patch(face.points, face.triangles, face.surface, solid);
        }
    }
    whole.moments = whole
        .moments
        .moved(glam::DAffine3::from_translation(anchor));
    Some(whole)
}
