//! Meshes one part: closed, coloured, and for a result from the outside.

use geometry::model::{Brep, Colour, Mesh, Part, Patch, Skin, Surface, Tint};
use geometry::{closed, moved_outward};
use glam::{DAffine3, DVec3};
use kernel::Shape;
use serde::{Deserialize, Serialize};

use super::centre_lines::add_rods;
use super::mesh_part::{MeshBox, MeshPart, mesh_step};
use super::proof::{Originals, faces_of_mesh, placed};
use crate::data::{MESH_TOLERANCE, Scene};
use crate::error::Error;
use crate::exec::{Executor, Task};
use analysis::containment::{Claim, Proof, Verdict};
use std::sync::Arc;

/// The mesh that a result's is held against is this many times as fine. Its points then fall
/// between those of the first, which they would not at four times.
const FINER: f64 = 2.3;

/// No envelope has more triangles. A part that does was kept, and is not worth a second mesh.
const MOST_TRIANGLES_CHECKED: usize = 50_000;

/// A mesh that the proof finds too tight is raised there, and tried again.
const MOST_TRIES: usize = 3;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub enum Side {
    Original,
    /// Its meshes must contain its solids.
    Result,
}

#[derive(Deserialize, Serialize)]
pub struct MeshSkin {
    pub brep: Brep,
    pub tints: Vec<Tint>,
    pub deflection: f64,
    pub side: Side,
    /// Where the part has centre-lines.
    pub rod_radius: Option<f64>,
    /// Whether the mesh is to be proven to contain the part.
    pub is_claimed: bool,
}

impl Task for MeshSkin {
    type Reply = (Skin, Option<Verdict>);
    const DOING: &'static str = "meshing a part to show it";

    fn run(self) -> kernel::Result<Self::Reply> {
        if let Some(facets) = self.brep.mesh() {
            // These triangles are the part itself.
            let skin = Skin {
                deflection: 0.0,
                ..sewn(&facets, &[], self.deflection)
            };
            let proof = self.is_claimed.then(|| self.proof(&skin));
            return Ok((skin, proof.transpose()?.map(|proof| proof.verdict)));
        }
        let faces = match self.rod_radius {
            Some(radius) => {
                let shape = Shape::from_brep(&self.brep)?;
                let mut mesh = shape.mesh(self.deflection)?.0;
                add_rods(&mut mesh, &shape, radius)?;
                mesh
            }
            None => self.faces(self.deflection)?,
        };
        if faces.triangles.is_empty() {
            return Err(kernel::Error("no face gave any triangles".into()));
        }
        let colours = match self.tints.as_slice() {
            [] => Vec::new(),
            tints => Shape::from_brep(&self.brep)?.face_colours(tints)?,
        };
        let mut skin = sewn(&faces, &colours, self.deflection);
        let mut verdict = None;
        if self.side == Side::Result {
            let mut witnesses = self.witnesses(&skin.mesh)?;
            for _ in 0..MOST_TRIES {
                skin.outer = Some(moved_outward(&skin.mesh, self.deflection, &witnesses));
                let Some(proof) = self.is_claimed.then(|| self.proof(&skin)).transpose()? else {
                    break;
                };
                verdict = Some(proof.verdict);
                if proof.escapes.is_empty() {
                    break;
                }
                witnesses.extend(proof.escapes);
            }
        }
        Ok((skin, verdict))
    }
}

impl MeshSkin {
    fn proof(&self, skin: &Skin) -> kernel::Result<Proof> {
        let task = MeshPart {
            brep: self.brep.clone(),
            deflection: Some(self.deflection),
            diagonal: 0.0,
        };
        let scene = Scene::from_iter([(&Arc::new(task.run()?), &self.brep, DAffine3::IDENTITY)]);
        let shown = Mesh {
            points: skin.shown().to_vec(),
            ..skin.mesh.clone()
        };
        let claim = Claim {
            worth_mending: f64::INFINITY,
            ..Claim::plain(MESH_TOLERANCE)
        };
        let result = placed([(&faces_of_mesh(&shown)[..], DAffine3::IDENTITY)]);
        Ok(Originals::new(&scene, claim).inside(Some(result)))
    }

    fn faces(&self, deflection: f64) -> kernel::Result<Mesh> {
        Ok(match self.brep.is_step() {
            true => mesh_step(&self.brep, Some(deflection), 0.0)?.mesh,
            false => Shape::from_brep(&self.brep)?.mesh(deflection)?.0,
        })
    }

    /// Points on the solids' curved faces, between those of a mesh.
    fn witnesses(&self, coarse: &Mesh) -> kernel::Result<Vec<DVec3>> {
        let is_curved = |patch: &&Patch| {
            patch.solid.is_some() && !matches!(patch.surface, Surface::Plane { .. })
        };
        let has_curves = coarse.patches.iter().any(|patch| is_curved(&patch));
        if !has_curves || coarse.triangles.len() > MOST_TRIANGLES_CHECKED {
            return Ok(Vec::new());
        }
        let fine = self.faces(self.deflection / FINER)?;
        let mut corners: Vec<u32> = (fine.patches.iter().filter(is_curved))
            .flat_map(|patch| fine.triangles_of(patch).as_flattened().iter().copied())
            .collect();
        corners.sort_unstable();
        corners.dedup();
        Ok(corners.iter().map(|&at| fine.points[at as usize]).collect())
    }
}

pub fn boxed_skin(executor: &Executor, part: &Part) -> Result<Skin, Error> {
    let boxed = executor.call_persistently(&MeshBox(part.brep.clone()))?;
    Ok(sewn(&boxed.mesh, &[], boxed.deflection))
}

/// Joins each solid's faces and closes its cracks. Loose faces stay as they are.
fn sewn(faces: &Mesh, colours: &[Option<Colour>], deflection: f64) -> Skin {
    let mut skin = Skin {
        deflection,
        ..Skin::default()
    };
    let mut colours = colours.iter().copied().chain(std::iter::repeat(None));
    for patches in faces.patches.chunk_by(|a, b| a.solid == b.solid) {
        let mut body = some_patches(faces, patches);
        if patches[0].solid.is_some() {
            // The solid comes first, with its faces and then its lids. What follows is no part of it.
            let whole = closed(&body, deflection);
            let own = whole
                .patches
                .partition_point(|patch| patch.solid == Some(0));
            body = some_patches(&whole, &whole.patches[..own]);
        }
        skin.mesh.append(&body, DAffine3::IDENTITY);
        skin.colours.extend(colours.by_ref().take(patches.len()));
        let last = skin.colours.last().copied().flatten();
        skin.colours.resize(skin.mesh.patches.len(), last);
    }
    skin
}

/// Some consecutive patches of one body, with the run of points that they use.
fn some_patches(mesh: &Mesh, patches: &[Patch]) -> Mesh {
    let corners = || (patches.iter()).flat_map(|patch| mesh.triangles_of(patch).as_flattened());
    let first = corners().min().copied().unwrap_or(0);
    let end = corners().max().map_or(0, |last| last + 1);
    let mut body = Mesh {
        points: mesh.points[first as usize..end as usize].to_vec(),
        ..Mesh::default()
    };
    for patch in patches {
        let start = body.triangles.len();
        let triangles = mesh.triangles_of(patch).iter();
        (body.triangles).extend(triangles.map(|each| each.map(|corner| corner - first)));
        body.patches.push(Patch {
            triangles: start..body.triangles.len(),
            surface: patch.surface,
            solid: patch.solid.map(|_| 0),
        });
    }
    body
}
