//! Gives each group to its method, once for each level.

mod envelopes;
mod midsurface;
mod placed;
mod plan;
mod receptacles;
mod reduce;
mod standing;

use std::time::Instant;

use self::envelopes::wrap_groups;
use self::receptacles::free_receptacles;
use self::reduce::reduce_parts;
use crate::data::{Model, Replacement, Simplified};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::Params;
use crate::report::{Progress, Warning};

/// One for each of the job's results. Their seconds leave out the stages that all have in common.
pub fn simplify(executor: &Executor, model: &Model) -> Result<Vec<Simplified>, Error> {
    let (each, start) = (model.selection.params().of_each_result(), Instant::now());
    let levels: Vec<Model> = each
        .iter()
        .map(|params| model.with_settings_of(params))
        .collect();
    let mut results = reduce_parts(executor, model, &levels)?;
    let reducing = start.elapsed().as_secs_f64() / each.len() as f64;

    let mut wrapped: Vec<(Vec<Replacement>, Vec<Warning>)> = Vec::new();
    for (level, (model, result)) in levels.iter().zip(&mut results).enumerate() {
        let start = Instant::now();
        let progress = &|own: Progress| {
            let (done, total) = (own.done as usize, own.total as usize);
            executor.report(own.stage, level * total + done, each.len() * total);
        };
        let executor = &Executor {
            progress,
            ..*executor
        };
        let is_alike = |earlier: &Params| earlier.alpha_sim == each[level].alpha_sim;
        wrapped.push(match each[..level].iter().position(is_alike) {
            Some(earlier) => wrapped[earlier].clone(),
            None => {
                let mut groups = wrap_groups(executor, model)?;
                let warnings = free_receptacles(executor, model, &mut groups)?;
                (groups, warnings)
            }
        });
        let (envelopes, warnings) = &wrapped[level];
        for (group, made) in result.groups.iter_mut().zip(envelopes) {
            if made.envelope().is_some() {
                *group = made.clone();
            }
        }
        result.warnings.extend_from_slice(warnings);
        result.seconds = reducing + start.elapsed().as_secs_f64();
    }
    Ok(results)
}
