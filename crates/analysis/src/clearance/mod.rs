//! Checks cable routes against a model, as in section 4.1 of the α-SIM paper, and measures how far
//! one model lies from another.
//!
//! A cable is a polyline with a radius. Its gap is the distance from its axis to the nearest
//! surface, less the radius. A tree of boxes over the placed parts, and one over each distinct
//! part's triangles, find that surface.

mod body;
mod deviation;
mod facet;
mod obstacles;
mod routes;
mod segment;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use deviation::deviation;
use facet::Measure;
use geometry::model::Meshed;
use obstacles::{Hit, Obstacles};
pub use routes::{Route, Routes};
use segment::{Approach, Segment};

/// Lengths are given to a micrometre.
const STEPS_PER_MILLIMETRE: f64 = 1000.0;

/// The answers, in the order of the routes.
#[derive(Debug, Serialize, ToSchema)]
pub struct CheckedRoutes {
    pub routes: Vec<CheckedRoute>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct CheckedRoute {
    pub name: String,
    pub result: Clearance,
    /// Null if the upload has been erased, or the job has `output.anonymise`.
    pub original: Option<Clearance>,
}

/// How one route lies in one model. Lengths are millimetres, in the model's axes.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Clearance {
    /// Whether the cable keeps its required gap everywhere.
    pub clear: bool,
    /// The least gap from the cable's skin. It is minus the radius where the axis meets a solid.
    pub gap: f64,
    /// Where that is, on the cable's axis.
    pub at: [f64; 3],
    /// The nearest point of the component.
    pub nearest: [f64; 3],
    /// The component's path.
    pub component: String,
    /// The worst place of each segment that comes too close.
    pub violations: Vec<Violation>,
}

/// Where one segment of a route comes too close.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Violation {
    /// 0 is the one from the first point to the second.
    pub segment: usize,
    pub gap: f64,
    pub at: [f64; 3],
    pub component: String,
}

/// One answer for each route; none at all if the model has no triangles.
pub fn check(model: &Meshed, routes: &[Route]) -> Option<Vec<Clearance>> {
    let obstacles = Obstacles::new(model, Measure::Safe);
    let each = routes.par_iter();
    each.map(|route| follow(route, &obstacles)).collect()
}

fn follow(route: &Route, obstacles: &Obstacles) -> Option<Clearance> {
    let gap_of = |hit: &Hit| rounded(hit.approach.distance - route.radius);
    let (mut least, mut violations) = (None::<Hit>, Vec::new());
    // The axis can get into a solid only by touching its surface.
    let mut may_be_inside = true;
    for (index, ends) in route.points.windows(2).enumerate() {
        let segment = Segment {
            from: ends[0].into(),
            to: ends[1].into(),
        };
        let so_far = least.map_or(f64::MAX, |hit| hit.approach.distance);
        let of_interest = so_far.max(route.radius + route.gap + 1.0 / STEPS_PER_MILLIMETRE);
        let buried = || {
            let node = obstacles.holding(segment.from)?;
            let approach = Approach::between(segment.from, segment.from);
            Some(Hit { node, approach })
        };
        let hit = (may_be_inside.then(buried).flatten())
            .or_else(|| obstacles.nearest(segment, of_interest));
        may_be_inside = hit.is_some_and(|hit| rounded(hit.approach.distance) == 0.0);
        let Some(hit) = hit else { continue };
        if may_be_inside || gap_of(&hit) < rounded(route.gap) {
            violations.push(Violation {
                segment: index,
                gap: gap_of(&hit),
                at: hit.approach.on_segment.to_array().map(rounded),
                component: hit.node.path.clone(),
            });
        }
        if hit.approach.distance < so_far {
            least = Some(hit);
        }
    }
    least.map(|hit| Clearance {
        clear: violations.is_empty(),
        gap: gap_of(&hit),
        at: hit.approach.on_segment.to_array().map(rounded),
        nearest: hit.approach.on_surface.to_array().map(rounded),
        component: hit.node.path.clone(),
        violations,
    })
}

fn rounded(length: f64) -> f64 {
    // Adding zero turns a negative zero into a plain one.
    (length * STEPS_PER_MILLIMETRE).round() / STEPS_PER_MILLIMETRE + 0.0
}
