//! A part's mesh with a small bound on each face's error. The bound of a long spline face may be
//! far larger than its true error, until its triangles are halved.

use std::borrow::Cow;

use formats::step::Index;
use geometry::model::{Brep, Mesh};
use geometry::{FaceId, Facet, TrueFace};

use super::proof::mesher;
use crate::data::MeshedPart;

/// The error that is taken for a face that the kernel meshed, in deflections.
const UNSTATED: f64 = 2.0;
/// No face is halved into more.
const MOST_FACETS: usize = 20_000;

/// With the error of each patch. Faces of STEP `text` that may be off by more than `most` are meshed again.
pub fn bounded_mesh<'a>(
    meshed: &'a MeshedPart,
    text: Option<&Brep>,
    most: f64,
) -> (Cow<'a, Mesh>, Vec<f64>) {
    let (mesh, mut rough) = (&meshed.mesh, Vec::<(FaceId, usize)>::new());
    let mut errors = vec![UNSTATED * meshed.deflection; mesh.patches.len()];
    for face in &meshed.faces {
        if let Some(patch) = face.patch.filter(|&patch| patch < errors.len()) {
            errors[patch] = face.error;
            rough.extend(
                face.id
                    .filter(|_| face.error > most.max(UNSTATED * meshed.deflection))
                    .map(|id| (id, patch)),
            );
        }
    }
    let text = text.filter(|text| text.is_step() && !rough.is_empty() && !meshed.is_swept);
    let index = text.and_then(|text| Index::new(&text.0).ok());
    let Some(mesher) = index
        .as_ref()
        .and_then(|index| mesher(index, meshed.deflection, most))
    else {
        return (Cow::Borrowed(mesh), errors);
    };
    let mut finer = vec![None; errors.len()];
    let ids = Vec::from_iter(rough.iter().map(|(id, _)| *id));
    for (face, &(_, patch)) in mesher.some(&ids).into_iter().zip(&rough) {
        finer[patch] = face
            .and_then(|face| halved(&face, most))
            .filter(|(_, error)| *error < errors[patch]);
    }
    let mut bounded = Mesh::default();
    for ((patch, finer), error) in mesh.patches.iter().zip(finer).zip(&mut errors) {
        let triangles: Vec<_> = match finer {
            Some((facets, smaller)) => {
                *error = smaller;
                facets.iter().map(|facet| facet.corners).collect()
            }
            None => mesh
                .triangles_of(patch)
                .iter()
                .map(|&each| mesh.corners(each))
                .collect(),
        };
        bounded.add_triangles(triangles.into_iter(), patch.surface, patch.solid);
    }
    (Cow::Owned(bounded), errors)
}

/// With the error that is left.
fn halved(face: &TrueFace, most: f64) -> Option<(Vec<Facet>, f64)> {
    let surface = face.surface.as_deref().filter(|_| !face.is_loose)?;
    let (mut pending, mut done, mut error) = (face.facets.clone(), Vec::new(), 0.0_f64);
    // Round by round, so that the limit leaves no part of the face much rougher than the rest.
    while !pending.is_empty() {
        let has_room = done.len() + 2 * pending.len() <= MOST_FACETS;
        for facet in std::mem::take(&mut pending) {
            let (bend, stray) = facet.bend(surface);
            if has_room && stray > most && stray > 2.0 * bend.least {
                pending.extend(facet.halves(surface, &bend).facets);
            } else {
                error = error.max(stray).max(facet.edge_error());
                done.push(facet);
            }
        }
    }
    Some((done, error))
}
