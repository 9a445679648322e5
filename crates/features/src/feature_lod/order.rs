//! The order in which a part's features go. Every level of detail is a beginning of it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use serde::{Deserialize, Serialize};

use super::PartFeatures;

/// For the knee, a change of this share of the volume weighs as much as all the faces that could go.
const RUINOUS_CHANGE: f64 = 0.15;
/// Finishing a pattern may cost this share of a part's features.
const LARGEST_OVERSHOOT: f64 = 0.1;
/// Members of a pattern lie at most this far apart in the order, with their own blends between.
const INTERLEAVED: usize = 2;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Order {
    /// The least important first, but none before a feature that lies on it. Those that have to
    /// stay are left out, with all that they lie on.
    pub features: Vec<usize>,
    /// So many at the start go whatever the level.
    pub unwanted: usize,
}

impl Order {
    pub fn new(part: &PartFeatures, importance: &[f64]) -> Self {
        let below = |index: usize| part.features[index].depends_on.iter().copied();
        let mut stays: Vec<bool> = importance.iter().map(|&value| value > 1.0).collect();
        let mut riders = vec![0; stays.len()];
        for (index, other) in
            (0..stays.len()).flat_map(|index| below(index).map(move |other| (index, other)))
        {
            stays[other] |= stays[index];
            riders[other] += 1;
        }
        let mut is_unwanted = vec![false; stays.len()];
        for index in (0..stays.len()).rev() {
            is_unwanted[index] = !stays[index]
                && (importance[index] < 0.0 || below(index).any(|other| is_unwanted[other]));
        }

        let mut by_importance: Vec<usize> =
            (0..stays.len()).filter(|&index| !stays[index]).collect();
        by_importance.sort_by(|&a, &b| {
            is_unwanted[b]
                .cmp(&is_unwanted[a])
                .then(importance[a].total_cmp(&importance[b]))
        });
        let mut places = vec![0; stays.len()];
        by_importance
            .iter()
            .enumerate()
            .for_each(|(place, &index)| places[index] = place);
        let mut free: BinaryHeap<Reverse<usize>> = by_importance
            .iter()
            .filter(|&&index| riders[index] == 0)
            .map(|&index| Reverse(places[index]))
            .collect();
        let mut features = Vec::new();
        while let Some(Reverse(place)) = free.pop() {
            features.push(by_importance[place]);
            for other in below(by_importance[place]) {
                riders[other] -= 1;
                free.extend(
                    (riders[other] == 0 && !stays[other]).then_some(Reverse(places[other])),
                );
            }
        }
        Self {
            features,
            unwanted: is_unwanted.iter().filter(|&&each| each).count(),
        }
    }

    /// Those that may go, the unwanted ones aside.
    pub fn optional(&self) -> &[usize] {
        &self.features[self.unwanted..]
    }

    /// A quota that would stop within a row of equal features, raised to take the whole row, unless
    /// that is many more. Three holes of four look like a mistake.
    pub fn with_pattern_finished(&self, part: &PartFeatures, quota: usize) -> usize {
        let splits = |cut: &usize| {
            let (gone, left) = self.optional().split_at(*cut);
            gone.iter().rev().take(INTERLEAVED).any(|&a| {
                (left.iter().take(INTERLEAVED))
                    .any(|&b| part.features[a].is_like(&part.features[b]))
            })
        };
        let slack = (LARGEST_OVERSHOOT * part.features.len() as f64).round() as usize;
        (quota..=self.optional().len().min(quota + slack))
            .find(|cut| !splits(cut))
            .unwrap_or(quota)
    }

    /// How many of the optional features go before the shape starts to suffer: the point where the
    /// share of faces saved is furthest ahead of the volume that has changed.
    pub fn knee(&self, part: &PartFeatures) -> usize {
        let features = || self.optional().iter().map(|&index| &part.features[index]);
        let faces: usize = features().map(|feature| feature.faces.len()).sum();
        let (mut lead, mut best) = (0.0, (0.0, 0));
        for (count, feature) in (1..).zip(features()) {
            lead += feature.faces.len() as f64 / faces as f64
                - feature.volume.abs() / (RUINOUS_CHANGE * part.volume);
            if lead > best.0 {
                best = (lead, count);
            }
        }
        best.1
    }
}
