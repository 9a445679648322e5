//! Plainer results for each envelope, and for the reduced parts together.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::DVec2;

use super::share::{Cost, Offer};
use crate::data::{Envelope, Fate, Model, Replacement, Simplified};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::{Lod, Method};
use crate::report::{LodScope, Warning};
use crate::stages::simplify::finished::{Finished, finished_envelopes};
use crate::stages::simplify::kept_holes::KeptHoles;
use crate::stages::simplify::reduce::reduce_parts;

/// The LODs that are tried, as shares of the one that was reached.
const LODS: [f64; 5] = [0.8, 0.6, 0.4, 0.2, 0.0];
/// For a part that has yet to be written as STEP.
const BYTES_PER_FACE: usize = 1200;

/// Groups that change together: the instances of one envelope, or all reduced parts.
pub struct Claimant {
    pub groups: Vec<usize>,
    /// The first is what the job would give without a budget.
    pub variants: Vec<Variant>,
    pub is_envelope: bool,
}

pub struct Variant {
    /// One for each of the claimant's groups.
    pub replacements: Vec<Replacement>,
    pub warnings: Vec<Warning>,
    pub lod_scopes: Vec<LodScope>,
    pub offer: Offer,
}

/// What a claimant's envelopes are made with next.
#[derive(Clone, Copy, Eq, Hash, PartialEq)]
pub enum Rung {
    AtMost(u32),
    Box,
}

impl Claimant {
    /// `reduced` has the warnings of the reduced parts alone.
    pub fn all(model: &Model, reduced: &Simplified, envelopes: &Finished) -> Vec<Self> {
        let (mut claimants, mut known) = (Vec::<Self>::new(), HashMap::new());
        for (index, replacement) in reduced.groups.iter().enumerate() {
            let key = match replacement {
                Replacement::Envelope(_) => replacement.identity(),
                _ if matches!(model.selection.groups[index].fate, Fate::Reduce(_)) => None,
                _ => continue,
            };
            let at = *known.entry(key).or_insert_with(|| {
                claimants.push(Self {
                    groups: Vec::new(),
                    variants: Vec::new(),
                    is_envelope: key.is_some(),
                });
                claimants.len() - 1
            });
            claimants[at].groups.push(index);
        }
        for claimant in &mut claimants {
            match claimant.is_envelope {
                true => claimant.add_envelopes(model, envelopes),
                false => claimant.add_reduced(model, reduced),
            }
        }
        claimants
    }

    pub fn offers(&self) -> Vec<Offer> {
        self.variants.iter().map(|variant| variant.offer).collect()
    }

    /// Of one instance of a variant.
    pub fn faces(&self, variant: usize) -> f64 {
        self.variants[variant].offer.cost.x / self.groups.len() as f64
    }

    fn add_envelopes(&mut self, model: &Model, made: &Finished) {
        let warnings = self
            .groups
            .iter()
            .flat_map(|&group| made.warnings[group].clone());
        self.add(model, &made.groups, warnings.collect(), Vec::new());
    }

    fn add_reduced(&mut self, model: &Model, made: &Simplified) {
        self.add(
            model,
            &made.groups,
            made.warnings.clone(),
            made.lod_scopes.clone(),
        );
    }

    fn add(
        &mut self,
        model: &Model,
        all: &[Replacement],
        warnings: Vec<Warning>,
        lod_scopes: Vec<LodScope>,
    ) {
        let loss = |&group: &usize| match &all[group] {
            Replacement::Envelope(envelope) => envelope.meshed.volume,
            Replacement::Reduced(part) => {
                (part.meshed.volume - model.meshed(model.selection.groups[group].node).volume).abs()
            }
            Replacement::Kept | Replacement::Removed => 0.0,
        };
        // What was asked for wins a tie, and a kept hole or a plug's room is given up last.
        let penalty = 1e-9 * self.variants.len() as f64
            + warnings.len() as f64 * f64::from(u8::from(self.is_envelope));
        self.variants.push(Variant {
            offer: Offer {
                cost: cost(model, all, &self.groups),
                loss: (self.groups.iter().map(loss).sum::<f64>() + f64::EPSILON) * (1.0 + penalty),
            },
            replacements: self
                .groups
                .iter()
                .map(|&group| all[group].clone())
                .collect(),
            warnings,
            lod_scopes,
        });
    }
}

/// Of some groups. The bytes are those of their geometry alone.
pub fn cost(model: &Model, all: &[Replacement], groups: &[usize]) -> Cost {
    let parts = groups.iter().flat_map(|&group| {
        let is_kept = matches!(all[group], Replacement::Kept);
        let kept = model.selection.groups[group]
            .parts
            .iter()
            .filter(move |_| is_kept);
        kept.filter_map(|&node| model.tree.part(node))
            .chain(all[group].part())
    });
    let mut seen = HashSet::new();
    let costs = parts.map(|part| {
        let bytes = (part.excerpt.as_ref()).map_or(BYTES_PER_FACE * part.faces as usize, |own| {
            own.geometry.len()
        });
        DVec2::new(
            part.faces as f64,
            if seen.insert(std::ptr::from_ref(part)) {
                bytes as f64
            } else {
                0.0
            },
        )
    });
    costs.sum()
}

/// Gives each claimant that has a rung one more variant.
pub fn add_rungs(
    executor: &Executor,
    model: &Model,
    holes: &KeptHoles,
    claimants: &mut [Claimant],
    rungs: &[Option<Rung>],
) -> Result<(), Error> {
    let (mut plainer, mut known) = (model.clone(), HashMap::new());
    let (selection, of_job) = (&mut plainer.selection, model.selection.params());
    for (claimant, rung) in claimants
        .iter()
        .zip(rungs)
        .filter(|(own, _)| own.is_envelope)
    {
        for &group in &claimant.groups {
            let fate = &mut selection.groups[group].fate;
            *fate = match (*fate, *rung) {
                (Fate::Wrap(index), Some(rung)) => {
                    Fate::Wrap(*known.entry((index, rung)).or_insert_with(|| {
                        let mut own = model.selection.settings[index].clone();
                        match rung {
                            Rung::AtMost(faces) => own.alpha_sim.max_faces = Some(faces),
                            Rung::Box => own.method = Method::Box,
                        }
                        selection.settings.push(own);
                        selection.settings.len() - 1
                    }))
                }
                _ => Fate::Remove,
            };
        }
    }
    // The job's own settings are the last.
    selection.settings.push(of_job.clone());
    let mut made = finished_envelopes(executor, &plainer, holes)?;
    for (claimant, rung) in claimants
        .iter_mut()
        .zip(rungs)
        .filter(|(_, rung)| rung.is_some())
    {
        if *rung == Some(Rung::Box) {
            explain_boxes(&claimant.groups, &mut made.groups);
        }
        claimant.add_envelopes(model, &made);
    }
    Ok(())
}

fn explain_boxes(groups: &[usize], all: &mut [Replacement]) {
    let mut explained = HashMap::new();
    for &group in groups {
        if let Some(boxed) = all[group].envelope().cloned() {
            let why = Some("the job's `budget` leaves it no more than its box".into());
            let new = || {
                Arc::new(Envelope {
                    why,
                    ..Envelope::clone(&boxed)
                })
            };
            // The old one is held on to, so that its address is not used again.
            let (own, _) = explained
                .entry(Arc::as_ptr(&boxed))
                .or_insert_with(|| (new(), boxed.clone()));
            all[group] = Replacement::Envelope(own.clone());
        }
    }
}

/// Gives the reduced parts a variant for each of several lower LODs.
pub fn add_lods(executor: &Executor, model: &Model, claimant: &mut Claimant) -> Result<(), Error> {
    let reached = claimant.variants[0]
        .lod_scopes
        .last()
        .map_or(1.0, |job| job.reached);
    let levels = LODS.map(|share| {
        let mut params = model.selection.params().clone();
        params.feature_lod.lod = Lod::Share(share * reached);
        model.with_settings_of(&params)
    });
    for mut level in reduce_parts(executor, &levels[0], &levels)? {
        // Nobody asked for that LOD.
        level
            .warnings
            .retain(|warning| warning.code != "lod_out_of_range");
        claimant.add_reduced(model, &level);
    }
    Ok(())
}
