//! Holds a built solid against the promise: valid, also when read back, and around its original.

use std::sync::Arc;

use envelope::alpha_sim::{AreaError, Options};
use geometry::model::{Excerpt, Mesh, Part, Recipe, Surface, Unit};
use geometry::{Solid, long_edges, witnesses};
use glam::DVec3;
use kernel::Shape;

use super::mesh_part::{mesh_shape, mesh_step};
use super::write_step::as_step;
use crate::data::{Envelope, MeshedPart};

/// How far a point may seem to stick out, in deflections of the original's mesh. The envelope's
/// own mesh accounts for half a deflection of it.
const ALLOWANCE: f64 = 1.25;

/// What Booleans take to be the same point, in deflections; the second is for a second try.
const FUZZ: [f64; 2] = [1e-3, 5e-2];

/// The kernel's volumes of spline solids are good to about a percent.
const SAME_VOLUME: f64 = 0.02;

const MOST_SUSPECTS: usize = 200;

/// Edges of the original's mesh that are longer than so many deflections are followed from end to end.
const LONG_EDGE: f64 = 40.0;

/// Completes "the envelope …".
#[derive(Clone, Debug, thiserror::Error)]
pub enum Flaw {
    #[error("could not be built ({0})")]
    Unbuilt(#[from] kernel::Error),
    #[error("was not a valid solid")]
    Invalid,
    #[error("was not a valid solid when read back")]
    InvalidWhenRead,
    #[error("missed the original by {0:.3} mm")]
    Escape(f64),
    #[error("had more faces than `max_faces` allows")]
    TooManyFaces,
}

pub struct Verified {
    pub part: Part,
    pub meshed: MeshedPart,
}

pub struct Verifier {
    witnesses: Vec<DVec3>,
    edges: Vec<[DVec3; 2]>,
    deflection: f64,
    clearance: f64,
}

impl Verifier {
    /// `body` is `original` with every gap closed, which tells what its interior is.
    pub fn new(original: &Mesh, body: &Mesh, deflection: f64, clearance: f64) -> Self {
        Self {
            witnesses: witnesses(original, body),
            edges: long_edges(original, LONG_EDGE * deflection),
            deflection,
            clearance,
        }
    }

    pub fn build(&self, recipe: &Recipe) -> Result<Verified, Flaw> {
        let attempt = |fuzz: f64| {
            self.check(&kernel::evaluate(recipe, fuzz * self.deflection)?.filled_solids()?)
        };
        attempt(FUZZ[0]).or_else(|flaw| attempt(FUZZ[1]).map_err(|_| flaw))
    }

    pub fn check(&self, solids: &[Shape]) -> Result<Verified, Flaw> {
        self.check_around(solids, &self.witnesses, &self.edges)
    }

    /// For the original's own solids. Two meshes of one free-form face can differ by more than the
    /// allowance, so they are held against the original's volume instead of its points.
    pub fn check_original(&self, solids: &[Shape], volume: f64) -> Result<Verified, Flaw> {
        Some(self.check_around(solids, &[], &[])?)
            .filter(|found| found.meshed.volume >= (1.0 - SAME_VOLUME) * volume)
            .ok_or(Flaw::Invalid)
    }

    fn check_around(
        &self,
        solids: &[Shape],
        witnesses: &[DVec3],
        edges: &[[DVec3; 2]],
    ) -> Result<Verified, Flaw> {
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
        let allowance = ALLOWANCE * self.deflection;
        let envelope = Solid::new(&meshed.mesh);
        let witnesses = [witnesses, &envelope.between_crossings(edges, allowance)].concat();
        let escapes = envelope.escapes(&witnesses, self.clearance, allowance);
        if let Some(&(worst, _)) = escapes.first() {
            // The envelope's own mesh can be at fault, so a few suspects get a hearing on its true faces.
            let suspects: Vec<DVec3> = escapes.iter().map(|(_, point)| *point).collect();
            if self.clearance > 0.0
                || suspects.len() > MOST_SUSPECTS
                || !shape.holds(&suspects, allowance)
            {
                return Err(Flaw::Escape(worst));
            }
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
        Ok(Verified { part, meshed })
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
