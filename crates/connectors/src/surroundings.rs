//! The placed parts of a model, for asking what stands in the way.

use std::ops::Range;
use std::sync::OnceLock;

use geometry::model::{Bounds, Mesh};
use geometry::{BoxTree, MeshIndex, Ray};
use glam::{DAffine3, DVec3};

/// A curved face may lie so many deflections from its triangles.
const MESH_ERROR: f64 = 1.5;

pub struct Surroundings<'a> {
    /// Each with its index, which is built when a question first comes near it.
    meshes: Vec<(&'a Mesh, OnceLock<MeshIndex>)>,
    places: &'a [(usize, DAffine3)],
    deflections: Vec<f64>,
    tree: BoxTree,
}

/// The surroundings of one component: all places but its own.
pub struct Around<'a> {
    all: &'a Surroundings<'a>,
    own: Range<usize>,
    /// For each place, or empty.
    is_gone: &'a [bool],
}

pub(crate) struct Obstacle {
    pub corners: [DVec3; 3],
    /// How far its face may lie from it.
    pub error: f64,
}

impl<'a> Surroundings<'a> {
    /// Each mesh comes with its deflection, and each place with the index of its mesh.
    pub fn new(meshes: &[(&'a Mesh, f64)], places: &'a [(usize, DAffine3)]) -> Self {
        let around = |(mesh, deflection): &(&Mesh, f64)| match mesh.points.is_empty() {
            true => Bounds::around([DVec3::ZERO]),
            false => mesh.bounds().grown(MESH_ERROR * deflection),
        };
        let bounds = Vec::from_iter(meshes.iter().map(around));
        Self {
            meshes: meshes
                .iter()
                .map(|&(mesh, _)| (mesh, OnceLock::new()))
                .collect(),
            deflections: meshes.iter().map(|&(_, deflection)| deflection).collect(),
            tree: BoxTree::new(
                places
                    .iter()
                    .map(|&(mesh, placement)| bounds[mesh].moved(placement)),
            ),
            places,
        }
    }

    pub fn without(&'a self, own: Range<usize>) -> Around<'a> {
        Around {
            all: self,
            own,
            is_gone: &[],
        }
    }

    fn at(&self, place: usize) -> (&Mesh, &MeshIndex, DAffine3) {
        let (number, placement) = self.places[place];
        let (mesh, index) = &self.meshes[number];
        (mesh, index.get_or_init(|| MeshIndex::new(mesh)), placement)
    }
}

impl<'a> Around<'a> {
    /// Less the places that are marked.
    pub fn less(self, is_gone: &'a [bool]) -> Self {
        Self { is_gone, ..self }
    }

    fn has(&self, place: usize) -> bool {
        !self.own.contains(&place) && self.is_gone.get(place) != Some(&true)
    }

    /// How far a ray gets: nowhere if it starts within a solid, and without end if it meets nothing.
    pub(crate) fn reach(&self, ray: Ray) -> f64 {
        let others = self.all.tree.along(ray).filter(|&place| self.has(place));
        let distances = others.filter_map(|place| {
            let (mesh, index, placement) = self.all.at(place);
            let ray = ray.moved(placement.inverse());
            let hit = index.cast(ray.from, ray.towards)?;
            let leaves =
                mesh.patches[hit.patch].solid.is_some() && hit.normal.dot(ray.towards) > 0.0;
            Some(if leaves { 0.0 } else { hit.distance })
        });
        distances.fold(f64::INFINITY, f64::min)
    }

    /// The triangles near a box in the axes of `frame`, in those axes.
    pub(crate) fn obstacles(&self, frame: DAffine3, bounds: Bounds) -> Vec<Obstacle> {
        let mut found = Vec::new();
        let near = self.all.tree.overlapping(bounds.moved(frame));
        for place in near.filter(|&place| self.has(place)) {
            let (mesh, index, placement) = self.all.at(place);
            let error = MESH_ERROR * self.all.deflections[self.all.places[place].0];
            let to_frame = frame.inverse() * placement;
            let triangles = index.overlapping(bounds.grown(error).moved(to_frame.inverse()));
            found.extend(triangles.map(|triangle| {
                Obstacle {
                    corners: triangle
                        .corners
                        .map(|corner| to_frame.transform_point3(corner)),
                    error: match mesh.patches[triangle.patch as usize].surface.is_plane() {
                        true => 0.0,
                        false => error,
                    },
                }
            }));
        }
        found
    }
}
