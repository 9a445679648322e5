//! `budget`: makes the result plainer until it fits, where that costs the least free space.
//!
//! Each envelope is made again with half its faces, and half again, down to a box. One of these is
//! then chosen for each. Bytes are estimated for the choice, and measured by writing the file.

mod offers;
mod share;

use glam::DVec2;

use self::offers::{Claimant, Rung, add_lods, add_rungs, cost};
use self::share::{Cost, Purse};
use super::finished::Finished;
use super::kept_holes::KeptHoles;
use crate::data::{Model, Replacement, Simplified};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::Budget;

const FACES_OF_A_BOX: f64 = 6.0;
/// No plainer envelopes are made once they would all together take less than this share of the budget.
const PLAIN_ENOUGH: f64 = 0.6;
/// So many envelopes are made once more, to use up what is left.
const MOST_REFINED: usize = 3;
/// After so many files that came out too large, the least is taken.
const MOST_TRIES: usize = 8;

/// The size of the file that some replacements would give.
pub type Measure<'a> = dyn Fn(&[Replacement]) -> Result<u64, Error> + 'a;

struct Fitting<'a> {
    executor: &'a Executor<'a>,
    model: &'a Model,
    holes: &'a KeptHoles,
    /// Infinite for what is not limited.
    limit: Cost,
    /// What the result has besides the claimants' geometry.
    fixed: Cost,
    claimants: Vec<Claimant>,
}

/// `result` has the `envelopes` already, but not their warnings. It gets those of what is chosen.
pub fn fit(
    executor: &Executor,
    model: &Model,
    budget: Budget,
    (envelopes, holes): (&Finished, &KeptHoles),
    measure: &Measure,
    result: &mut Simplified,
) -> Result<(), Error> {
    let limit = DVec2::from(
        [budget.faces, budget.bytes].map(|most| most.map_or(f64::INFINITY, |most| most as f64)),
    );
    let everything = Vec::from_iter(0..result.groups.len());
    let size = |all: &[Replacement]| {
        let bytes = budget.bytes.map(|_| measure(all)).transpose()?;
        Ok::<_, Error>(cost(model, all, &everything).with_y(bytes.unwrap_or(0) as f64))
    };
    let (claimants, mut found) = (
        Claimant::all(model, result, envelopes),
        size(&result.groups)?,
    );
    let mut chosen = vec![0; claimants.len()];
    let mut fitting = Fitting {
        executor,
        model,
        holes,
        limit,
        fixed: Cost::ZERO,
        claimants,
    };
    if found.cmpgt(limit).any() {
        fitting.fixed = found - fitting.spent(&chosen);
        fitting.add_plainer_variants()?;
        let mut refined = Vec::new();
        for _ in 0..MOST_REFINED {
            fitting.use_what_is_left(&mut refined)?;
        }
        for tries in 1.. {
            chosen = if tries < MOST_TRIES {
                fitting.share().0
            } else {
                fitting.cheapest()
            };
            fitting.put(&chosen, &mut result.groups);
            found = size(&result.groups)?;
            if found.cmple(limit).all() {
                break;
            }
            if chosen == fitting.cheapest() {
                return Err(over_budget(budget, found));
            }
            fitting.fixed = found - fitting.spent(&chosen);
        }
    }
    let mut of_envelopes = Vec::new();
    for (mut claimant, variant) in fitting.claimants.into_iter().zip(chosen) {
        let variant = claimant.variants.swap_remove(variant);
        match claimant.is_envelope {
            true => of_envelopes.extend(variant.warnings),
            false => (result.warnings, result.lod_scopes) = (variant.warnings, variant.lod_scopes),
        }
    }
    result.warnings.extend(of_envelopes);
    Ok(())
}

fn over_budget(budget: Budget, least: Cost) -> Error {
    let faces = budget.faces.map(|_| format!("{} faces", least.x));
    let bytes = budget.bytes.map(|_| format!("{} bytes", least.y));
    Error::OverBudget {
        least: Vec::from_iter(faces.into_iter().chain(bytes)).join(" and "),
    }
}

impl Fitting<'_> {
    fn purse(&self) -> Purse {
        Purse {
            room: self.limit - self.fixed,
            worth: self.limit.recip(),
        }
    }

    fn share(&self) -> (Vec<usize>, Cost) {
        self.purse()
            .share(&Vec::from_iter(self.claimants.iter().map(Claimant::offers)))
    }

    fn cheapest(&self) -> Vec<usize> {
        self.claimants
            .iter()
            .map(|own| self.purse().cheapest(&own.offers()))
            .collect()
    }

    fn spent(&self, chosen: &[usize]) -> Cost {
        self.claimants
            .iter()
            .zip(chosen)
            .map(|(own, &at)| own.variants[at].offer.cost)
            .sum()
    }

    fn put(&self, chosen: &[usize], all: &mut [Replacement]) {
        for (claimant, &variant) in self.claimants.iter().zip(chosen) {
            for (&group, replacement) in claimant
                .groups
                .iter()
                .zip(&claimant.variants[variant].replacements)
            {
                all[group] = replacement.clone();
            }
        }
    }

    fn add_rungs(&mut self, rungs: &[Option<Rung>]) -> Result<(), Error> {
        match rungs.iter().any(Option::is_some) {
            true => add_rungs(
                self.executor,
                self.model,
                self.holes,
                &mut self.claimants,
                rungs,
            ),
            false => Ok(()),
        }
    }

    fn add_plainer_variants(&mut self) -> Result<(), Error> {
        for claimant in self.claimants.iter_mut().filter(|own| !own.is_envelope) {
            add_lods(self.executor, self.model, claimant)?;
        }
        let mut most = Vec::from_iter(
            self.claimants
                .iter()
                .map(|own| if own.is_envelope { own.faces(0) } else { 0.0 }),
        );
        while most.iter().any(|&faces| faces > FACES_OF_A_BOX)
            && self
                .spent(&self.cheapest())
                .cmpgt(PLAIN_ENOUGH * self.purse().room)
                .any()
        {
            let halved = |&faces: &f64| {
                (faces > FACES_OF_A_BOX).then(|| (faces / 2.0).floor().max(FACES_OF_A_BOX))
            };
            let next = Vec::from_iter(most.iter().map(halved));
            self.add_rungs(&Vec::from_iter(
                next.iter()
                    .map(|faces| faces.map(|faces| Rung::AtMost(faces as u32))),
            ))?;
            for ((most, next), own) in most.iter_mut().zip(next).zip(&self.claimants) {
                *most = next.map_or(*most, |next| next.min(own.faces(own.variants.len() - 1)));
            }
        }
        let is_more = |own: &Claimant| {
            (0..own.variants.len()).all(|variant| own.faces(variant) > FACES_OF_A_BOX)
        };
        let boxes = self
            .claimants
            .iter()
            .map(|own| (own.is_envelope && is_more(own)).then_some(Rung::Box));
        self.add_rungs(&Vec::from_iter(boxes))
    }

    /// Halving is coarse. So the envelope that would gain the most is made once more, with all that is left.
    fn use_what_is_left(&mut self, refined: &mut Vec<usize>) -> Result<(), Error> {
        let ((chosen, left), purse) = (self.share(), self.purse());
        let rates =
            self.claimants
                .iter()
                .zip(&chosen)
                .enumerate()
                .filter_map(|(index, (own, &now))| {
                    let (rate, _) = purse
                        .best_change(&own.offers(), now, Cost::INFINITY)
                        .filter(|_| own.is_envelope && !refined.contains(&index))?;
                    let more = (own.faces(now)
                        * (left / own.variants[now].offer.cost).min_element())
                    .floor();
                    let faces = (own.faces(now) + more).min(own.faces(0));
                    (more >= 1.0 && faces > FACES_OF_A_BOX).then_some((rate, index, faces as u32))
                });
        let mut rungs = vec![None; chosen.len()];
        if let Some((_, index, faces)) = rates.max_by(|a, b| a.0.total_cmp(&b.0)) {
            refined.push(index);
            rungs[index] = Some(Rung::AtMost(faces));
        }
        self.add_rungs(&rungs)
    }
}
