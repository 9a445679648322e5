//! The `midsurface` method. It starts from what feature LOD has left.

use std::sync::Arc;

use features::midsurface::Options;

use crate::data::{Model, ReducedPart};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::MidsurfaceParams;
use crate::report::Abstraction;
use crate::tasks::midsurface::{FindMidsurfaces, Midsurfaces};

/// Thinning gives up after this share of a component's deadline, and keeps the solids that are left.
const SHARE: f64 = 0.5;

/// A part on which the kernel fails stays solid.
pub fn midsurfaces_of(
    executor: &Executor,
    model: &Model,
    reduced_part: ReducedPart,
    params: &MidsurfaceParams,
    diagonal: f64,
) -> Result<ReducedPart, Error> {
    let deadline = executor.limits.component_deadline;
    let options = Options {
        max_thickness: params.max_thickness.map(|most| most.millimetres(diagonal)),
        thinness: params.thinness,
        slenderness: params.slenderness,
    };
    let task = FindMidsurfaces {
        part: reduced_part.part.unmarked(),
        meshed: reduced_part.meshed.clone(),
        tolerance: reduced_part.verdict.tolerance(),
        options,
        unit: model.unit,
        time: deadline.mul_f64(SHARE),
    };
    let (thinned, is_cached) = match executor.call_cached(&task, deadline) {
        Err(error) if !error.is_cancelled() => {
            let abstraction = Abstraction {
                solids: task.part.solids,
                ..Abstraction::default()
            };
            (
                Midsurfaces {
                    abstraction,
                    made: None,
                    trouble: Some(error.to_string()),
                },
                false,
            )
        }
        outcome => outcome.map(|made| (made.reply, made.is_cached))?,
    };
    let (part, meshed, verdict) = match thinned.made {
        Some((part, meshed, verdict)) => (part, Arc::new(meshed), verdict),
        None => (task.part, task.meshed, reduced_part.verdict),
    };
    Ok(ReducedPart {
        part,
        meshed,
        verdict,
        abstraction: Some(thinned.abstraction),
        why: thinned
            .trouble
            .map(|trouble| format!("a solid was not thinned: {trouble}"))
            .or(reduced_part.why),
        is_cached,
        ..reduced_part
    })
}
