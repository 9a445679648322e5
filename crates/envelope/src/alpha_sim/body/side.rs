//! The faces that a body will have, for telling which of them merge with a neighbour's.

use glam::{DAffine3, DVec3};

use super::{CUT_FACE, CellData};
use crate::alpha_sim::axes::{are_parallel, axis_of};
use crate::alpha_sim::fit::cost;
use crate::alpha_sim::options::Scales;
use geometry::model::Bounds;
use geometry::{Plane, flat};

#[derive(Clone, Copy, Debug)]
pub enum Form {
    /// The normal points outwards.
    Flat(Plane),
    /// Negative `radius` for a bore.
    Round {
        on_axis: DVec3,
        axis: DVec3,
        radius: f64,
    },
    /// A cone or a sphere.
    Quadric,
    /// A spline or a torus.
    Free,
}

#[derive(Clone, Debug)]
pub struct Side {
    pub form: Form,
    pub bounds: Bounds,
    /// In faces.
    pub cost: f64,
    /// Whether it lies on the cell's own box.
    pub is_on_box: bool,
}

impl Side {
    pub(super) fn new(form: Form, bounds: Bounds, cost: f64, data: &CellData) -> Self {
        let Form::Flat(plane) = form else {
            return Self {
                form,
                bounds,
                cost,
                is_on_box: false,
            };
        };
        let [_, reach] = flat::range(data.cell.bounds.corners().map(|at| plane.height(at)));
        let is_on_box =
            axis_of(plane.normal).is_some() && reach <= data.scales.touch() - data.scales.clearance;
        Self {
            form,
            bounds,
            cost: if data.is_cut(plane) { CUT_FACE } else { cost },
            is_on_box,
        }
    }

    pub fn moved(&self, motion: DAffine3) -> Self {
        let form = match self.form {
            Form::Flat(plane) => Form::Flat(plane.moved(motion)),
            Form::Round {
                on_axis,
                axis,
                radius,
            } => Form::Round {
                on_axis: motion.transform_point3(on_axis),
                axis: motion.transform_vector3(axis),
                radius,
            },
            other => other,
        };
        Self {
            form,
            bounds: self.bounds.moved(motion),
            ..*self
        }
    }

    fn merges_with(&self, other: &Self, tolerance: f64) -> bool {
        let is_same = match (self.form, other.form) {
            (Form::Flat(a), Form::Flat(b)) => {
                are_parallel(a.normal, b.normal)
                    && a.normal.dot(b.normal) > 0.0
                    && (a.offset - b.offset).abs() < tolerance
            }
            (
                Form::Round {
                    on_axis,
                    axis,
                    radius,
                },
                Form::Round {
                    on_axis: on_other,
                    axis: along,
                    radius: size,
                },
            ) => {
                are_parallel(axis, along)
                    && axis.cross(on_other - on_axis).length() + (radius - size).abs() < tolerance
            }
            _ => false,
        };
        is_same && self.bounds.grown(tolerance).overlaps(&other.bounds)
    }
}

/// The faces saved where the bodies on the two sides of a cut run on into each other.
pub fn shared_cost<'a>(
    cut: Plane,
    [below, above]: [impl Iterator<Item = &'a Side>; 2],
    scales: &Scales,
) -> f64 {
    let tolerance = 3.0 * scales.deflection;
    let touches = |side: &&Side| {
        cut.height(side.bounds.centre()).abs()
            <= cut.normal.abs().dot(side.bounds.size()) / 2.0 + tolerance
    };
    let [below, above] = [below, above].map(|sides| sides.filter(touches).collect::<Vec<_>>());
    let saved = |these: &[&Side], those: &[&Side]| -> f64 {
        let partner = |side: &Side| {
            those
                .iter()
                .find(|other| side.merges_with(other, tolerance))
        };
        // Faces whose cost is shared between the cells already have nothing more to save.
        let saving = |side: &Side, other: &Side| {
            (side.cost + other.cost - cost::PLAIN).clamp(0.0, side.cost.min(other.cost))
        };
        these
            .iter()
            .filter_map(|side| Some(saving(side, partner(side)?)))
            .sum()
    };
    saved(&below, &above).max(saved(&above, &below))
}
