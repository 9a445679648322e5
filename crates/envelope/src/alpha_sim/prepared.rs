//! A part, or a piece of one, in its own axes, with all that does not depend on the price of a face.

use glam::{DAffine3, DMat3, DVec3};
use rayon::prelude::*;

use super::body::View;
use super::cell::{Cap, Cell};
use super::free_space::{FreePoint, free_points, with_room};
use super::options::{Choices, Scales};
use super::own_faces::{Face, view_frame};
use super::surroundings::Surroundings;
use super::tubes::{Tube, Tubes};
use geometry::model::Mesh;

pub struct PreparedPart {
    pub body: Mesh,
    caps: Vec<Cap>,
    /// By patch.
    pub faces: Vec<Face>,
    pub around: Surroundings,
    pub views: Vec<View>,
    pub free: Vec<FreePoint>,
    pub choices: Choices,
    pub scales: Scales,
}

impl PreparedPart {
    pub fn new(body: Mesh, around: Surroundings, scales: Scales, choices: Choices) -> Self {
        let mut part = Self::viewed(body, Vec::new(), around, scales, choices);
        let outlines = Vec::from_iter(part.views.iter().map(|view| (view.frame, &view.outline)));
        part.free = free_points(&part.body, &part.faces, &outlines, &part.around, &scales);
        part
    }

    /// What is left of it without its tubes. It has the same free points, so that their costs compare.
    pub fn without(&self, tubes: &Tubes, rest: Mesh) -> Self {
        let clearance = self.scales.clearance;
        let is_left = |point: &&FreePoint| {
            let is_in =
                |tubes: &[Tube], margin: f64| tubes.iter().any(|tube| tube.holds(point.at, margin));
            !is_in(&tubes.solid, clearance) && !is_in(&tubes.bores, 0.0)
        };
        let around = self.around.drilled(&tubes.bores);
        Self {
            free: with_room(self.free.iter().filter(is_left).copied().collect(), &rest),
            ..Self::viewed(rest, Vec::new(), around, self.scales, self.choices.clone())
        }
    }

    /// One of its cells, with that cell's free points, in other axes.
    pub fn turned(&self, cell: &Cell, free: &[FreePoint], axes: DMat3) -> Self {
        let (body, caps) = cell.pieces(DAffine3::from_mat3(axes.transpose()));
        let turned = |point: &FreePoint| FreePoint {
            at: axes.transpose() * point.at,
            ..*point
        };
        Self {
            free: with_room(free.iter().map(turned).collect(), &body),
            ..Self::viewed(
                body,
                caps,
                self.around.turned(axes),
                self.scales,
                self.choices.clone(),
            )
        }
    }

    pub fn cell(&self) -> Cell<'_> {
        Cell::capped(&self.body, self.caps.clone())
    }

    fn viewed(
        body: Mesh,
        caps: Vec<Cap>,
        around: Surroundings,
        scales: Scales,
        choices: Choices,
    ) -> Self {
        let cell = Cell::capped(&body, caps.clone());
        let directions = choices.views.as_deref().unwrap_or(&DVec3::AXES);
        let view = |&direction: &DVec3| View::of(&cell, view_frame(direction), &around, &scales);
        Self {
            views: directions.par_iter().map(view).collect(),
            faces: body
                .patches
                .iter()
                .map(|patch| Face::new(&body, patch))
                .collect(),
            body,
            caps,
            around,
            free: Vec::new(),
            choices,
            scales,
        }
    }
}
