//! Bodies that together contain a cell, and what they cost.

use glam::DAffine3;

use super::body::{Body, Side, penalty, shared_cost, united};
use super::cuts::Cut;
use super::options::{AreaError, Scales};
use geometry::model::Recipe;

#[derive(Default)]
pub struct Plan {
    /// United, they are the envelope.
    pub blocks: Vec<Recipe>,
    /// With these.
    pub lofts: Vec<Recipe>,
    pub faces: f64,
    /// The free space that it covers, and what its overhangs would take to cure.
    pub waste: f64,
    /// Its farthest place, as a share of the stand-off; 0 if it stays near.
    pub worst: f64,
    pub area_error: AreaError,
    sides: Vec<Side>,
}

impl Plan {
    pub fn of(mut body: Body, scales: &Scales) -> Self {
        let mut plan = Self {
            faces: body.faces,
            waste: body.cost(scales) - scales.price * body.faces,
            worst: body.worst(),
            area_error: body.area_error,
            sides: std::mem::take(&mut body.sides),
            ..Self::default()
        };
        match body.is_loft {
            true => plan.lofts = body.into_blocks(scales),
            false => plan.blocks = body.into_blocks(scales),
        }
        plan
    }

    pub fn joined([below, above]: [Self; 2], cut: &Cut, scales: &Scales) -> Self {
        let shared = shared_cost(cut.plane, [below.sides.iter(), above.sides.iter()], scales);
        Self {
            faces: below.faces + above.faces + cut.cost - shared,
            waste: below.waste + above.waste,
            worst: below.worst.max(above.worst),
            area_error: [below.area_error, above.area_error].into_iter().sum(),
            blocks: [below.blocks, above.blocks].concat(),
            lofts: [below.lofts, above.lofts].concat(),
            sides: [below.sides, above.sides].concat(),
        }
    }

    pub fn moved(self, motion: DAffine3) -> Self {
        Self {
            blocks: self
                .blocks
                .into_iter()
                .map(|block| block.moved(motion))
                .collect(),
            lofts: (self.lofts.into_iter())
                .map(|loft| loft.moved(motion))
                .collect(),
            sides: self.sides.iter().map(|side| side.moved(motion)).collect(),
            ..self
        }
    }

    pub fn solids(&self, unites_lofts: bool) -> Vec<Recipe> {
        let (joined, apart) = self
            .lofts
            .split_at(if unites_lofts { self.lofts.len() } else { 0 });
        let whole = united([&self.blocks, joined].concat());
        whole.into_iter().chain(apart.iter().cloned()).collect()
    }

    /// Any plan that stays near costs less than any that does not.
    pub fn cost(&self, scales: &Scales) -> f64 {
        self.waste + scales.price * (self.faces + penalty(self.worst))
    }
}
