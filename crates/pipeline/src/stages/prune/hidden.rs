//! The `hidden` setting: what goes, part by part.

use analysis::visibility::Interest;

use super::edits::{Edits, Substitute};
use super::first_look::{FirstLook, first_look};
use super::lighten::lighten;
use super::look::{look, set_up};
use super::variants::Sorting;
use crate::data::{Model, Poses};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::HiddenReport;

/// None if no component has the setting.
pub fn remove_hidden(
    executor: &Executor,
    model: &Model,
    poses: &Poses,
    edits: &mut Edits,
) -> Result<Option<HiddenReport>, Error> {
    if !model.selection.looks_for_hidden() {
        return Ok(None);
    }
    let FirstLook { loading, unseen } = first_look(executor, model, poses)?;
    edits.dropped.extend(&loading.dropped);
    let model = &loading.applied_to(model)?;

    let scenery = set_up(executor, model, poses)?;
    let sights = look(executor, model, &scenery, Interest::Faces)?;
    let Sorting {
        mut solids,
        dropped,
        variants,
    } = Sorting::new(model, &scenery.nodes, &sights);
    edits.dropped.extend(dropped);
    solids.extend(unseen);
    let lightened = lighten(executor, model, &scenery, &variants, &mut edits.warnings)?;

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
            edits.lightened.extend(&variant.nodes);
            let (part, meshed) = (pruned.part, pruned.meshed.into());
            edits.substitute(&variant.nodes, Substitute { part, meshed });
        }
    }
    Ok(Some(HiddenReport::of(solids.into_values().flatten())))
}
