//! Removes a part's features, solid by solid. A solid that resists stays as it was.

mod audit;
mod audit_cache;
mod cells;
mod replay;
mod solid;
mod tints;

use std::time::Duration;

use serde::{Deserialize, Serialize};

use self::replay::Removals;
use self::solid::{Outcome, Reducer};
use super::{Feature, Order};
use geometry::model::{Bounds, Part};
use glam::DVec3;
use kernel::{Result, Shape};

/// A removal counts if the volume changes as expected, to within this share (assembly-lod, 3.2.7).
const VOLUME_ERROR: f64 = 0.1;

#[derive(Deserialize, Serialize)]
pub struct Reduction {
    pub features: Vec<Feature>,
    pub order: Order,
    /// The levels to make.
    pub goals: Vec<Goal>,
    /// Whether the result has to contain the part.
    pub enclose: bool,
    /// For the kernel's defeaturing, in all the part's solids and levels together.
    pub kernel_budget: Duration,
}

#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub struct Goal {
    /// How many of the order's optional features go.
    pub quota: usize,
    /// Whether a solid that loses no feature still has its faces on one surface joined.
    pub join_faces: bool,
}

#[derive(Deserialize, Serialize)]
pub struct Reduced {
    pub part: Part,
    /// In the order that they went in.
    pub removed: Vec<usize>,
    /// Features that were due to go and did not, with the reason.
    pub failed: Vec<(usize, String)>,
    /// Where the solids are that stay as they were, and that the kernel would spoil by writing them.
    pub fragile: Vec<Bounds>,
}

impl Reduction {
    /// One for each goal; they should rise. With `enclose`, `escapes` is given a solid of
    /// the part and what is to replace it, and finds the points of the first that stick out.
    pub fn apply(
        &self,
        part: &Part,
        deflection: f64,
        escapes: &dyn Fn(&Shape, &Shape) -> Vec<DVec3>,
    ) -> Result<Vec<Reduced>> {
        let shape = Shape::from_brep(&part.brep)?;
        let solids = shape.solids()?;
        let (mut levels, mut reducers) =
            (vec![Vec::<Outcome>::new(); self.goals.len()], Vec::new());
        let mut budgets =
            vec![self.kernel_budget / self.goals.len().max(1) as u32; self.goals.len()];
        let mut first_face = 0;
        for (number, solid) in solids.iter().enumerate() {
            let removals: Vec<Removals> = self
                .goals
                .iter()
                .map(|goal| self.removals(number, first_face, *goal))
                .collect();
            let Some(plainest) = removals.iter().max_by_key(|each| each.quota).cloned() else {
                break;
            };
            let own = move |result: &Shape| escapes(solid, result);
            let escapes = self.enclose.then(|| Box::new(own) as audit::Escapes);
            let reducer = Reducer::new(solid, plainest, escapes, deflection);
            for (level, own) in removals.iter().enumerate() {
                let is_same = |earlier: &usize| {
                    (removals[*earlier].quota, removals[*earlier].join_faces)
                        == (own.quota, own.join_faces)
                };
                let outcome = (0..level)
                    .find(is_same)
                    .map(|earlier| levels[earlier][number].clone());
                let outcome = outcome.unwrap_or_else(|| reducer.reduce(own, budgets[level]));
                budgets[level] = budgets[level].saturating_sub(outcome.kernel_time);
                levels[level].push(outcome);
            }
            reducers.push(reducer);
            first_face += solid.faces()?.len();
        }
        levels
            .into_iter()
            .map(|outcomes| put_together(part, &shape, outcomes, &reducers))
            .collect()
    }

    fn removals(&self, solid: usize, first_face: usize, goal: Goal) -> Removals<'_> {
        let own = |features: &[usize]| {
            Vec::from_iter(
                features
                    .iter()
                    .copied()
                    .filter(|&index| self.features[index].solid == solid),
            )
        };
        let optional = self.order.optional();
        Removals {
            features: &self.features,
            first_face,
            order: own(&self.order.features),
            unwanted: own(&self.order.features[..self.order.unwanted]).len(),
            quota: own(optional.get(..goal.quota).unwrap_or(optional)).len(),
            enclose: self.enclose,
            join_faces: goal.join_faces,
        }
        .without_costly_substitutes()
    }
}

/// There is an outcome and a reducer for each solid.
fn put_together(
    part: &Part,
    shape: &Shape,
    outcomes: Vec<Outcome>,
    reducers: &[Reducer],
) -> Result<Reduced> {
    let mut reduced = Reduced {
        part: part.clone(),
        removed: Vec::new(),
        failed: Vec::new(),
        fragile: Vec::new(),
    };
    // A part that has its own entities and stays as it is will be copied, and not written.
    let is_changed = outcomes.iter().any(|outcome| outcome.rebuilt.is_some());
    let is_written = is_changed || part.excerpt.is_none();
    let (mut results, mut old, mut fresh, mut readings) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for ((solid, outcome), reducer) in shape.solids()?.into_iter().zip(outcomes).zip(reducers) {
        reduced.removed.extend(outcome.removed);
        reduced.failed.extend(outcome.failed);
        if let Some(rebuilt) = &outcome.rebuilt {
            readings.push(outcome.reading);
            old.push(solid);
            fresh.push(rebuilt.solid.clone());
        } else if is_written {
            let reading = reducer.reading_of_original();
            reduced.fragile.extend(
                reading
                    .is_fragile
                    .then(|| solid.edge_bounds())
                    .transpose()?,
            );
            readings.push(reading);
        }
        results.push(outcome.rebuilt);
    }
    if is_changed {
        let result = shape.with_solids_replaced(&old, &fresh)?;
        reduced.part = Part {
            tints: tints::carried_over(part, shape, &results, &result)?,
            ..result.to_part()?
        };
    }
    reduced.part.needs_pcurves = readings.iter().any(|reading| reading.needs_pcurves);
    reduced.part.faces = (reduced.part.faces)
        .saturating_add_signed(readings.iter().map(|reading| reading.extra_faces).sum());
    Ok(reduced)
}
