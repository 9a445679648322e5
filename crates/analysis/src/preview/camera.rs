//! A parallel projection that frames some models from their most telling side, with z up.

use glam::{DAffine3, DMat3, DVec3, dvec3};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::frame::Subject;
use geometry::model::Bounds;

/// Directions to look from, as degrees round from the x axis and up from the xy plane.
const VIEWS: [(f64, f64); 6] = [
    (-55.0, 30.0),
    (35.0, 30.0),
    (125.0, 30.0),
    (-145.0, 30.0),
    (-55.0, 55.0),
    (-55.0, -35.0),
];
/// A later view must show this many times as much as the best so far.
const CLEARLY_MORE: f64 = 1.25;
/// The picture on which views are compared.
const TRIAL_SIZE: [usize; 2] = [160, 120];
/// The share of the picture's width or height that the models fill.
const FILL: f64 = 0.92;

pub struct Camera {
    /// Into the eye's axes: x to the right, y up, and z towards the eye.
    pub turn: DMat3,
    /// Into pixels: x to the right, y down, and z towards the eye.
    pub projection: DAffine3,
    pub size: [usize; 2],
}

impl Camera {
    /// The view is chosen for the first subject, and frames them all.
    pub fn best_for(subjects: &[Subject], size: [usize; 2]) -> Self {
        let first = &subjects[..subjects.len().min(1)];
        let worth = |&view: &(f64, f64)| {
            let camera = Self::framing(first, view, TRIAL_SIZE);
            let frames = first.iter().map(|subject| subject.rasterise(&camera));
            let seen: Vec<_> = frames
                .flat_map(|frame| frame.samples)
                .filter_map(|sample| sample.face)
                .collect();
            let faces = seen.iter().collect::<FxHashSet<_>>().len();
            (faces as f64 * seen.len() as f64).sqrt()
        };
        let worths: Vec<f64> = VIEWS.par_iter().map(worth).collect();
        let best = (0..VIEWS.len()).fold(0, |best, other| {
            if worths[other] > CLEARLY_MORE * worths[best] {
                other
            } else {
                best
            }
        });
        Self::framing(subjects, VIEWS[best], size)
    }

    fn framing(subjects: &[Subject], (round, up): (f64, f64), size: [usize; 2]) -> Self {
        let (round, up) = (round.to_radians(), up.to_radians());
        let eye = dvec3(round.cos() * up.cos(), round.sin() * up.cos(), up.sin());
        let right = DVec3::Z.cross(eye).normalize();
        let turn = DMat3::from_cols(right, eye.cross(right), eye).transpose();
        let points = subjects.iter().flat_map(|subject| subject.model.points());
        let bounds = Bounds::around(points.map(|point| turn * point));
        let picture = dvec3(size[0] as f64, size[1] as f64, 0.0);
        let scale = FILL * (picture / bounds.size()).truncate().min_element();
        let projection = DAffine3::from_translation(picture / 2.0)
            * DAffine3::from_scale(dvec3(scale, -scale, scale))
            * DAffine3::from_mat3_translation(turn, -bounds.centre());
        Self {
            turn,
            projection,
            size,
        }
    }
}
