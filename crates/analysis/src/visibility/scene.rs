//! Meshes in their places.

use glam::DAffine3;
use serde::{Deserialize, Serialize};

use geometry::model::{Bounds, Mesh};

/// One instance of a mesh.
#[derive(Clone, Deserialize, Serialize)]
pub struct Placed {
    pub mesh: usize,
    /// One for each pose, and as many as every other part has.
    pub placements: Vec<DAffine3>,
    /// For each face, whether light passes through it. Empty for an opaque part.
    pub is_clear: Vec<bool>,
}

/// Faces of one placed part that are judged together: a solid, or a feature.
#[derive(Clone, Deserialize, Serialize)]
pub struct Subject {
    pub part: usize,
    /// In rising order.
    pub faces: Vec<usize>,
}

/// The parts in one pose.
pub struct Scene<'a> {
    pub meshes: &'a [&'a Mesh],
    pub parts: &'a [Placed],
    pose: usize,
    /// Faces are numbered through all the parts. This has each part's first, and then their count.
    first_faces: Vec<usize>,
}

impl<'a> Scene<'a> {
    pub fn in_each_pose(
        meshes: &'a [&'a Mesh],
        parts: &'a [Placed],
    ) -> impl Iterator<Item = Scene<'a>> {
        let mut first_faces = vec![0];
        for (index, part) in parts.iter().enumerate() {
            first_faces.push(first_faces[index] + meshes[part.mesh].patches.len());
        }
        let poses = parts.first().map_or(0, |part| part.placements.len());
        (0..poses).map(move |pose| Self {
            meshes,
            parts,
            pose,
            first_faces: first_faces.clone(),
        })
    }

    pub fn mesh(&self, part: usize) -> &'a Mesh {
        self.meshes[self.parts[part].mesh]
    }

    pub fn placement(&self, part: usize) -> DAffine3 {
        self.parts[part].placements[self.pose]
    }

    pub fn is_clear(&self, part: usize, face: usize) -> bool {
        self.parts[part].is_clear.get(face) == Some(&true)
    }

    pub fn face_count(&self) -> usize {
        self.first_faces[self.parts.len()]
    }

    /// The number of a part's face among those of all parts.
    pub fn number(&self, part: usize, face: usize) -> usize {
        self.first_faces[part] + face
    }

    /// The part that has the face of this number.
    pub fn part_of(&self, number: usize) -> usize {
        self.first_faces.partition_point(|&first| first <= number) - 1
    }

    /// Each part as a whole.
    pub fn wholes(&self) -> Vec<Subject> {
        let whole = |part| Subject {
            part,
            faces: (0..self.mesh(part).patches.len()).collect(),
        };
        (0..self.parts.len()).map(whole).collect()
    }

    pub fn bounds_of(&self, subject: &Subject) -> Bounds {
        let (mesh, placement) = (self.mesh(subject.part), self.placement(subject.part));
        let faces = subject.faces.iter().map(|&face| &mesh.patches[face]);
        let corners = faces.flat_map(|patch| mesh.triangles_of(patch).as_flattened());
        Bounds::around(
            corners.map(|&corner| placement.transform_point3(mesh.points[corner as usize])),
        )
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around((0..self.parts.len()).flat_map(|part| {
            let (points, placement) = (self.mesh(part).points.iter(), self.placement(part));
            points.map(move |&point| placement.transform_point3(point))
        }))
    }
}
