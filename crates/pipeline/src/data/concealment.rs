//! Which of a part's features are hidden.

use std::ops::Range;

use features::feature_lod::Feature;
use geometry::model::Bounds;
use serde::{Deserialize, Serialize};

/// Faces are numbered as in the file, unless it says otherwise.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Concealment {
    /// For each face: whether it is hidden wherever the part stands. Empty if features stay.
    pub is_hidden: Vec<bool>,
    pub occupants: Vec<Occupant>,
    /// Once the part has lost solids or cavities: for each face that is left, its number in the file.
    pub originals: Option<Vec<usize>>,
}

/// A hidden solid that stays, and so needs the room that it has.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Occupant {
    /// In the part's axes.
    pub bounds: Bounds,
    /// Empty for a solid of another part.
    pub faces: Range<usize>,
}

impl Concealment {
    /// For a feature of the part as it is now.
    pub fn hides(&self, feature: &Feature) -> bool {
        let faces = self.faces_in_file(feature);
        self.hides_faces(&faces)
            && (feature.is_additive() || self.is_vacant(&faces, feature.bounds))
    }

    /// Whether any face that the part still has is hidden.
    pub fn hides_any(&self) -> bool {
        match &self.originals {
            Some(faces) => faces.iter().any(|&face| self.hides_faces(&[face])),
            None => self.is_hidden.contains(&true),
        }
    }

    /// Counts a feature as hidden or as not, whatever shows of it.
    pub fn overrule(&mut self, feature: &Feature, as_hidden: bool) {
        for face in self.faces_in_file(feature) {
            if let Some(is_hidden) = self.is_hidden.get_mut(face) {
                *is_hidden = as_hidden;
            }
        }
    }

    pub fn hides_faces(&self, faces: &[usize]) -> bool {
        let is_hidden = |&face: &usize| self.is_hidden.get(face) == Some(&true);
        !faces.is_empty() && faces.iter().all(is_hidden)
    }

    /// Whether the hollow that some faces bound can be filled.
    pub fn is_vacant(&self, faces: &[usize], bounds: Bounds) -> bool {
        self.occupants.iter().all(|occupant| {
            faces.iter().any(|face| occupant.faces.contains(face))
                || !occupant.bounds.overlaps(&bounds)
        })
    }

    pub fn faces_in_file(&self, feature: &Feature) -> Vec<usize> {
        let each = feature.faces.iter();
        each.map(|&face| self.face_in_file(face)).collect()
    }

    /// The id that an inspection of the file gives to the feature that now has this one.
    pub fn id_in_file(&self, id: &str) -> String {
        let pieces = id.rsplit_once('-');
        match pieces.and_then(|(kind, face)| Some((kind, face.parse().ok()?))) {
            Some((kind, face)) => format!("{kind}-{}", self.face_in_file(face)),
            None => id.into(),
        }
    }

    fn face_in_file(&self, face: usize) -> usize {
        let originals = self.originals.as_deref().unwrap_or_default();
        originals.get(face).copied().unwrap_or(face)
    }
}
