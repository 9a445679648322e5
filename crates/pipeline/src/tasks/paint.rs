//! Gives each face of an envelope the colour of what lies beneath it.

use std::sync::Arc;

use formats::step_mesher::{Faces, face_colours};
use geometry::model::{Brep, Colour, Excerpt, Mesh, Part, Tint};
use geometry::{FaceId, MeshIndex, points_on};
use glam::DAffine3;
use kernel::Shape;
use serde::{Deserialize, Serialize};

use super::mesh_part::mesh_step;
use crate::data::MeshedPart;
use crate::exec::Task;

/// On each face.
const SAMPLES: usize = 32;
/// The envelope is sampled on a mesh that is so many times as coarse as the original's.
const COARSER: f64 = 2.0;

#[derive(Deserialize, Serialize)]
pub struct Paint {
    pub envelope: Part,
    pub parts: Vec<Coloured>,
    /// Each with the index of its part, and the colour of the faces that have none of their own.
    pub places: Vec<(usize, DAffine3, Option<Colour>)>,
    /// Whether the kernel is to write the part again, and so has to know its colours too.
    pub needs_tints: bool,
}

#[derive(Deserialize, Serialize)]
pub struct Coloured {
    pub meshed: Arc<MeshedPart>,
    pub brep: Brep,
    /// By entity, for STEP text.
    pub colours: Vec<(u32, Colour)>,
    pub tints: Vec<Tint>,
}

/// The area that each colour has.
#[derive(Default)]
struct Votes(Vec<(Option<Colour>, f64)>);

impl Task for Paint {
    type Reply = Part;
    const DOING: &'static str = "colouring an envelope";

    fn run(self) -> kernel::Result<Part> {
        let unread = || kernel::Error("its STEP text cannot be read".into());
        let excerpt = self.envelope.excerpt.as_deref().ok_or_else(unread)?;
        let colours = self.colours(excerpt, &Faces::of(&excerpt.file.0).ok_or_else(unread)?)?;
        let excerpt = Some(Arc::new(Excerpt {
            colours,
            ..excerpt.clone()
        }));
        let painted = Part {
            excerpt,
            ..self.envelope
        };
        if !self.needs_tints {
            return Ok(painted);
        }
        let text = Part {
            brep: painted.as_written().clone(),
            ..painted.clone()
        };
        let Part { brep, tints, .. } = kernel::step::read(&text)?;
        Ok(Part {
            brep,
            tints,
            ..painted
        })
    }
}

impl Paint {
    /// The bodies get the commonest colour, and only the faces that differ one of their own.
    fn colours(
        &self,
        envelope: &Excerpt,
        Faces(bodies): &Faces,
    ) -> kernel::Result<Vec<(u32, Colour)>> {
        let of_parts = self
            .parts
            .iter()
            .map(Coloured::of_patches)
            .collect::<kernel::Result<Vec<_>>>()?;
        let (mut original, mut beneath) = (Mesh::default(), Vec::new());
        for &(part, placement, colour) in &self.places {
            original.append(&self.parts[part].meshed.mesh, placement);
            beneath.extend(of_parts[part].iter().map(|own| own.or(colour)));
        }
        let index = MeshIndex::new(&original);
        let deflection = COARSER
            * self
                .parts
                .iter()
                .map(|part| part.meshed.deflection)
                .fold(0.0, f64::max);
        let meshed = mesh_step(&envelope.file, Some(deflection), 0.0)?;

        let (mesh, mut overall, mut faces) = (&meshed.mesh, Votes::default(), Vec::new());
        for (patch, FaceId(body, face)) in patch_faces(&meshed) {
            let (triangles, mut votes) =
                (mesh.triangles_of(&mesh.patches[patch]), Votes::default());
            for (point, triangle) in points_on(mesh, triangles, SAMPLES) {
                let normal = mesh.area_vector(triangle).normalize_or_zero();
                let hit = index
                    .cast(point + normal * 2.0 * deflection, -normal)
                    .or_else(|| index.nearest(point));
                votes.add(hit.and_then(|hit| beneath[hit.patch]), 1.0);
            }
            overall.add(votes.winner(), mesh.area_of(triangles));
            let entity = bodies
                .get(body as usize)
                .and_then(|(_, faces)| faces.get(face as usize));
            faces.extend(entity.map(|&entity| (entity, votes.winner())));
        }
        // A face without a colour would get that of its body.
        let common =
            (overall.winner()).filter(|_| faces.iter().all(|(_, colour)| colour.is_some()));
        let others = faces.into_iter().filter(|(_, colour)| *colour != common);
        let faces = others.filter_map(|(face, colour)| Some((face, colour?)));
        let of_bodies = envelope.bodies().filter_map(|body| Some((body, common?)));
        Ok(of_bodies.chain(faces).collect())
    }
}

/// Each patch of a mesh of STEP text that is known to be one face.
fn patch_faces(meshed: &MeshedPart) -> impl Iterator<Item = (usize, FaceId)> {
    let is_in_order = meshed.faces.len() == meshed.mesh.patches.len();
    let faces = meshed.faces.iter().enumerate();
    faces.filter_map(move |(position, face)| {
        face.patch.or(is_in_order.then_some(position)).zip(face.id)
    })
}

impl Coloured {
    fn of_patches(&self) -> kernel::Result<Vec<Option<Colour>>> {
        let mut colours = Vec::new();
        if !self.tints.is_empty() {
            colours = Shape::from_brep(&self.brep)?.face_colours(&self.tints)?;
        }
        colours.resize(self.meshed.mesh.patches.len(), None);
        if self.brep.is_step() && !self.colours.is_empty() {
            let bodies = face_colours(&self.brep.0, &self.colours).unwrap_or_default();
            for (patch, FaceId(body, face)) in patch_faces(&self.meshed) {
                colours[patch] = bodies
                    .get(body as usize)
                    .and_then(|faces| *faces.get(face as usize)?);
            }
        }
        Ok(colours)
    }
}

impl Votes {
    fn add(&mut self, colour: Option<Colour>, weight: f64) {
        match self.0.iter_mut().find(|(known, _)| *known == colour) {
            Some((_, sum)) => *sum += weight,
            None => self.0.push((colour, weight)),
        }
    }

    fn winner(&self) -> Option<Colour> {
        self.0.iter().max_by(|a, b| a.1.total_cmp(&b.1))?.0
    }
}
