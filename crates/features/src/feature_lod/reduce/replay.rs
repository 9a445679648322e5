//! Takes features off a body in the order of their importance (assembly-lod, figure 5).

use std::collections::BTreeMap;

use super::VOLUME_ERROR;
use crate::feature_lod::Feature;
use crate::feature_lod::body::Body;
use crate::feature_lod::find::{only_adds, removal};
use crate::feature_lod::heal::Patch;

/// A substitute has at most this many times the volume of the largest feature that was due,
const LARGEST_SUBSTITUTE: f64 = 10.0;
/// or else this share of the volume of all that could go.
const HARMLESS: f64 = 0.02;

/// What is asked of one solid.
#[derive(Clone)]
pub struct Removals<'a> {
    /// Those of the whole part.
    pub features: &'a [Feature],
    /// The number in the part of the solid's first face.
    pub first_face: usize,
    pub order: Vec<usize>,
    /// So many at the start of the order go in any case, and `quota` of the others.
    pub unwanted: usize,
    pub quota: usize,
    pub enclose: bool,
    pub join_faces: bool,
}

/// A feature, and its removal or why there is none.
pub type Try = (usize, Result<Patch, String>);

pub struct Replay {
    pub body: Body,
    pub removed: Vec<usize>,
    /// In the order that they were due in.
    pub failed: Vec<(usize, String)>,
    /// What the removed features' volumes add up to.
    pub volume: f64,
    /// For each feature of the part, how many of those that lie on it are still there.
    riders: Vec<usize>,
}

impl Removals<'_> {
    /// The next in rank takes the place of a feature that fails, but the main bore is too high a
    /// price for a stubborn fillet.
    pub fn without_costly_substitutes(mut self) -> Self {
        let size = |index: &usize| self.features[*index].volume.abs();
        let (due, others) = self.order.split_at(self.unwanted + self.quota);
        let limit = f64::max(
            LARGEST_SUBSTITUTE * due.iter().map(size).fold(0.0, f64::max),
            HARMLESS * self.order.iter().map(size).sum::<f64>(),
        );
        let modest = others.iter().take_while(|index| size(index) <= limit);
        let count = due.len() + modest.count();
        self.order.truncate(count);
        self
    }

    /// Gives the body at the end, and every try. A failure is tried again after each removal beside it.
    /// What happens does not depend on the quota until that is met, so a lower level never brings a
    /// feature back.
    pub fn replay(&self, body: Body, banned: &BTreeMap<usize, String>) -> (Body, Vec<Try>) {
        let (mut replay, mut tries) = (Replay::new(body, self.features), Vec::new());
        let mut due: Vec<usize> = Vec::new();
        for &next in &self.order {
            due.push(next);
            while let Some(index) = due
                .pop()
                .filter(|&index| self.still_wants(index, &replay.removed))
            {
                let outcome = banned.get(&index).map_or_else(
                    || self.removal(&mut replay, index),
                    |reason| Err(reason.clone()),
                );
                replay.note(self.features, index, outcome.clone());
                if outcome.is_ok() {
                    let reach = self.features[index]
                        .bounds
                        .grown(replay.body.tolerances.loose);
                    let is_beside = |other: usize| {
                        self.features[other].bounds.overlaps(&reach)
                            || self.features[index].depends_on.contains(&other)
                    };
                    let failures = replay.failed.iter().rev().map(|failure| failure.0);
                    due.extend(Vec::from_iter(
                        failures.filter(|&other| is_beside(other) && !due.contains(&other)),
                    ));
                }
                tries.push((index, outcome));
            }
        }
        (replay.body, tries)
    }

    /// Whether a feature of the order should go, now that some others have.
    pub fn still_wants(&self, index: usize, removed: &[usize]) -> bool {
        let unwanted = &self.order[..self.unwanted];
        removed.len() < self.quota
            || unwanted.contains(&index)
            || removed
                .iter()
                .filter(|gone| !unwanted.contains(gone))
                .count()
                < self.quota
    }

    fn removal(&self, replay: &mut Replay, index: usize) -> Result<Patch, String> {
        let (feature, body) = (&self.features[index], &mut replay.body);
        if replay.riders[index] > 0 {
            return Err("a feature that lies on it is still there".into());
        }
        let faces = self
            .faces_in(body, feature)
            .ok_or("its faces have become part of others")?;
        let patch =
            removal(body, &faces, feature.is_blend).map_err(|refusal| refusal.to_string())?;
        if !is_as_expected(
            patch.volume,
            feature.volume,
            body.area_of(&faces) * body.tolerances.loose,
        ) {
            return Err(format!(
                "it would change the volume by {:.3} mm³, not by {:.3}",
                -patch.volume, -feature.volume
            ));
        }
        if self.enclose && !only_adds(body, &patch) {
            return Err("it would take material away".into());
        }
        Ok(patch)
    }

    /// The body's faces that stand for the feature's and for no others, in rising order.
    pub fn faces_in(&self, body: &Body, feature: &Feature) -> Option<Vec<usize>> {
        let own = feature.faces.iter().map(|face| face - self.first_face);
        let faces: Vec<usize> = own
            .filter(|&face| body.faces.get(face).is_some_and(|face| face.is_live()))
            .collect();
        let originals = || faces.iter().flat_map(|&face| &body.faces[face].originals);
        let is_own = |face: &usize| {
            feature
                .faces
                .binary_search(&(face + self.first_face))
                .is_ok()
        };
        (originals().count() == feature.faces.len() && originals().all(is_own)).then_some(faces)
    }
}

impl Replay {
    pub fn new(body: Body, features: &[Feature]) -> Self {
        let mut riders = vec![0; features.len()];
        (features.iter().flat_map(|feature| &feature.depends_on))
            .for_each(|&below| riders[below] += 1);
        Self {
            body,
            removed: Vec::new(),
            failed: Vec::new(),
            volume: 0.0,
            riders,
        }
    }

    /// Takes a feature away, or records why it stays.
    pub fn note(&mut self, features: &[Feature], index: usize, outcome: Result<Patch, String>) {
        match (
            outcome,
            self.failed.iter_mut().find(|failure| failure.0 == index),
        ) {
            (Ok(patch), _) => {
                self.volume += patch.volume;
                patch.apply(&mut self.body);
                self.removed.push(index);
                self.failed.retain(|failure| failure.0 != index);
                (features[index].depends_on.iter()).for_each(|&below| self.riders[below] -= 1);
            }
            (Err(reason), Some(failure)) => failure.1 = reason,
            (Err(reason), None) => self.failed.push((index, reason)),
        }
    }

    pub fn is_free(&self, index: usize) -> bool {
        self.riders[index] == 0
    }
}

pub fn is_as_expected(volume: f64, expected: f64, noise: f64) -> bool {
    (volume - expected).abs() <= VOLUME_ERROR * expected.abs() + noise
}
