//! The meshes and the figures of parts, by themselves and in their places.

use std::collections::BTreeMap;
use std::sync::Arc;

use connectors::Surroundings;
use geometry::model::{Bounds, Brep, Mass, Mesh};
use geometry::{RoughFace, placed_hull_points};
use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use super::tree::Tree;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct MeshedPart {
    /// Empty where only the figures were asked for.
    pub mesh: Mesh,
    pub deflection: f64,
    /// How far its faces may lie from the mesh. Empty where that is not known.
    pub faces: Vec<RoughFace>,
    /// The corners of the mesh's convex hull.
    pub hull: Vec<DVec3>,
    pub area: f64,
    pub volume: f64,
    /// At a density of 1.
    pub mass: Mass,
    /// Whether the solids hold more than fits into their boxes, so that `mass` cannot be true.
    pub is_overfull: bool,
    /// Whether the mesh is that of all the space which the part moves through.
    pub is_swept: bool,
    /// Why the mesh is only a box around the part, and the figures unknown.
    pub trouble: Option<String>,
    /// The faces that were counted, but gave no triangles.
    pub missing: Option<String>,
}

/// By product.
#[derive(Clone)]
pub struct MeshedParts(pub BTreeMap<usize, Arc<MeshedPart>>);

/// Meshed parts with their placements. One that is placed many times travels once.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Scene {
    meshes: Vec<Arc<MeshedPart>>,
    places: Vec<(usize, DAffine3)>,
    /// For each of `meshes`, in a scene that has its parts' geometry.
    breps: Vec<Brep>,
}

impl MeshedParts {
    pub fn insert(&mut self, product: usize, meshed: Arc<MeshedPart>) {
        self.0.insert(product, meshed);
    }

    /// For a part with faces.
    pub fn of(&self, tree: &Tree, node: usize) -> &Arc<MeshedPart> {
        &self.0[&tree.nodes[node].product]
    }
}

impl<'a> FromIterator<(&'a Arc<MeshedPart>, DAffine3)> for Scene {
    fn from_iter<I: IntoIterator<Item = (&'a Arc<MeshedPart>, DAffine3)>>(placed: I) -> Self {
        let (mut scene, mut indices) = (Self::default(), BTreeMap::new());
        for (meshed, placement) in placed {
            let index = *indices.entry(Arc::as_ptr(meshed)).or_insert_with(|| {
                scene.meshes.push(meshed.clone());
                scene.meshes.len() - 1
            });
            scene.places.push((index, placement));
        }
        scene
    }
}

impl<'a> FromIterator<(&'a Arc<MeshedPart>, &'a Brep, DAffine3)> for Scene {
    fn from_iter<I: IntoIterator<Item = (&'a Arc<MeshedPart>, &'a Brep, DAffine3)>>(
        placed: I,
    ) -> Self {
        let placed = Vec::from_iter(placed);
        let mut scene = Self::from_iter(
            placed
                .iter()
                .map(|&(meshed, _, placement)| (meshed, placement)),
        );
        for (&(index, _), (_, brep, _)) in scene.places.iter().zip(placed) {
            scene
                .breps
                .extend((index == scene.breps.len()).then(|| brep.clone()));
        }
        scene
    }
}

impl Scene {
    /// Of scenes that have their geometry, as are the next three.
    pub fn joined(scenes: &[&Self]) -> Self {
        scenes.iter().flat_map(|scene| scene.placed()).collect()
    }

    pub fn placed(&self) -> impl Iterator<Item = (&Arc<MeshedPart>, &Brep, DAffine3)> {
        (self.places.iter())
            .map(|&(index, placement)| (&self.meshes[index], &self.breps[index], placement))
    }

    /// Each distinct part.
    pub fn with_breps(&self) -> impl Iterator<Item = (&MeshedPart, &Brep)> {
        (0..self.meshes.len()).map(|index| (&*self.meshes[index], &self.breps[index]))
    }

    /// The parts at some of its places.
    pub fn only(&self, is_wanted: impl Fn(usize) -> bool) -> Self {
        let wanted = self
            .placed()
            .enumerate()
            .filter(|(place, _)| is_wanted(*place));
        wanted.map(|(_, part)| part).collect()
    }

    pub fn bounds_of_places(&self) -> Vec<Bounds> {
        let around = |&(index, placement): &(usize, DAffine3)| {
            Bounds::around(
                self.meshes[index]
                    .hull
                    .iter()
                    .map(|&point| placement.transform_point3(point)),
            )
        };
        self.places.iter().map(around).collect()
    }

    pub fn mesh(&self) -> Mesh {
        let mut mesh = Mesh::default();
        for &(index, placement) in &self.places {
            mesh.append(&self.meshes[index].mesh, placement);
        }
        mesh
    }

    /// Each distinct mesh, and for each placed part the index of its mesh and its placement.
    pub fn instanced(&self) -> (Vec<&Mesh>, &[(usize, DAffine3)]) {
        (
            self.meshes.iter().map(|meshed| &meshed.mesh).collect(),
            &self.places,
        )
    }

    pub fn surroundings(&self) -> Surroundings<'_> {
        let meshes = self
            .meshes
            .iter()
            .map(|meshed| (&meshed.mesh, meshed.deflection));
        Surroundings::new(&Vec::from_iter(meshes), &self.places)
    }

    /// Points with the same convex hull as the whole scene.
    pub fn hull_points(&self) -> Vec<DVec3> {
        placed_hull_points(&self.hulls(), &self.places)
    }

    /// Of each distinct part.
    pub fn hulls(&self) -> Vec<&[DVec3]> {
        self.meshes.iter().map(|meshed| &meshed.hull[..]).collect()
    }

    /// That of the coarsest mesh.
    pub fn deflection(&self) -> f64 {
        self.meshes
            .iter()
            .map(|meshed| meshed.deflection)
            .fold(0.0, f64::max)
    }

    pub fn faces(&self) -> u64 {
        let placed = self.places.iter().map(|(index, _)| &self.meshes[*index]);
        placed.map(|meshed| meshed.mesh.patches.len() as u64).sum()
    }

    pub fn volume(&self) -> f64 {
        self.places
            .iter()
            .map(|(index, _)| self.meshes[*index].volume)
            .sum()
    }

    pub fn is_swept(&self) -> bool {
        self.meshes.iter().any(|meshed| meshed.is_swept)
    }

    pub fn trouble(&self) -> Option<&str> {
        self.meshes
            .iter()
            .find_map(|meshed| meshed.trouble.as_deref())
    }
}
