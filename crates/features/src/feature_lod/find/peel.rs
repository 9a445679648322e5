//! Takes the features off one solid, and notes what each was.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::describe::{data_units, describe, estimate_blend};
use super::enclose::only_adds;
use super::strip::Strip;
use super::{Candidate, Source, blends, guesses, loops, regions, rings, text, thread};
use crate::feature_lod::body::Body;
use crate::feature_lod::heal::{Bridge, Patch, Refusal, heal};
use crate::feature_lod::{Feature, PartFeatures};
use crate::topology::Coedge;

pub const OUT_OF_TIME: &str = "the time for recognition ran out";
/// The largest candidates of each pass, as shares of the solid's area.
const PASSES: [f64; 8] = [0.0005, 0.002, 0.008, 0.03, 0.12, 0.5, 1.0, 4.0];
/// The base keeps at least this share of the solid's volume, and outweighs what is taken from it.
const LEAST_BASE: f64 = 0.4;
/// A guess may change the volume by this share.
const LARGEST_GUESS: f64 = 0.05;
/// A blend that does not come off counts as a feature only below this share of the diagonal.
const LARGEST_STUBBORN: f64 = 0.03;

struct Peeler {
    body: Body,
    enclose: bool,
    found: PartFeatures,
    /// For each face, the features whose removal changed it.
    riders: Vec<Vec<usize>>,
    /// For each feature, the face that it stood on, if there was just one.
    hosts: Vec<Option<usize>>,
    /// With the last edit to its faces or their neighbours at the time.
    refused: FxHashMap<(Vec<usize>, bool), usize>,
}

pub fn peel(body: Body, enclose: bool, deadline: Instant) -> PartFeatures {
    let faces: Vec<usize> = body.live_faces().collect();
    let cone = |&face: &usize| {
        body.faces[face]
            .moments
            .seen_from(body.surface(face).anchor, body.bounds.centre())
            .cone
    };
    let (area, volume) = (body.area_of(&faces), faces.iter().map(cone).sum::<f64>());
    let found = PartFeatures {
        volume,
        base_volume: volume,
        ..PartFeatures::default()
    };
    let riders = vec![Vec::new(); body.faces.len()];
    let mut peeler = Peeler {
        body,
        enclose,
        found,
        riders,
        hosts: Vec::new(),
        refused: FxHashMap::default(),
    };
    if volume > 0.0 {
        for share in PASSES {
            while peeler.pass(share * area, deadline) {}
        }
    }
    if Instant::now() < deadline {
        peeler.note_stubborn_blends();
    } else {
        peeler.found.trouble = Some(OUT_OF_TIME.into());
    }
    let Peeler {
        body,
        mut found,
        hosts,
        ..
    } = peeler;
    text::relabel(&mut found.features, &hosts);
    found.base_data_units = data_units(&body, &body.live_faces().collect::<Vec<_>>());
    found
}

impl Peeler {
    /// Returns whether anything came off.
    fn pass(&mut self, limit: f64, deadline: Instant) -> bool {
        if Instant::now() >= deadline {
            return false;
        }
        let body = &self.body;
        let (mut candidates, wholes) = loops::candidates(body);
        candidates.extend(blends::candidates(body));
        candidates.extend(regions::candidates(body));
        candidates.extend(thread::candidates(body));
        candidates.extend(rings::candidates(body));
        candidates.extend(guesses::candidates(body, limit));
        let mut candidates: Vec<Candidate> = candidates
            .into_iter()
            .map(|each| wholes.put_first(each))
            .filter(|each| each.priority <= limit)
            .collect();
        candidates.sort_by(|a, b| {
            a.priority
                .total_cmp(&b.priority)
                .then_with(|| a.faces.cmp(&b.faces))
        });
        let (before, edits) = (self.found.features.len(), self.body.edits);
        for candidate in candidates
            .into_iter()
            .take_while(|_| Instant::now() < deadline)
        {
            // A guess waits for the next pass, in which a better proposal may cover its faces.
            let is_stale = |&face: &usize| {
                !self.body.faces[face].is_live()
                    || (candidate.source == Source::Guess && self.body.faces[face].stamp > edits)
            };
            if !candidate.faces.iter().any(is_stale) {
                self.attempt(candidate);
            }
        }
        self.found.features.len() > before
    }

    fn attempt(&mut self, Candidate { faces, source, .. }: Candidate) {
        let around = self
            .body
            .coedges_of(&faces)
            .map(|coedge| self.body.across(coedge))
            .chain(faces.iter().copied());
        let stamp = around
            .map(|face| self.body.faces[face].stamp)
            .max()
            .unwrap_or(0);
        let key = (faces, source == Source::Blend);
        if self.refused.get(&key) == Some(&stamp) {
            return;
        }
        match removal(&mut self.body, &key.0, key.1)
            .ok()
            .filter(|patch| self.accepts(patch, source))
        {
            Some(patch) => {
                self.note(describe(&self.body, &patch, key.1), &patch.removed);
                self.hosts.push(
                    Some(&patch.reshaped)
                        .filter(|faces| faces.len() == 1 && !faces[0].is_redrawn)
                        .map(|faces| faces[0].face),
                );
                for each in &patch.reshaped {
                    let mut riders: Vec<usize> = each
                        .absorbed
                        .iter()
                        .flat_map(|&face| std::mem::take(&mut self.riders[face]))
                        .collect();
                    riders.push(self.found.features.len() - 1);
                    self.riders[each.face].extend(riders);
                }
                self.found.base_volume -= patch.volume;
                patch.apply(&mut self.body);
            }
            None => drop(self.refused.insert(key, stamp)),
        }
    }

    fn accepts(&self, patch: &Patch, source: Source) -> bool {
        let left = self.found.base_volume - patch.volume;
        left >= patch.volume.max(LEAST_BASE * self.found.volume)
            && (source != Source::Guess
                || patch.volume.abs() <= LARGEST_GUESS * self.found.base_volume)
            && !patch.slices_through(&self.body)
            && (!self.enclose || only_adds(&self.body, patch))
    }

    fn note(&mut self, feature: Feature, faces: &[usize]) {
        let index = self.found.features.len();
        for &rider in faces.iter().flat_map(|&face| &self.riders[face]) {
            let below = &mut self.found.features[rider].depends_on;
            if below.last() != Some(&index) {
                below.push(index);
            }
        }
        self.found.features.push(feature);
    }

    /// They are left to the kernel's defeaturing.
    fn note_stubborn_blends(&mut self) {
        for faces in blends::chains(&self.body) {
            let feature = estimate_blend(&self.body, &faces);
            let size = feature
                .dimensions
                .radius
                .or(feature.dimensions.width)
                .unwrap_or(f64::INFINITY);
            if size <= LARGEST_STUBBORN * self.body.bounds.diagonal()
                && !(self.enclose && feature.is_additive())
            {
                self.note(feature, &faces);
            }
        }
    }
}

/// Plans the removal of a feature's faces, given in rising order.
pub fn removal(body: &mut Body, faces: &[usize], is_blend: bool) -> Result<Patch, Refusal> {
    let strips = faces
        .iter()
        .filter(|_| is_blend)
        .filter_map(|&face| Strip::of(body, face));
    let stays = |coedge: &Coedge| faces.binary_search(&body.face_of(*coedge)).is_err();
    let bridges: Vec<Bridge> = strips
        .map(|strip| strip.rails.map(Coedge::twin))
        .filter(|rails| rails.iter().all(stays))
        .collect();
    heal(body, faces, &bridges)
}
