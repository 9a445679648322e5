//! Holds a built solid against the promise: valid, also when read back, and around its original.

use std::sync::{Arc, OnceLock};

use analysis::containment::{Claim, Finding, Miss, Proof, Verdict};
use analysis::standoff::{Rough, Standoff, standoff};
use envelope::alpha_sim::{AreaError, Options};
use envelope::growth::{Ball, Growth, grow};
use geometry::model::{Brep, Excerpt, Mesh, Part, Patch, Recipe, Surface, Unit};
use geometry::tolerance::are_parallel;
use geometry::{MeshIndex, flat};
use glam::{DAffine3, DVec3};
use kernel::Shape;

use super::bounded_mesh::bounded_mesh;
use super::mesh_part::{mesh_shape, mesh_step};
use super::proof::{Originals, Share, faces_of_result, placed};
use super::write_step::as_step;
use crate::data::{Envelope, MeshedPart, Scene};

/// How much of a clearance may be lacking, in deflections of the mesh that the envelope was drawn around.
const OF_CLEARANCE: f64 = 1.25;
/// What Booleans take to be the same point, in deflections; the second is for a second try.
const FUZZ: [f64; 2] = [1e-3, 5e-2];
/// The kernel's volumes of spline solids are good to about a percent.
const SAME_VOLUME: f64 = 0.02;
/// And those of a loft, which has many spans and may be thin, to far less.
const SAME_LOFT: f64 = 0.15;
/// A miss of up to so many deflections is mended. A larger one means that the design is wrong.
const NEAR_MISS: f64 = 10.0;
/// The room that each try at mending leaves, in tolerances.
const SPARE: [f64; 5] = [0.5, 1.0, 2.0, 4.0, 8.0];
/// A point that sticks out by less than this share of the tolerance moves no face.
const SLACK: f64 = 0.3;
/// The share of the allowed stand-off that a mesh may be off by, when that is measured.
const OF_STANDOFF: f64 = 0.02;
/// The tolerance that a loft's edges are first meshed for, in deflections.
const ROUGH_EDGES: f64 = 2.0;
/// No more misses than this steer one try.
const MOST_MISSES: usize = 4000;

/// Completes "the envelope …".
#[derive(Clone, Debug, thiserror::Error)]
pub enum Flaw {
    #[error("could not be built ({0})")]
    Unbuilt(#[from] kernel::Error),
    #[error("was not a valid solid")]
    Invalid,
    #[error("had a double wall inside")]
    DoubleWall,
    #[error("was not a valid solid when read back")]
    InvalidWhenRead,
    #[error("{}", missed(.0))]
    Escape(Verdict, Vec<Miss>),
    #[error("lay on faces that are too large to be proven")]
    TooFlush,
    #[error("had a face that cannot be meshed within a known error")]
    Unmeshable,
    #[error("had more faces than `max_faces` allows")]
    TooManyFaces,
}

pub struct Verified {
    pub part: Part,
    pub meshed: MeshedPart,
    /// Unknown only for a reason that no growing would mend.
    pub verdict: Verdict,
    pub standoff: Option<Standoff>,
}

pub struct Verifier<'a> {
    originals: Originals<'a>,
    deflection: f64,
    scene: &'a Scene,
    index: OnceLock<(MeshIndex, Vec<f64>)>,
    allowed_standoff: f64,
}

fn missed(verdict: &Verdict) -> String {
    match verdict.finding() {
        Finding::Escapes => format!("missed the original by {:.3} mm", verdict.escape()),
        _ => "came too near the original to be proven".into(),
    }
}

impl<'a> Verifier<'a> {
    /// The scene must have its parts' geometry.
    pub fn new(original: &'a Scene, tolerance: f64, clearance: f64) -> Self {
        let deflection = original.deflection();
        let claim = Claim {
            tolerance,
            depth: (clearance - OF_CLEARANCE * deflection).max(0.0),
            worth_mending: NEAR_MISS * deflection.max(tolerance),
        };
        Self {
            originals: Originals::new(original, claim),
            deflection,
            scene: original,
            index: OnceLock::new(),
            allowed_standoff: f64::MAX,
        }
    }

    pub fn originals(&self) -> &Originals<'a> {
        &self.originals
    }

    /// The stand-off is then measured as closely as it takes to tell whether it is allowed.
    pub fn allowing(self, allowed_standoff: f64) -> Self {
        Self {
            allowed_standoff,
            ..self
        }
    }

    /// `text` is the envelope as STEP, if that is what it was meshed from.
    pub fn standoff(&self, envelope: &MeshedPart, text: Option<&Brep>) -> Option<Standoff> {
        // A part that was taken as its box may be anywhere in it, and a crowd has no whole mesh.
        (self.scene.trouble().is_none() && self.scene.why_in_blocks().is_none()).then_some(())?;
        let most_error = OF_STANDOFF * self.allowed_standoff;
        let (mesh, errors) = self.index.get_or_init(|| {
            let parts = self
                .scene
                .with_breps()
                .map(|(meshed, brep)| bounded_mesh(meshed, Some(brep), most_error));
            let (parts, mut mesh, mut errors) =
                (Vec::from_iter(parts), Mesh::default(), Vec::new());
            for &(part, placement) in self.scene.instanced().1 {
                mesh.append(&parts[part].0, placement);
                errors.extend(&parts[part].1);
            }
            (MeshIndex::new(&mesh), errors)
        });
        let own = bounded_mesh(envelope, text, most_error);
        let own = Rough {
            mesh: &*own.0,
            errors: &own.1,
        };
        standoff(&own, &Rough { mesh, errors }, self.allowed_standoff)
    }

    /// A recipe that just misses is grown there.
    pub fn build(&self, recipe: &Recipe) -> Result<Verified, Flaw> {
        self.build_apart(std::slice::from_ref(recipe), &[])
    }

    pub fn can_build(&self, recipe: &Recipe) -> bool {
        let solids = kernel::evaluate(recipe, FUZZ[0] * self.deflection)
            .and_then(|built| built.filled_solids());
        solids.is_ok_and(|solids| are_sound(&solids))
    }

    /// The recipes are not united with each other. Any `shares` count recipes where they count solids.
    pub fn build_apart(&self, recipes: &[Recipe], shares: &[Share]) -> Result<Verified, Flaw> {
        let attempt = |recipes: &[Recipe], fuzz: f64| {
            let built = |recipe| kernel::evaluate(recipe, fuzz * self.deflection)?.filled_solids();
            let solids = recipes
                .iter()
                .map(built)
                .collect::<kernel::Result<Vec<_>>>()?;
            let mut counts = solids.iter().map(Vec::len);
            let counted = |share: &Share| Share {
                solids: counts.by_ref().take(share.solids).sum(),
                ..share.clone()
            };
            self.checked(
                &solids.concat(),
                false,
                &Vec::from_iter(shares.iter().map(counted)),
            )
        };
        let (mut recipe, mut fuzzes, mut spares) = (recipes.to_vec(), &FUZZ[..], SPARE.into_iter());
        let mut first_flaw = None;
        loop {
            let flaw = match attempt(&recipe, fuzzes[0]) {
                Ok(verified) => return Ok(verified),
                Err(flaw) => flaw,
            };
            match self.mended(&recipe, &flaw, &mut spares) {
                Some(grown) => recipe = grown,
                None if fuzzes.len() > 1 => fuzzes = &fuzzes[1..],
                None => return Err(first_flaw.unwrap_or(flaw)),
            }
            first_flaw.get_or_insert(flaw);
        }
    }

    /// None if the flaw is no near miss, or the recipe holds those points and the kernel is at fault.
    fn mended(
        &self,
        recipes: &[Recipe],
        flaw: &Flaw,
        spares: &mut impl Iterator<Item = f64>,
    ) -> Option<Vec<Recipe>> {
        let (Flaw::Escape(verdict, misses), claim) = (flaw, self.originals.claim()) else {
            return None;
        };
        (verdict.escape() <= claim.worth_mending).then_some(())?;
        let ball = |miss: &Miss| Ball {
            centre: miss.point,
            radius: miss.error + claim.depth,
        };
        let balls = Vec::from_iter(
            misses
                .iter()
                .step_by(1 + misses.len() / MOST_MISSES)
                .map(ball),
        );
        let spare = spares.next()? * claim.tolerance;
        let grown = |clears_buried_faces: bool| {
            let (mut all, slack) = (Recipe::Unite(recipes.to_vec()), SLACK * claim.tolerance);
            grow(
                &mut all,
                &balls,
                Growth {
                    slack,
                    spare,
                    most: 3.0 * claim.worth_mending,
                    clears_buried_faces,
                },
            );
            match all {
                Recipe::Unite(grown) if grown != recipes => Some(grown),
                _ => None,
            }
        };
        // Where solids overlap, the proof also stops at a face that lies within another solid.
        grown(false).or_else(|| grown(true))
    }

    /// For the original's own solids. Where the proof cannot speak for them, they must at least have its volume.
    pub fn check_original(
        &self,
        solids: &[Shape],
        shares: &[Share],
        volume: f64,
    ) -> Result<Verified, Flaw> {
        Some(self.checked(solids, true, shares)?)
            .filter(|found| {
                found.verdict.is_proven() || found.meshed.volume >= (1.0 - SAME_VOLUME) * volume
            })
            .ok_or(Flaw::Invalid)
    }

    pub fn check(&self, solids: &[Shape]) -> Result<Verified, Flaw> {
        self.checked(solids, false, &[])
    }

    /// The original's own solids have been through no Boolean, and lie flush with it everywhere.
    fn checked(&self, solids: &[Shape], are_own: bool, shares: &[Share]) -> Result<Verified, Flaw> {
        if !are_sound(solids) {
            return Err(Flaw::Invalid);
        }
        let shape = Shape::compound(solids)?;
        let mut part = shape.to_part()?;
        // What is meshed and checked is the very text that will be in the result.
        let (mut excerpt, deflection) = (
            as_step(&shape, &[], Unit::Mm, false)?,
            Some(self.deflection / 2.0),
        );
        let meshed = mesh_step(&excerpt.file, deflection, part.bounds.diagonal())
            .or_else(|_| mesh_shape(&shape, deflection))?;
        if !are_own && has_double_wall(&meshed.mesh) {
            return Err(Flaw::DoubleWall);
        }
        let faces = |tolerance: f64| {
            let faces = faces_of_result(&excerpt.file, self.deflection / 2.0, tolerance)?;
            Some(placed([(&faces[..], DAffine3::IDENTITY)]))
        };
        // A loft stands off all round. Edges as fine as the tolerance would only fan it into slivers.
        let (tolerance, rough) = (
            self.originals.claim().tolerance,
            ROUGH_EDGES * self.deflection,
        );
        let quick = (!are_own && rough > tolerance && is_lofted(&meshed.mesh))
            .then(|| self.originals.inside_each(faces(rough), shares))
            .filter(|proof| proof.verdict.finding() != Finding::Unknown);
        let Proof {
            verdict, misses, ..
        } = match quick {
            Some(proof) => proof,
            None => match faces(tolerance) {
                Some(faces) if are_own && self.originals.is_too_flush(&faces) => {
                    return Err(Flaw::TooFlush);
                }
                None if !are_own => return Err(Flaw::Unmeshable),
                faces => self.originals.inside_each(faces, shares),
            },
        };
        if !misses.is_empty() {
            return Err(Flaw::Escape(verdict, misses));
        }

        if may_change_when_read(&meshed.mesh) {
            let mut faces = faces_when_read(&excerpt, &meshed);
            if faces.is_none() {
                (excerpt, part.needs_pcurves) = (as_step(&shape, &[], Unit::Mm, true)?, true);
                faces = faces_when_read(&excerpt, &meshed);
            }
            part.faces = faces.ok_or(Flaw::InvalidWhenRead)?;
        }
        part.excerpt = Some(Arc::new(excerpt));
        Ok(Verified {
            standoff: self.standoff(&meshed, part.excerpt.as_ref().map(|excerpt| &excerpt.file)),
            part,
            meshed,
            verdict,
        })
    }
}

/// None unless it comes back as valid solids of the same volume.
fn faces_when_read(excerpt: &Excerpt, meshed: &MeshedPart) -> Option<u64> {
    let volume = meshed.volume;
    let error = volume
        * if is_lofted(&meshed.mesh) {
            SAME_LOFT
        } else {
            SAME_VOLUME
        };
    let read = Shape::from_brep(&excerpt.file).ok()?;
    let solids = read.solids().ok()?;
    let volumes = solids
        .iter()
        .map(|solid| solid.volume().ok().filter(|volume| *volume > 0.0));
    let is_whole = (volumes.sum::<Option<f64>>()? - volume).abs() <= error
        && read.loose_faces().ok()?.is_empty()
        && solids.iter().all(Shape::is_valid);
    is_whole.then_some(read.faces().ok()?.len() as u64)
}

pub fn are_sound(solids: &[Shape]) -> bool {
    !solids.is_empty()
        && solids
            .iter()
            .all(|solid| solid.is_valid() && solid.volume().is_ok_and(|volume| volume > 0.0))
}

/// Whether it has only free-form skins and their flat ends.
fn is_lofted(mesh: &Mesh) -> bool {
    let count = |test: fn(Surface) -> bool| {
        mesh.patches
            .iter()
            .filter(|patch| test(patch.surface))
            .count()
    };
    let (skins, ends) = (
        count(|surface| surface == Surface::Free),
        count(|surface| surface.is_plane()),
    );
    skins + ends == mesh.patches.len() && ends <= 2 * skins
}

/// Two flat faces of one solid that lie on each other pass the kernel's check. A Boolean leaves them
/// where it has failed to join two cells.
fn has_double_wall(mesh: &Mesh) -> bool {
    /// In millimetres. No gap of an envelope is as narrow.
    const STEP: f64 = 1e-4;
    let is_doubled = |patches: &[Patch]| {
        let before = |patch: &Patch| {
            let Surface::Plane { normal, .. } = patch.surface else {
                return None;
            };
            let size = |each: &&[u32; 3]| mesh.area_vector(**each).length_squared().to_bits();
            let corners = mesh.corners(*mesh.triangles_of(patch).iter().max_by_key(size)?);
            Some((corners.iter().sum::<DVec3>() / 3.0, normal))
        };
        let probes: Vec<(DVec3, DVec3)> = patches.iter().filter_map(before).collect();
        let faces_another = |&(point, normal): &(DVec3, DVec3)| {
            patches.iter().any(|other| {
                let Surface::Plane {
                    origin,
                    normal: theirs,
                } = other.surface
                else {
                    return false;
                };
                let covers = |each: &[u32; 3]| {
                    flat::edges(&mesh.corners(*each))
                        .all(|(a, b)| (b - a).cross(point - a).dot(theirs) > 0.0)
                };
                normal.dot(theirs) < 0.0
                    && are_parallel(normal, theirs)
                    && theirs.dot(point - origin).abs() < STEP
                    && mesh.triangles_of(other).iter().any(covers)
            })
        };
        probes.iter().any(faces_another)
    };
    mesh.patches
        .chunk_by(|a, b| a.solid == b.solid)
        .any(is_doubled)
}

/// Boxes and plain cylinders, which most small parts become, are not worth a trial.
fn may_change_when_read(mesh: &Mesh) -> bool {
    const FEW_FACES: usize = 12;
    let is_plain = |surface| matches!(surface, Surface::Plane { .. } | Surface::Cylinder { .. });
    mesh.patches.len() > FEW_FACES || !mesh.patches.iter().all(|patch| is_plain(patch.surface))
}

impl Verified {
    /// With the settings and the history of an envelope whose shape it changes.
    pub fn in_place_of(self, envelope: &Envelope) -> Envelope {
        Envelope {
            part: self.part,
            meshed: Arc::new(self.meshed),
            verdict: self.verdict,
            standoff: self.standoff,
            ..envelope.clone()
        }
    }

    pub fn into_envelope(self, method: &str, options: &Options) -> Envelope {
        Envelope {
            part: self.part,
            meshed: Arc::new(self.meshed),
            verdict: self.verdict,
            method: method.into(),
            why: None,
            feature_size: options.feature_size,
            clearance: options.choices.clearance,
            standoff: self.standoff,
            allowed_standoff: options.allowed_standoff(),
            small_hole: None,
            area_error: AreaError::default(),
            is_hurried: false,
            seconds: 0.0,
            is_cached: false,
        }
    }
}
