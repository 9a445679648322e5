//! Removes a part's features, solid by solid. A solid that resists stays as it was.

mod audit;
mod replay;
mod solid;
mod tints;

use std::time::Duration;

use serde::{Deserialize, Serialize};

use self::replay::Wishes;
use self::solid::Reducer;
use super::{Feature, Order};
use crate::kernel::{Result, Shape};
use crate::model::{Bounds, Mesh, Part};

#[derive(Deserialize, Serialize)]
pub struct Reduction {
    pub features: Vec<Feature>,
    pub order: Order,
    /// How many of the order's optional features go.
    pub quota: usize,
    /// Whether the result has to contain the part.
    pub enclose: bool,
    /// Whether a solid that loses no feature still has its faces on one surface joined.
    pub join_faces: bool,
    /// For the kernel's defeaturing, in all the part's solids together.
    pub kernel_budget: Duration,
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
    /// `mesh` is the part's own, within `deflection` of its faces.
    pub fn apply(&self, part: &Part, mesh: &Mesh, deflection: f64) -> Result<Reduced> {
        let shape = Shape::from_brep(&part.brep)?;
        let solids = shape.solids()?;
        let mut reduced = Reduced {
            part: part.clone(),
            removed: Vec::new(),
            failed: Vec::new(),
            fragile: Vec::new(),
        };
        let (mut results, mut first_face, mut extra_faces, mut budget) =
            (Vec::new(), 0, 0, self.kernel_budget);
        let mut needs_pcurves = false;
        for (number, solid) in solids.iter().enumerate() {
            let own = |features: &[usize]| {
                features
                    .iter()
                    .copied()
                    .filter(|&index| self.features[index].solid == number)
                    .collect::<Vec<_>>()
            };
            let wishes = Wishes {
                features: &self.features,
                first_face,
                order: own(&self.order.features),
                unwanted: own(&self.order.features[..self.order.unwanted]).len(),
                quota: own(self
                    .order
                    .optional()
                    .get(..self.quota)
                    .unwrap_or(self.order.optional()))
                .len(),
                enclose: self.enclose,
                join_faces: self.join_faces,
            }
            .without_costly_substitutes();
            let faces = solid.faces()?.len();
            let witnesses = if self.enclose {
                audit::witnesses_of(mesh, number, deflection)
            } else {
                Vec::new()
            };
            let reducer = Reducer {
                solid,
                wishes,
                witnesses,
                deflection,
            };
            let outcome = reducer.reduce(budget);
            budget = budget.saturating_sub(outcome.kernel_time);
            reduced.removed.extend(outcome.removed);
            reduced.failed.extend(outcome.failed);
            needs_pcurves |= outcome.reading.needs_pcurves;
            if outcome.reading.is_fragile {
                reduced.fragile.push(solid.edge_bounds()?);
            }
            extra_faces += outcome.reading.extra_faces;
            results.push(outcome.rebuilt);
            first_face += faces;
        }
        if results.iter().any(Option::is_some) {
            let changed = solids
                .iter()
                .zip(&results)
                .filter_map(|(old, fresh)| Some((old.clone(), fresh.as_ref()?.solid.clone())));
            let (old, fresh): (Vec<Shape>, Vec<Shape>) = changed.unzip();
            let result = shape.with_solids_replaced(&old, &fresh)?;
            reduced.part = Part {
                tints: tints::carried_over(part, &shape, &results, &result)?,
                ..result.to_part()?
            };
        }
        reduced.part.needs_pcurves = needs_pcurves;
        reduced.part.faces = reduced.part.faces.saturating_add_signed(extra_faces);
        Ok(reduced)
    }
}
