//! Gives each group to its method, once for each level.

mod budget;
mod colours;
mod envelopes;
mod finished;
mod kept_holes;
mod midsurface;
mod openings;
mod placed;
mod plan;
mod receptacles;
mod reduce;
mod standing;

use std::time::Instant;

use self::budget::{Measure, fit};
use self::finished::{Finished, finished_envelopes};
use self::kept_holes::kept_holes;
use self::receptacles::out_of_reach;
use self::reduce::reduce_parts;
use crate::data::{Model, Simplified};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::Params;
use crate::report::Progress;

/// One for each of the job's results. Their seconds leave out the stages that all have in common.
pub fn simplify(
    executor: &Executor,
    model: &Model,
    measure: &Measure,
) -> Result<Vec<Simplified>, Error> {
    let (each, start) = (model.selection.params().of_each_result(), Instant::now());
    let levels: Vec<Model> = each
        .iter()
        .map(|params| model.with_settings_of(params))
        .collect();
    let mut results = reduce_parts(executor, model, &levels)?;
    let reducing = start.elapsed().as_secs_f64() / each.len() as f64;

    let (holes, of_holes) = kept_holes(executor, model)?;
    let mut wrapped: Vec<Finished> = Vec::new();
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
            None => finished_envelopes(executor, model, &holes)?,
        });
        let envelopes = &wrapped[level];
        for (group, made) in result.groups.iter_mut().zip(&envelopes.groups) {
            if made.envelope().is_some() {
                *group = made.clone();
            }
        }
        match model.selection.params().budget {
            Some(budget) => {
                // The plainer tries would make the progress run backwards.
                let quiet = Executor {
                    progress: &|_| (),
                    ..*executor
                };
                fit(&quiet, model, budget, (envelopes, &holes), measure, result)?;
            }
            None => result.warnings.extend(envelopes.warnings.concat()),
        }
        result.warnings.extend_from_slice(&of_holes);
        result
            .warnings
            .extend(out_of_reach(executor, model, &result.groups)?);
        result.seconds = reducing + start.elapsed().as_secs_f64();
    }
    Ok(results)
}
