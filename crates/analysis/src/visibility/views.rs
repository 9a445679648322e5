//! The paper's 26 views (section 2.2).

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::drawing::{Drawing, Fragment, SIGNS, directions};
use super::indices::Indices;
use super::projection::{SIDE, point_at, projection};
use super::scene::{Scene, Subject};
use geometry::Ray;

/// The depth levels: N_d of them, over the nearest d_lim of the model's diagonal.
const LEVELS: usize = 20;
const DEPTH_LIMIT: f32 = 0.05;

/// What all the views show.
pub struct Views {
    /// For each subject.
    pub indices: Vec<Indices>,
    /// For each face of the scene.
    pub glimpses: Vec<Glimpse>,
}

#[derive(Clone, Copy, Default)]
pub struct Glimpse {
    pub pixels: u32,
    /// From the face towards an eye that saw it.
    pub line_of_sight: Option<Ray>,
}

/// Every face of the scene is in one of the subjects. It is quickest if they come part by part.
pub fn render(scene: &Scene, subjects: &[Subject]) -> Views {
    let bounds = scene.bounds();
    let mut subject_of = vec![0; scene.face_count()];
    for (index, subject) in subjects.iter().enumerate() {
        for &face in &subject.faces {
            subject_of[scene.number(subject.part, face)] = index;
        }
    }
    let blank = || Views {
        indices: vec![Indices::default(); subjects.len()],
        glimpses: vec![Glimpse::default(); subject_of.len()],
    };
    let both_sides = |direction: DVec3| {
        let to_view = projection(bounds, direction);
        let (drawing, mut views) = (Drawing::of(scene, subjects, to_view), blank());
        for side in 0..2 {
            views.count(&drawing, side, to_view.inverse(), &subject_of);
        }
        views
    };
    let directions: Vec<DVec3> = directions().collect();
    let each = directions.into_par_iter().map(both_sides);
    each.reduce_with(Views::joined).unwrap_or_else(blank)
}

impl Views {
    /// Takes in one view: Q, S and R of the paper.
    fn count(&mut self, drawing: &Drawing, side: usize, to_model: DAffine3, subject_of: &[usize]) {
        let shown = drawing.shown(side, subject_of);
        let depths = shown.iter().map(|(_, fragment)| fragment.depth);
        let nearest = depths.fold(f32::INFINITY, f32::min);
        let level_depth = DEPTH_LIMIT * SIDE as f32 / LEVELS as f32;
        let towards = to_model.matrix3.z_axis.normalize() * f64::from(-SIGNS[side]);
        let mut counts = vec![(0u32, [0u32; LEVELS]); self.indices.len()];
        for &(at, Fragment { depth, face }) in &shown {
            let (pixels, levels) = &mut counts[subject_of[face as usize]];
            *pixels += 1;
            if let Some(level) = levels.get_mut(((depth - nearest) / level_depth) as usize) {
                *level += 1;
            }
            let glimpse = &mut self.glimpses[face as usize];
            glimpse.pixels += 1;
            glimpse.line_of_sight.get_or_insert_with(|| Ray {
                from: to_model.transform_point3(point_at(at, depth * SIGNS[side])),
                towards,
            });
        }
        let model = drawing.covered().max(1) as f64;
        for (index, (pixels, levels)) in counts.into_iter().enumerate() {
            self.indices[index] = self.indices[index].max(Indices {
                visible: f64::from(pixels) / f64::from(drawing.outlines[index].max(1)),
                occupied: f64::from(pixels) / model,
                depth: levels.into_iter().max().unwrap_or(0),
            });
        }
    }

    fn joined(mut self, other: Self) -> Self {
        for (own, other) in self.indices.iter_mut().zip(other.indices) {
            *own = own.max(other);
        }
        for (own, other) in self.glimpses.iter_mut().zip(other.glimpses) {
            own.pixels += other.pixels;
            own.line_of_sight = own.line_of_sight.or(other.line_of_sight);
        }
        self
    }
}
