//! Gives the proof of containment the true faces of parts, whichever form they travel in.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use analysis::containment::{self, Budget, Claim, Original, PlacedFace, Proof, Twins, Verdict};
use formats::step::{Index, top_representations};
use formats::step_mesher::TrueFaces;
use geometry::model::{Bounds, Brep, Mesh, Part, Surface, Unit};
use geometry::{FaceId, Facet, RoughFace, TrueFace};
use glam::{DAffine3, DVec3};
use kernel::Shape;

use super::mesh_part::mesh_step;
use super::write_step::as_step;
use crate::data::{MeshedPart, Scene};

/// The parts to be contained. Their true faces are meshed when first asked for, and serve every later proof.
pub struct Originals<'a> {
    /// The error is why a part has no mesh of a known error.
    parts: Result<Vec<Exact<'a>>, String>,
    places: &'a [(usize, DAffine3)],
    claim: Claim,
}

/// A share of the original, and how many solids of the result are to hold it.
#[derive(Clone)]
pub struct Share {
    /// In the scene.
    pub places: Vec<usize>,
    /// For one body of a single part: its patches, in rising order.
    pub patches: Option<Vec<usize>>,
    pub solids: usize,
}

pub struct Exact<'a> {
    pub mesh: Cow<'a, Mesh>,
    pub faces: Cow<'a, [RoughFace]>,
    deflection: f64,
    /// None where the mesh is all there is.
    text: Option<Brep>,
    index: OnceLock<Option<Index>>,
    meshed: Mutex<HashMap<FaceId, Option<Arc<TrueFace>>>>,
}

impl<'a> Exact<'a> {
    pub fn of(brep: &Brep, meshed: &'a MeshedPart) -> kernel::Result<Self> {
        let (mut mesh, mut faces) = (
            Cow::Borrowed(&meshed.mesh),
            Cow::Borrowed(&meshed.faces[..]),
        );
        let mut text = None;
        if meshed.is_swept || meshed.trouble.is_some() {
            // Its mesh stands for more than the part, and is itself what has to be contained.
        } else if let Some(facets) = brep.mesh() {
            (faces, mesh) = (
                RoughFace::of_patches(&facets, 0.0).into(),
                Cow::Owned(facets),
            );
        } else if brep.is_step() && !faces.is_empty() {
            text = Some(brep.clone());
        } else {
            let file = text.insert(step_text(brep)?);
            let again = mesh_step(file, Some(meshed.deflection), 0.0)?;
            (mesh, faces) = (Cow::Owned(again.mesh), again.faces.into());
        }
        if faces.is_empty() {
            return Err(kernel::Error("it has no faces of a known error".into()));
        }
        Ok(Self {
            mesh,
            faces,
            deflection: meshed.deflection,
            text,
            index: OnceLock::new(),
            meshed: Mutex::default(),
        })
    }

    fn mesher(&self, tolerance: f64) -> Option<TrueFaces<'_>> {
        let index = || Index::new(&self.text.as_ref()?.0).ok();
        mesher(
            self.index.get_or_init(index).as_ref()?,
            self.deflection,
            tolerance,
        )
    }

    /// Only some patches, with the faces that have none.
    fn piece(&self, patches: &[usize]) -> (Mesh, Vec<RoughFace>) {
        let renumbered = |face: &RoughFace| {
            let patch = face
                .patch
                .map(|patch| patches.binary_search(&patch))
                .transpose()
                .ok()?;
            Some(RoughFace { patch, ..*face })
        };
        (
            self.mesh.only(patches),
            self.faces.iter().filter_map(renumbered).collect(),
        )
    }

    fn true_faces(&self, ids: &[FaceId], tolerance: f64) -> Vec<Option<Arc<TrueFace>>> {
        let known = || self.meshed.lock().unwrap_or_else(PoisonError::into_inner);
        let new: Vec<FaceId> = ids
            .iter()
            .copied()
            .filter(|id| !known().contains_key(id))
            .collect();
        if !new.is_empty()
            && let Some(mesher) = self.mesher(tolerance)
        {
            let made = mesher.some(&new).into_iter().map(|face| face.map(Arc::new));
            known().extend(new.iter().copied().zip(made));
        }
        ids.iter()
            .map(|id| known().get(id).cloned().flatten())
            .collect()
    }
}

impl<'a> Originals<'a> {
    /// The scene must have its parts' geometry.
    pub fn new(scene: &'a Scene, claim: Claim) -> Self {
        let parts = scene
            .with_breps()
            .map(|(meshed, brep)| Exact::of(brep, meshed));
        Self {
            parts: parts.collect::<Result<_, _>>().map_err(|error| error.0),
            places: scene.instanced().1,
            claim,
        }
    }

    pub fn claim(&self) -> Claim {
        self.claim
    }

    /// `result` is none if its faces cannot be meshed.
    pub fn inside(&self, result: Option<Vec<PlacedFace>>) -> Proof {
        self.some_inside(result, None)
    }

    /// Where solids overlap, their buried faces make one proof of the whole slow and unsure. So each
    /// share of the original is held against its own solids, which come in the order of the shares.
    pub fn inside_each(&self, result: Option<Vec<PlacedFace>>, shares: &[Share]) -> Proof {
        let (Some(faces), [_, _, ..]) = (&result, shares) else {
            return self.inside(result);
        };
        let mut end = 0;
        let proofs = shares.iter().map(|share| {
            let solids = end..end + share.solids as u32;
            end = solids.end;
            let own = faces.iter().filter(|face| solids.contains(&face.solid));
            self.some_inside(Some(own.cloned().collect()), Some(share))
        });
        let both = |all: Proof, one: Proof| Proof {
            verdict: all.verdict.and(one.verdict),
            misses: [all.misses, one.misses].concat(),
            escapes: [all.escapes, one.escapes].concat(),
        };
        proofs.reduce(both).unwrap_or_else(|| self.inside(None))
    }

    fn some_inside(&self, result: Option<Vec<PlacedFace>>, share: Option<&Share>) -> Proof {
        let tolerance = self.claim.tolerance;
        let unknown = |reason: String| Proof {
            verdict: Verdict::unknown(tolerance, reason, None),
            misses: Vec::new(),
            escapes: Vec::new(),
        };
        let (parts, result) = match (&self.parts, result) {
            (Err(cause), _) => {
                return unknown(format!(
                    "a part cannot be meshed within a known error ({cause})"
                ));
            }
            (_, None) => {
                return unknown(
                    "a face of the result cannot be meshed within a known error".into(),
                );
            }
            (Ok(parts), Some(result)) => (parts, result),
        };
        let meshers: Vec<_> = parts
            .iter()
            .map(|part| move |ids: &[FaceId]| part.true_faces(ids, tolerance))
            .collect();
        let pluggers = Vec::from_iter(parts.iter().map(|part| {
            let mesher = OnceLock::new();
            move |ids: &[FaceId], may_go: &(dyn Fn(FaceId, Bounds) -> bool + Sync)| {
                let mesher = mesher.get_or_init(|| part.mesher(tolerance)).as_ref();
                mesher.map_or(Vec::new(), |mesher| mesher.plugged(ids, may_go))
            }
        }));
        let all = || Vec::from_iter(0..self.places.len());
        let places = share.map_or_else(all, |share| share.places.clone());
        let piece = share.and_then(|share| {
            Some(parts[self.places[share.places[0]].0].piece(share.patches.as_ref()?))
        });
        let placed = |&place: &usize| {
            let (part, placement) = self.places[place];
            let (mesh, faces) = piece.as_ref().map_or(
                (&*parts[part].mesh, &*parts[part].faces),
                |(mesh, faces)| (mesh, faces),
            );
            Original {
                mesh,
                faces,
                deflection: parts[part].deflection,
                true_faces: &meshers[part],
                plugged_faces: &pluggers[part],
                placement,
            }
        };
        containment::prove(
            &Vec::from_iter(places.iter().map(placed)),
            result,
            self.claim,
        )
    }

    /// Whether a result that lies on the parts' free-form faces would need too many triangles for a
    /// proof. Faces that it has unchanged need none.
    pub fn is_too_flush(&self, result: &[PlacedFace]) -> bool {
        const MOST_TRIANGLES: f64 = 3e6;
        let budget = Budget::new(self.claim.tolerance, 0.0);
        let (twins, parts) = (
            Twins::new(result, budget),
            self.parts.as_deref().unwrap_or_default(),
        );
        let needs = |&(part, placement): &(usize, DAffine3)| {
            let part = parts.get(part)?;
            Some(part.faces.iter().filter_map(move |face| {
                let patch = Some(&part.mesh.patches[face.patch?])
                    .filter(|patch| patch.surface == Surface::Free)?;
                Some((
                    part,
                    placement,
                    face.id?,
                    patch.triangles.len() as f64 * part.deflection / budget.fine,
                ))
            }))
        };
        let needs = Vec::from_iter(self.places.iter().filter_map(needs).flatten());
        let (mut possible, mut sure) = (needs.iter().map(|need| need.3).sum::<f64>(), 0.0);
        for (part, placement, id, triangles) in needs {
            if possible <= MOST_TRIANGLES || sure > MOST_TRIANGLES {
                break;
            }
            match part
                .true_faces(&[id], budget.tolerance)
                .pop()
                .flatten()
                .and_then(|face| twins.solid_with(&face, placement))
            {
                Some(_) => possible -= triangles,
                None => sure += triangles,
            }
        }
        sure > MOST_TRIANGLES
    }

    /// Whether the proof numbers a part's patches as the scene does.
    pub fn has_same_mesh(&self, place: usize) -> bool {
        let parts = self.parts.as_deref().unwrap_or_default();
        parts
            .get(self.places[place].0)
            .is_some_and(|part| matches!(part.mesh, Cow::Borrowed(_)))
    }

    /// For a result of one part, in the same axes.
    pub fn inside_part(&self, brep: &Brep, deflection: f64) -> Proof {
        let faces = faces_of_result(brep, deflection, self.claim.tolerance);

        self.inside(faces.map(|faces| placed([(&faces[..], DAffine3::IDENTITY)])))
    }
}

/// For a part and what takes its place.
pub fn prove_part(
    original: &Brep,
    meshed: &Arc<MeshedPart>,
    result: &Part,
    tolerance: f64,
) -> Verdict {
    let scene = Scene::from_iter([(meshed, original, DAffine3::IDENTITY)]);
    let originals = Originals::new(&scene, Claim::plain(tolerance));
    originals
        .inside_part(result.as_written(), meshed.deflection)
        .verdict
}

/// Where a solid sticks out of what is to replace it. It steers which features stay.
pub fn escapes(
    solid: &Shape,
    result: &Shape,
    deflection: f64,
    tolerance: f64,
) -> kernel::Result<Vec<DVec3>> {
    let text = |shape: &Shape| as_step(shape, &[], Unit::Mm, false).map(|excerpt| excerpt.file);
    let original = text(solid)?;
    let meshed = Arc::new(mesh_step(&original, Some(deflection), 0.0)?);
    let scene = Scene::from_iter([(&meshed, &original, DAffine3::IDENTITY)]);
    let claim = Claim {
        worth_mending: f64::INFINITY,
        ..Claim::plain(tolerance)
    };
    let proof = Originals::new(&scene, claim).inside_part(&text(result)?, deflection);
    Ok(proof.escapes)
}

pub fn mesher(index: &Index, deflection: f64, tolerance: f64) -> Option<TrueFaces<'_>> {
    TrueFaces::new(
        &top_representations(index),
        deflection,
        Budget::edge_error(tolerance),
    )
}

fn step_text(brep: &Brep) -> kernel::Result<Brep> {
    match brep.is_step() {
        true => Ok(brep.clone()),
        false => Ok(as_step(&Shape::from_brep(brep)?, &[], Unit::Mm, false)?.file),
    }
}

pub fn faces_of_result(brep: &Brep, deflection: f64, tolerance: f64) -> Option<Vec<Arc<TrueFace>>> {
    if let Some(mesh) = brep.mesh() {
        return Some(faces_of_mesh(&mesh));
    }
    let index = Index::new(&step_text(brep).ok()?.0).ok()?;
    let faces = mesher(&index, deflection, tolerance)?.all()?;
    Some(faces.into_iter().map(Arc::new).collect())
}

/// For triangles that are the result itself.
pub fn faces_of_mesh(mesh: &Mesh) -> Vec<Arc<TrueFace>> {
    let faces = mesh.patches.iter().map(|patch| TrueFace {
        facets: Vec::from_iter(
            mesh.triangles_of(patch)
                .iter()
                .map(|&each| Facet::flat(mesh.corners(each))),
        ),
        solid: patch.solid,
        ..TrueFace::default()
    });
    faces.map(Arc::new).collect()
}

/// Numbers the solids of several placed parts through.
pub fn placed<'a>(
    parts: impl IntoIterator<Item = (&'a [Arc<TrueFace>], DAffine3)>,
) -> Vec<PlacedFace> {
    let (mut all, mut first) = (Vec::new(), 0);
    for (faces, placement) in parts {
        all.extend(faces.iter().map(|face| PlacedFace {
            face: face.clone(),
            placement,
            solid: first + face.solid.unwrap_or(0),
        }));
        first += faces
            .iter()
            .filter_map(|face| face.solid)
            .max()
            .unwrap_or(0)
            + 1;
    }
    all
}
