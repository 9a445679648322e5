//! One group with its settings, and what all kinds of envelope for it share.

use std::cell::OnceCell;

use analysis::holes::small_hole;
use envelope::alpha_sim::{Choices, Options, face_price};
use envelope::primitives;
use geometry::model::Mesh;
use geometry::{OrientedBox, closed};
use serde::{Deserialize, Serialize};

use crate::data::scale::auto_feature_size;
use crate::data::{Envelope, Scene};
use crate::tasks::verify::{Flaw, Verifier};

/// A sheet is given this thickness, as a share of the feature size or of its own diagonal.
const SHEET_THICKNESS: (f64, f64) = (0.05, 0.005);
/// A hole of this share of α is surely one that a design closes.
const CLOSED: f64 = 0.95;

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
    /// The places in the scene of the parts that have a shape of their own.
    pub shapely: Vec<usize>,
    pub settings: Settings,
}

/// What every kind of envelope of one group is made from, and held against.
pub struct Site<'a> {
    pub task: &'a Wrap,
    /// The group's mesh, closed.
    pub body: Mesh,
    /// What a sheet is given.
    pub thickness: f64,
    pub options: Options,
    pub verifier: Verifier<'a>,
    price: OnceCell<f64>,
}

impl Wrap {
    pub fn site(&self) -> Site<'_> {
        let Self {
            scene, settings, ..
        } = self;
        let diagonal = OrientedBox::tightest(&scene.hull_points())
            .bounds
            .diagonal();
        let options = Options {
            feature_size: (settings.feature_size)
                .unwrap_or_else(|| auto_feature_size(settings.model_diagonal, || diagonal)),
            model_diagonal: settings.model_diagonal,
            deflection: scene.deflection(),
            choices: settings.choices.clone(),
        };
        let thickness = (SHEET_THICKNESS.0 * options.feature_size)
            .min(SHEET_THICKNESS.1 * diagonal)
            .max(2.0 * options.deflection);
        Site {
            task: self,
            body: closed(&scene.mesh_to_design_around(), thickness),
            thickness,
            verifier: Verifier::new(scene, settings.tolerance, settings.choices.clearance)
                .allowing(options.allowed_standoff()),
            options,
            price: OnceCell::new(),
        }
    }
}

impl Site<'_> {
    pub fn primitive(&self, kind: Primitive) -> Result<Envelope, Flaw> {
        let Self { body, options, .. } = self;
        let (method, recipe) = match kind {
            Primitive::Box => ("box", primitives::cuboid(body, options)),
            Primitive::Cylinder => ("cylinder", primitives::cylinder(body, options)),
            Primitive::Hull => ("hull", primitives::hull(body, options)),
        };
        Ok(self.verifier.build(&recipe)?.into_envelope(method, options))
    }

    /// The volume that a face is worth.
    pub fn price(&self) -> f64 {
        *self.price.get_or_init(|| {
            let frame = OrientedBox::tightest(&self.task.scene.hull_points()).frame;
            face_price(&self.body.moved(frame.inverse()), &self.options)
        })
    }

    /// Notes a hole that a design would have closed.
    pub fn with_holes_noted(&self, envelope: Envelope) -> Envelope {
        Envelope {
            small_hole: small_hole(&envelope.meshed.mesh, CLOSED * self.options.alpha()),
            ..envelope
        }
    }

    /// In a model of many metres, a design of cells around free-form faces takes longer to prove than a
    /// component may take. Only lofts are quick.
    pub fn is_huge(&self) -> bool {
        const DEFLECTION_IN_TOLERANCES: f64 = 300.0;
        self.options.deflection > DEFLECTION_IN_TOLERANCES * self.task.settings.tolerance
    }

    pub fn is_within_budget(&self, faces: u64) -> bool {
        (self.options.choices.max_faces).is_none_or(|most| faces <= most as u64)
    }
}
