//! Envelopes as they go into a result: wrapped, opened and coloured.

use super::colours::paint_envelopes;
use super::envelopes::wrap_groups;
use super::kept_holes::KeptHoles;
use super::openings::cut_openings;
use super::receptacles::free_receptacles;
use crate::data::{Model, Replacement};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;

/// Both are by group. Groups without an envelope are unchanged.
#[derive(Clone)]
pub struct Finished {
    pub groups: Vec<Replacement>,
    pub warnings: Vec<Vec<Warning>>,
}

pub fn finished_envelopes(
    executor: &Executor,
    model: &Model,
    holes: &KeptHoles,
) -> Result<Finished, Error> {
    let mut groups = wrap_groups(executor, model)?;
    free_receptacles(executor, model, &mut groups)?;
    let mut warnings = cut_openings(executor, model, holes, &mut groups)?;
    paint_envelopes(executor, model, &mut groups, &mut warnings)?;
    Ok(Finished { groups, warnings })
}
