//! What the proof tries next, for faces whose ordinary triangles are too rough.

use std::collections::BTreeMap;
use std::sync::Arc;

use geometry::model::Bounds;
use geometry::{FaceId, TrueFace};

use super::{Open, Original, Prover, UNMESHED};
use crate::containment::twins::Twins;

impl Prover<'_> {
    /// The faces that have lost the holes which no wall comes near, and the others.
    pub(super) fn plugged(&self, mut faces: Vec<Open>) -> (Vec<Open>, Vec<Open>) {
        faces.sort_by_key(|face| (face.original, face.rough.id));
        for faces in faces.chunk_by_mut(|a, b| a.original == b.original) {
            let part = &self.originals[faces[0].original];
            let untried = faces.iter().filter(|face| face.fine.is_none());
            let slabs =
                BTreeMap::from_iter(untried.filter_map(|face| face.rough.id.zip(face.rough.slab)));
            let may_go = |id: FaceId, hole: Bounds| {
                let slab = slabs.get(&id).map(|slab| slab.moved(part.placement));
                (self.container).is_clear_of(
                    hole,
                    part.placement,
                    self.budget.tolerance,
                    slab,
                    self.budget,
                )
            };
            let ids = Vec::from_iter(slabs.keys().copied());
            let made = (part.plugged_faces)(&ids, &may_go);
            let mut made = BTreeMap::from_iter(ids.into_iter().zip(made));
            for face in faces {
                let fine = face.rough.id.and_then(|id| made.remove(&id)?);
                (face.is_plugged, face.fine) = (fine.is_some(), fine.map(Arc::new));
                (face.facets, face.shares) = (None, true);
            }
        }
        faces.into_iter().partition(|face| face.is_plugged)
    }

    /// With their true faces, and without those that the result has itself.
    pub(super) fn refined(&mut self, mut faces: Vec<Open>) -> Vec<Open> {
        faces.sort_by_key(|face| (face.original, face.rough.id));
        let twins = Twins::new(&self.boundary.faces, self.budget);
        let of_original = |faces: &[Open]| {
            let Original {
                true_faces,
                placement,
                ..
            } = self.originals[faces[0].original];
            let ids: Vec<FaceId> = faces.iter().filter_map(|face| face.rough.id).collect();
            let without_id = std::iter::repeat_n(None, faces.len() - ids.len());
            let with_twin = |fine: Arc<TrueFace>| (twins.solid_with(&fine, placement), fine);
            Vec::from_iter(
                without_id
                    .chain(true_faces(&ids))
                    .map(|fine| fine.map(with_twin)),
            )
        };
        let found: Vec<_> = faces
            .chunk_by(|a, b| a.original == b.original)
            .flat_map(of_original)
            .collect();
        let (mut open, mut found) = (Vec::new(), found.into_iter());
        for face in faces {
            match found.next().flatten() {
                None => self.doubt(UNMESHED, &face),
                Some((Some(solid), fine)) => {
                    let known = *self
                        .twins
                        .entry((face.original, fine.solid))
                        .or_insert(solid);
                    self.is_held_jointly |= known != solid && fine.solid.is_some();
                }
                Some((None, fine)) => open.push(Open {
                    fine: Some(fine),
                    facets: None,
                    shares: true,
                    is_plugged: false,
                    ..face
                }),
            }
        }
        open
    }
}
