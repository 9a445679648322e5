//! Makes one group's envelope, inside a kernel process. Four kinds compete: the [`designed`] one, the
//! group's [`own`] faces, its [`shapely`] parts beside an envelope of the rest, and one [`by_bodies`].

mod by_bodies;
mod contest;
mod designed;
mod filled;
mod own;
mod shapely;
mod skins;

use std::cell::OnceCell;
use std::time::Instant;

use envelope::alpha_sim::{Choices, Options, face_price};
use envelope::primitives;
use geometry::model::Mesh;
use geometry::{OrientedBox, closed};
use serde::{Deserialize, Serialize};

pub use self::shapely::has_own_shape;
use super::verify::{Flaw, Verifier};
use crate::data::scale::auto_feature_size;
use crate::data::{Envelope, Scene};
use crate::exec::Task;

/// A sheet is given this thickness, as a share of the feature size or of its own diagonal.
const SHEET_THICKNESS: (f64, f64) = (0.05, 0.005);

/// No envelope is as intricate as a group with more faces than this, so none such is copied.
pub const MOST_FACES_COPIED: u64 = 2000;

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
    /// The places in the scene of the parts that [have a shape of their own](has_own_shape).
    pub shapely: Vec<usize>,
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

/// What every kind of envelope of one group is made from, and held against.
struct Site<'a> {
    task: &'a Wrap,
    /// The group's mesh, closed.
    body: Mesh,
    /// What a sheet is given.
    thickness: f64,
    options: Options,
    verifier: Verifier<'a>,
    price: OnceCell<f64>,
}

impl Wrap {
    fn envelope(&self) -> kernel::Result<Envelope> {
        let site = self.site();
        let asked = match self.settings.primitive {
            Some(kind) => site.primitive(kind),
            None => contest::winner(&site),
        };
        asked.or_else(|flaw: Flaw| {
            let unboxed = |flaw: Flaw| kernel::Error(format!("even its box {flaw}"));
            let fallback = site.primitive(Primitive::Box).map_err(unboxed)?;
            Ok(Envelope {
                why: Some(format!("its envelope {flaw}")),
                ..fallback
            })
        })
    }

    fn site(&self) -> Site<'_> {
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
    fn primitive(&self, kind: Primitive) -> Result<Envelope, Flaw> {
        let Self { body, options, .. } = self;
        let (method, recipe) = match kind {
            Primitive::Box => ("box", primitives::cuboid(body, options)),
            Primitive::Cylinder => ("cylinder", primitives::cylinder(body, options)),
            Primitive::Hull => ("hull", primitives::hull(body, options)),
        };
        Ok(self.verifier.build(&recipe)?.into_envelope(method, options))
    }

    /// The volume that a face is worth.
    fn price(&self) -> f64 {
        *self.price.get_or_init(|| {
            let frame = OrientedBox::tightest(&self.task.scene.hull_points()).frame;
            face_price(&self.body.moved(frame.inverse()), &self.options)
        })
    }

    fn is_within_budget(&self, faces: u64) -> bool {
        (self.options.choices.max_faces).is_none_or(|most| faces <= most as u64)
    }
}

#[cfg(test)]
mod tests;
