//! Makes one group's envelope, inside a kernel process: design, build, check, and step down.

use std::time::Instant;

use envelope::alpha_sim::{Choices, Design, Designer, Options, face_price};
use envelope::primitives;
use geometry::model::{Brep, Mesh, Surface};
use geometry::{OrientedBox, closed};

use analysis::containment::prove_unchanged;
use glam::DAffine3;
use kernel::Shape;
use memchr::memmem;
use serde::{Deserialize, Serialize};

use super::cables::around_cables;
use super::verify::{Flaw, Verified, Verifier};
use crate::data::scale::auto_feature_size;
use crate::data::{Envelope, Scene};
use crate::exec::Task;

/// A sheet is given this thickness, as a share of the feature size or of its own diagonal.
const SHEET_THICKNESS: (f64, f64) = (0.05, 0.005);

/// No envelope is as intricate as a group with more faces than this, so none such is copied.
pub const MOST_FACES_COPIED: u64 = 2000;

/// A design has at least this share of the faces that it is thought to have.
const SURELY_AS_MANY: f64 = 0.5;

/// An envelope may have this many faces however few its original has: a sheet needs two sides and a rim.
const FACES_ALWAYS_ALLOWED: usize = 32;

/// How many times the volume an envelope may have for being as plain as its original.
const LOOSER: f64 = 1.4;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Settings {
    /// None for α-SIM.
    pub primitive: Option<Primitive>,
    /// None for `auto`.
    pub feature_size: Option<f64>,
    pub model_diagonal: f64,
    /// Of the proof, in millimetres.
    pub tolerance: f64,
    pub choices: Choices,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub enum Primitive {
    Box,
    Cylinder,
    Hull,
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Wrap {
    /// With its parts' geometry.
    pub scene: Scene,
    /// Whether the group might be as plain as its envelope.
    pub may_be_copied: bool,
    /// The places in the scene of the parts that [are cables](super::cables::is_cable).
    pub cables: Vec<usize>,
    pub settings: Settings,
}

impl Task for Wrap {
    type Reply = Envelope;
    const DOING: &'static str = "simplifying a component";

    fn run(self) -> kernel::Result<Envelope> {
        let start = Instant::now();
        let mut envelope = self.envelope()?;
        envelope.is_hurried = envelope.why.is_some()
            && (kernel::is_stuck() || start.elapsed().as_secs_f64() >= kernel::PATIENCE);
        envelope.why = envelope.why.or(self.scene.why_in_blocks());
        Ok(envelope)
    }

    fn is_repeatable(envelope: &Envelope) -> bool {
        !envelope.is_hurried
    }
}

impl Wrap {
    fn envelope(&self) -> kernel::Result<Envelope> {
        let hull = self.scene.hull_points();
        let tightest = OrientedBox::tightest(&hull);
        let diagonal = tightest.bounds.diagonal();
        let model_diagonal = self.settings.model_diagonal;
        let feature_size = self
            .settings
            .feature_size
            .unwrap_or_else(|| auto_feature_size(model_diagonal, || diagonal));
        let (original, deflection) = (self.scene.mesh_to_design_around(), self.scene.deflection());
        let thickness = (SHEET_THICKNESS.0 * feature_size)
            .min(SHEET_THICKNESS.1 * diagonal)
            .max(2.0 * deflection);
        let body = closed(&original, thickness);
        let choices = &self.settings.choices;
        let options = Options {
            feature_size,
            model_diagonal,
            deflection,
            choices: choices.clone(),
        };
        let verifier = Verifier::new(&self.scene, self.settings.tolerance, choices.clearance);

        let primitive = |kind: Primitive| {
            let (method, recipe) = match kind {
                Primitive::Box => ("box", primitives::cuboid(&body, &options)),
                Primitive::Cylinder => ("cylinder", primitives::cylinder(&body, &options)),
                Primitive::Hull => ("hull", primitives::hull(&body, &options)),
            };
            Ok(verifier.build(&recipe)?.into_envelope(method, &options))
        };
        let asked = match self.settings.primitive {
            Some(kind) => primitive(kind),
            None => {
                let designed = self.never_worse(&original, &body, &options, &verifier);
                let of_others = |scene| self.of_others(scene, feature_size).run();
                match around_cables(&self.scene, &self.cables, &options, &verifier, of_others) {
                    Some(wired) => {
                        let price = face_price(&body.moved(tightest.frame.inverse()), &options);
                        let cost = |envelope: &Envelope| {
                            envelope.meshed.volume + price * envelope.part.faces as f64
                        };
                        Ok(designed
                            .ok()
                            .filter(|designed| cost(designed) <= cost(&wired))
                            .unwrap_or(wired))
                    }
                    None => designed,
                }
            }
        };
        asked.or_else(|flaw: Flaw| {
            let unboxed = |flaw: Flaw| kernel::Error(format!("even its box {flaw}"));
            let fallback = primitive(Primitive::Box).map_err(unboxed)?;
            Ok(Envelope {
                why: Some(format!("its envelope {flaw}")),
                ..fallback
            })
        })
    }

    fn of_others(&self, scene: Scene, feature_size: f64) -> Self {
        let mut settings = self.settings.clone();
        settings.feature_size = Some(feature_size);
        Self {
            scene,
            may_be_copied: false,
            cables: Vec::new(),
            settings,
        }
    }

    /// The α-SIM envelope, unless the group is as plain by itself.
    fn never_worse(
        &self,
        original: &Mesh,
        body: &Mesh,
        options: &Options,
        verifier: &Verifier,
    ) -> Result<Envelope, Flaw> {
        let copied = |most_faces: usize| self.copied(most_faces as u64, options, verifier);
        let (faces, max_faces) = (original.patches.len(), options.choices.max_faces);
        // Nothing is plainer than a cylinder, or a box.
        let is_flat = original
            .patches
            .iter()
            .all(|patch| matches!(patch.surface, Surface::Plane { .. }));
        if let Some(itself) = copied(if is_flat { 6 } else { 3 }) {
            return Ok(itself);
        }
        let designer = Designer::new(body, options);
        let mut designs = designer.designs(max_faces).peekable();
        let expected = designs
            .peek()
            .map_or(0, |design| (SURELY_AS_MANY * design.faces) as usize);
        if let Some(itself) = copied(expected.min(max_faces.unwrap_or(usize::MAX))) {
            return Ok(itself);
        }
        let envelope = first_sound(designs, max_faces, options, verifier)?;
        if let Some(itself) = copied(envelope.part.faces as usize) {
            return Ok(itself);
        }
        // A faulty solid cannot be copied, but a plainer envelope than itself is worth a little space.
        let budget = faces.max(FACES_ALWAYS_ALLOWED);
        if envelope.part.faces as usize <= budget {
            return Ok(envelope);
        }
        let plainer = first_sound(designer.plainer_designs(), Some(budget), options, verifier).ok();
        let is_tight =
            |plainer: &Envelope| plainer.meshed.volume <= LOOSER * envelope.meshed.volume;
        Ok(plainer.filter(is_tight).unwrap_or(envelope))
    }

    /// Where the proof cannot follow what the kernel made of a lone part, the part's own text takes its place.
    fn copy_text(&self, verified: &mut Verified) {
        if let [(_, text, placement)] = Vec::from_iter(self.scene.placed())[..]
            && placement == DAffine3::IDENTITY
            && let Ok(excerpt) = formats::step::excerpt_of_file(&text.0, &[])
        {
            (verified.part.brep, verified.part.excerpt) = (text.clone(), Some(excerpt.into()));
            verified.verdict = prove_unchanged(text, &verified.part.brep, self.settings.tolerance);
        }
    }

    /// The group itself with its voids filled, if that is sound and has no more than `most_faces`.
    fn copied(&self, most_faces: u64, options: &Options, verifier: &Verifier) -> Option<Envelope> {
        if options.choices.clearance > 0.0 || !self.may_be_copied || self.scene.is_swept() {
            return None;
        }
        // Reading the parts is dear, and only a void that is filled takes faces away.
        let may_have_voids = |(_, brep): (_, &Brep)| {
            !brep.is_step() || memmem::find(&brep.0, b"BREP_WITH_VOIDS").is_some()
        };
        if self.scene.faces() > most_faces && !self.scene.with_breps().any(may_have_voids) {
            return None;
        }
        let (mut solids, mut faces) = (Vec::new(), 0);
        for (_, brep, placement) in self.scene.placed() {
            let shape = Shape::from_brep(brep).ok()?;
            for solid in shape.filled_solids().ok()? {
                faces += solid.faces().ok()?.len() as u64;
                if faces > most_faces {
                    return None;
                }
                solids.push((solid, placement));
            }
            shape.loose_faces().ok()?.is_empty().then_some(())?;
        }
        let placed: Option<Vec<Shape>> = solids
            .iter()
            .map(|(solid, placement)| solid.moved(*placement).ok())
            .collect();
        let mut verified = verifier
            .check_original(&placed?, self.scene.volume())
            .ok()?;
        if !verified.verdict.is_proven() && !self.scene.with_breps().any(may_have_voids) {
            self.copy_text(&mut verified);
        }
        (verified.part.faces <= most_faces).then(|| verified.into_envelope("alpha_sim", options))
    }
}

/// The best design that builds and holds its original.
fn first_sound(
    designs: impl Iterator<Item = Design>,
    max_faces: Option<usize>,
    options: &Options,
    verifier: &Verifier,
) -> Result<Envelope, Flaw> {
    let (mut first_flaw, mut last_flaw) = (None, Flaw::TooManyFaces);
    for design in designs {
        match verifier.build(&design.recipe) {
            Ok(built) if max_faces.is_some_and(|most| built.part.faces > most as u64) => {}
            Ok(built) => {
                let hurried = || {
                    design
                        .is_hurried
                        .then(|| "the search for cuts ran past its deadline".into())
                };
                let unmerged = || {
                    kernel::is_stuck()
                        .then(|| "merging its curved faces ran past a deadline".into())
                };
                let why = first_flaw
                    .map(|flaw: Flaw| format!("a more detailed envelope {flaw}"))
                    .or_else(unmerged)
                    .or_else(hurried);
                return Ok(Envelope {
                    why,
                    area_error: design.area_error,
                    ..built.into_envelope("alpha_sim", options)
                });
            }
            Err(flaw) => {
                first_flaw.get_or_insert(flaw.clone());
                last_flaw = flaw;
            }
        }
    }
    Err(last_flaw)
}

#[cfg(test)]
mod tests;
