//! The `hidden` stage: takes out of the model what cannot be seen, before any method.
//!
//! ```text
//! sift ─ look ─ judge each solid ─ strip solids and cavities ─ remove features ─ look again
//! ```

mod concealment;
mod covered;
mod lighten;
mod look;
mod prune;
mod recheck;
mod report;
mod sift;
mod strip;
mod strip_mesh;
mod variants;

pub use concealment::Concealment;
pub use covered::StillCovered;
pub use look::{Expose, FindClearFaces, Look};
pub use prune::Prune;
pub use recheck::Recheck;
pub use report::*;
pub use strip::Strip;
pub use strip_mesh::StripMesh;

use self::sift::Sifted;
use self::variants::Sorting;
use super::edition::{Edits, Substitute};
use super::poses::Poses;
use super::run::Context;
use super::{Engine, Error};
use analysis::visibility::Interest;

impl Engine {
    /// None if no component has the setting.
    pub(super) fn remove_hidden(
        &self,
        context: &Context,
        poses: &Poses,
        edits: &mut Edits,
    ) -> Result<Option<HiddenReport>, Error> {
        if !context.selection.looks_for_hidden() {
            return Ok(None);
        }
        let Sifted { loading, unseen } = self.sift(context, poses)?;
        edits.dropped.extend(&loading.dropped);
        let loaded = loading.applied_to(context)?;
        let context = &loaded.context(context);

        let stage = self.set_stage(context, poses)?;
        let sights = self.look(context, &stage, Interest::Faces)?;
        let Sorting {
            mut solids,
            dropped,
            variants,
        } = Sorting::new(context, &stage.nodes, &sights);
        edits.dropped.extend(dropped);
        solids.extend(unseen);
        let lightened = self.lighten(context, &stage, &variants, &mut edits.warnings)?;

        for (variant, outcome) in variants.iter().zip(lightened) {
            for node in &variant.nodes {
                for solid in solids.get_mut(node).into_iter().flatten() {
                    outcome.note_in(solid);
                }
            }
            if let Some(concealment) = outcome.for_ranking {
                let each = variant
                    .nodes
                    .iter()
                    .map(|&node| (node, concealment.clone()));
                edits.concealments.extend(each);
            }
            if let Some(pruned) = outcome.pruned {
                edits.thinned.extend(&variant.nodes);
                let (part, survey) = (pruned.part, pruned.survey.into());
                edits.substitute(&variant.nodes, Substitute { part, survey });
            }
        }
        Ok(Some(HiddenReport::of(solids.into_values().flatten())))
    }
}
