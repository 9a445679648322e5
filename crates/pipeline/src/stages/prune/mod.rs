//! Takes out of the model what cannot be seen, and gives moving parts the space that they sweep.
//!
//! ```text
//! first look ─ look ─ judge each solid ─ strip solids and cavities ─ remove features ─ look again ─ sweep
//! ```

mod edits;
mod first_look;
mod hidden;
mod hidden_features;
mod lighten;
mod look;
mod opened;
mod recheck;
mod sweep;
mod variants;

use self::edits::Edits;
use self::hidden::remove_hidden;
use self::sweep::sweep;
use crate::data::{Model, Poses, Pruned, Selection};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;

pub fn prune(executor: &Executor, original: Model) -> Result<Pruned, Error> {
    let poses = Poses::new(&original.tree, &original.selection.params().poses);
    let mut edits = Edits::default();
    edits.warnings.extend(poses.unmatched());
    edits
        .warnings
        .extend(idle_poses_warning(&original.selection));
    let hidden = remove_hidden(executor, &original, &poses, &mut edits)?;
    sweep(executor, &original, &poses, &mut edits)?;
    Ok(Pruned {
        model: edits.applied_to(&original)?,
        original,
        lost_material: &edits.dropped | &edits.lightened,
        hidden,
        warnings: edits.warnings,
    })
}

fn idle_poses_warning(selection: &Selection) -> Option<Warning> {
    let has_poses = !selection.params().poses.is_empty();
    let sweeps = (selection.settings.iter()).any(|settings| settings.alpha_sim.sweep);
    let message = match has_poses {
        true if !sweeps && !selection.looks_for_hidden() => {
            "`poses` has no effect without `hidden` or `alpha_sim.sweep`"
        }
        false if sweeps => "`alpha_sim.sweep` has no effect without `poses`",
        _ => return None,
    };
    Some(Warning::new("poses_unused", None, message))
}
