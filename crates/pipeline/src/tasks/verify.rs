//! Holds a built solid against the promise: valid, also when read back, and around its original.

use std::sync::Arc;

use analysis::containment::{Claim, Finding, Miss, Proof, Verdict};
use envelope::alpha_sim::{AreaError, Options};
use envelope::growth::{Ball, Growth, grow};
use geometry::flat;
use geometry::model::{Excerpt, Mesh, Part, Patch, Recipe, Surface, Unit};
use geometry::tolerance::are_parallel;
use glam::DVec3;
use kernel::Shape;

use super::mesh_part::{mesh_shape, mesh_step};
use super::proof::Originals;
use super::write_step::as_step;
use crate::data::{Envelope, MeshedPart, Scene};

/// How much of a clearance may be lacking, in deflections of the mesh that the envelope was drawn around.
const OF_CLEARANCE: f64 = 1.25;
/// What Booleans take to be the same point, in deflections; the second is for a second try.
const FUZZ: [f64; 2] = [1e-3, 5e-2];
/// The kernel's volumes of spline solids are good to about a percent.
const SAME_VOLUME: f64 = 0.02;
/// A miss of up to so many deflections is mended. A larger one means that the design is wrong.
const NEAR_MISS: f64 = 10.0;
/// The room that each try at mending leaves, in tolerances.
const SPARE: [f64; 5] = [0.5, 1.0, 2.0, 4.0, 8.0];
/// A point that sticks out by less than this share of the tolerance moves no face.
const SLACK: f64 = 0.3;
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
    #[error("had more faces than `max_faces` allows")]
    TooManyFaces,
}

pub struct Verified {
    pub part: Part,
    pub meshed: MeshedPart,
    /// Unknown only for a reason that no growing would mend.
    pub verdict: Verdict,
}

pub struct Verifier<'a> {
    originals: Originals<'a>,
    deflection: f64,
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
        }
    }

    /// A recipe that just misses is grown there.
    pub fn build(&self, recipe: &Recipe) -> Result<Verified, Flaw> {
        let attempt = |recipe: &Recipe, fuzz: f64| {
            self.check(&kernel::evaluate(recipe, fuzz * self.deflection)?.filled_solids()?)
        };
        let (mut recipe, mut fuzzes, mut spares) = (recipe.clone(), &FUZZ[..], SPARE.into_iter());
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
        recipe: &Recipe,
        flaw: &Flaw,
        spares: &mut impl Iterator<Item = f64>,
    ) -> Option<Recipe> {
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
        let growth = Growth {
            slack: SLACK * claim.tolerance,
            spare: spares.next()? * claim.tolerance,
        };
        let mut grown = recipe.clone();
        grow(&mut grown, &balls, growth);

        (grown != *recipe).then_some(grown)
    }

    /// For the original's own solids. Where the proof cannot speak for them, they must at least have its volume.
    pub fn check_original(&self, solids: &[Shape], volume: f64) -> Result<Verified, Flaw> {
        Some(self.check(solids)?)
            .filter(|found| {
                found.verdict.is_proven() || found.meshed.volume >= (1.0 - SAME_VOLUME) * volume
            })
            .ok_or(Flaw::Invalid)
    }

    pub fn check(&self, solids: &[Shape]) -> Result<Verified, Flaw> {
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
        if has_double_wall(&meshed.mesh) {
            return Err(Flaw::DoubleWall);
        }
        let Proof {
            verdict, misses, ..
        } = self
            .originals
            .inside_part(&excerpt.file, self.deflection / 2.0);
        if !misses.is_empty() {
            return Err(Flaw::Escape(verdict, misses));
        }

        if may_change_when_read(&meshed.mesh) {
            let mut faces = faces_when_read(&excerpt, meshed.volume);
            if faces.is_none() {
                (excerpt, part.needs_pcurves) = (as_step(&shape, &[], Unit::Mm, true)?, true);
                faces = faces_when_read(&excerpt, meshed.volume);
            }
            part.faces = faces.ok_or(Flaw::InvalidWhenRead)?;
        }
        part.excerpt = Some(Arc::new(excerpt));
        Ok(Verified {
            part,
            meshed,
            verdict,
        })
    }
}

/// None unless it comes back as valid solids of the same volume.
fn faces_when_read(excerpt: &Excerpt, volume: f64) -> Option<u64> {
    let read = Shape::from_brep(&excerpt.file).ok()?;
    let solids = read.solids().ok()?;
    let volumes = solids
        .iter()
        .map(|solid| solid.volume().ok().filter(|volume| *volume > 0.0));
    let is_whole = (volumes.sum::<Option<f64>>()? - volume).abs() <= SAME_VOLUME * volume
        && read.loose_faces().ok()?.is_empty()
        && solids.iter().all(Shape::is_valid);
    is_whole.then_some(read.faces().ok()?.len() as u64)
}

fn are_sound(solids: &[Shape]) -> bool {
    !solids.is_empty()
        && solids
            .iter()
            .all(|solid| solid.is_valid() && solid.volume().is_ok_and(|volume| volume > 0.0))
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
    pub fn into_envelope(self, method: &str, options: &Options) -> Envelope {
        Envelope {
            part: self.part,
            meshed: Arc::new(self.meshed),
            verdict: self.verdict,
            method: method.into(),
            why: None,
            feature_size: options.feature_size,
            clearance: options.choices.clearance,
            area_error: AreaError::default(),
            is_hurried: false,
            seconds: 0.0,
            is_cached: false,
        }
    }
}
