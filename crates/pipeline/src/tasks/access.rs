//! Opens envelopes around kept components, and finds those that stay buried.

use envelope::alpha_sim::access;
use geometry::{Solid, closed};
use kernel::Shape;
use serde::{Deserialize, Serialize};

use super::verify::Verifier;
use crate::data::{Envelope, Scene};
use crate::exec::Task;

/// Cuts a way through an envelope to each kept component that it covers.
#[derive(Deserialize, Serialize)]
pub struct Uncover {
    pub envelope: Envelope,
    pub original: Scene,
    pub kept: Vec<Scene>,
    pub max_faces: Option<u32>,
}

impl Task for Uncover {
    type Reply = Option<Envelope>;
    const DOING: &'static str = "opening the envelope around a kept component";

    fn run(self) -> kernel::Result<Self::Reply> {
        let (original, deflection) = (self.original.mesh(), self.original.deflection());
        let body = closed(&original, 2.0 * deflection);
        let site = access::Site::new(
            &body,
            &self.envelope.meshed.mesh,
            deflection,
            self.envelope.clearance,
        );
        let openings: Vec<_> = self
            .kept
            .iter()
            .map(|kept| site.openings(&kept.mesh()))
            .collect();
        if openings.iter().all(Vec::is_empty) {
            return Ok(None);
        }
        let verifier = Verifier::new(
            &self.original,
            self.envelope.verdict.tolerance(),
            self.envelope.clearance,
        )
        .allowing(self.envelope.allowed_standoff);
        let mut opened: Option<Envelope> = None;
        for alternatives in openings {
            let so_far = opened.as_ref().unwrap_or(&self.envelope);
            let shape = Shape::from_brep(&so_far.part.brep)?;
            let cut = alternatives.iter().find_map(|opening| {
                let solids = shape
                    .less(opening, 1e-3 * deflection)
                    .and_then(|cut| cut.filled_solids())
                    .ok()?;
                let cut = verifier.check(&solids).ok()?;
                // An opening must not cost the envelope its proof.
                (cut.verdict.finding() <= so_far.verdict.finding()).then_some(())?;
                self.max_faces
                    .is_none_or(|most| cut.part.faces <= most.into())
                    .then_some(cut)
            });
            if let Some(cut) = cut {
                opened = Some(cut.in_place_of(so_far));
            }
        }
        Ok(opened)
    }
}

/// Whether each kept component is out of sight behind the envelopes.
#[derive(Deserialize, Serialize)]
pub struct FindBuried {
    pub envelopes: Scene,
    pub kept: Vec<Scene>,
}

impl Task for FindBuried {
    type Reply = Vec<bool>;
    const DOING: &'static str = "looking for buried components";

    fn run(self) -> kernel::Result<Vec<bool>> {
        let mesh = self.envelopes.mesh();
        let envelopes = Solid::new(&mesh);
        Ok(self
            .kept
            .iter()
            .map(|kept| access::is_buried(&kept.mesh(), &envelopes, kept.deflection()))
            .collect())
    }
}
