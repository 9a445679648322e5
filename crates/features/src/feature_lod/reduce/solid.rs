//! Reduces one solid: select cells, build, audit, and try again without what the audit blames.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::audit::{Auditor, Escapes, Fault, Reading};
use super::audit_cache::AuditCache;
use super::cells::{Cells, Restraints};
use super::replay::{Removals, Replay, is_as_expected};
use crate::feature_lod::body::Body;
use geometry::model::Bounds;
use kernel::boundary::Rebuilt;
use kernel::{Error, Result, Shape};

/// Tries at a solid. The last two take fewer risks, whatever the audit blames.
const ROUNDS: usize = 7;
/// The kernel's defeaturing slows down steeply with the faces of the solid and of the feature.
const MOST_FACES_FOR_KERNEL: (usize, usize) = (300, 12);
/// With less it would only be abandoned, which costs its process.
const LEAST_KERNEL_TIME: Duration = Duration::from_millis(100);

/// Makes any number of levels of one solid, and does once what they have in common.
pub struct Reducer<'a> {
    solid: &'a Shape,
    /// Those of the plainest level.
    plainest: Removals<'a>,
    deflection: f64,
    auditor: Auditor<'a>,
    original: OnceCell<Result<Body>>,
    splits: RefCell<Vec<(Restraints, Cells)>>,
    audit_cache: RefCell<AuditCache>,
}

#[derive(Clone, Default)]
pub struct Outcome {
    /// None if the solid stays as it was.
    pub rebuilt: Option<Rebuilt>,
    pub removed: Vec<usize>,
    pub failed: Vec<(usize, String)>,
    pub reading: Reading,
    pub kernel_time: Duration,
}

/// One level.
struct Attempt<'a> {
    reducer: &'a Reducer<'a>,
    removals: &'a Removals<'a>,
}

impl<'a> Reducer<'a> {
    /// With `escapes`, every level has to contain the solid.
    pub fn new(
        solid: &'a Shape,
        plainest: Removals<'a>,
        escapes: Option<Escapes<'a>>,
        deflection: f64,
    ) -> Self {
        Self {
            solid,
            plainest,
            deflection,
            auditor: Auditor::new(solid, escapes),
            original: OnceCell::new(),
            splits: RefCell::default(),
            audit_cache: RefCell::default(),
        }
    }

    /// The fullest level should come first.
    pub fn reduce(&self, removals: &Removals, kernel_budget: Duration) -> Outcome {
        let due = &removals.order[..removals.unwanted + removals.quota];
        if due.is_empty() && !removals.join_faces {
            return Outcome::default();
        }
        let failure = |error: Error| Outcome {
            failed: due
                .iter()
                .map(|&index| (index, error.to_string()))
                .collect(),
            ..Outcome::default()
        };
        (Attempt {
            reducer: self,
            removals,
        }
        .rounds(kernel_budget))
        .unwrap_or_else(failure)
    }

    pub fn reading_of_original(&self) -> Reading {
        self.auditor.reading_of_original()
    }

    fn select(&self, original: &Body, removals: &Removals, restraints: &Restraints) -> Replay {
        let mut splits = self.splits.borrow_mut();
        let known = splits.iter().position(|(known, _)| known == restraints);
        let index = known.unwrap_or_else(|| {
            splits.push((
                restraints.clone(),
                Cells::split(original, &self.plainest, restraints),
            ));
            splits.len() - 1
        });
        splits[index].1.select(removals)
    }
}

impl Attempt<'_> {
    fn rounds(&self, kernel_budget: Duration) -> Result<Outcome> {
        let Reducer {
            solid,
            auditor,
            original,
            ..
        } = self.reducer;
        let original = original
            .get_or_init(|| Body::of(solid))
            .as_ref()
            .map_err(Error::clone)?;
        let mut restraints = Restraints::default();
        let mut round = 0;
        loop {
            let replay = self.reducer.select(original, self.removals, &restraints);
            let audited = match replay.body.live_faces().count() == original.faces.len()
                || (replay.removed.is_empty() && !self.removals.join_faces)
            {
                true => Ok((None, Reading::default())),
                false => self
                    .build(&replay, auditor)
                    .map(|(rebuilt, reading)| (Some(rebuilt), reading)),
            };
            let fault = match audited {
                Ok((rebuilt, reading)) => {
                    let (removed, failed) = (replay.removed.clone(), replay.failed.clone());
                    let outcome = Outcome {
                        rebuilt,
                        removed,
                        failed,
                        reading,
                        kernel_time: Duration::ZERO,
                    };
                    return Ok(self.ask_the_kernel(outcome, &replay, auditor, kernel_budget));
                }
                Err(fault) => fault,
            };
            round += 1;
            if round >= ROUNDS {
                return Err(Error(fault.to_string()));
            }
            let Restraints { frozen, banned } = &mut restraints;
            let before = frozen.len() + banned.len();
            self.blame(&fault, &replay, frozen, banned);
            if frozen.len() + banned.len() == before {
                round = round.max(ROUNDS - 2);
            }
            // First no curved face is redrawn, and then none at all: only inner loops are dropped.
            let is_risky = |face: &usize| {
                round == ROUNDS - 1 || (round == ROUNDS - 2 && !original.surface(*face).is_plane())
            };
            frozen.extend(original.live_faces().filter(is_risky));
        }
    }

    fn build(
        &self,
        replay: &Replay,
        auditor: &Auditor,
    ) -> std::result::Result<(Rebuilt, Reading), Fault> {
        let rebuilt = replay.body.build()?;
        let mut audit_cache = self.reducer.audit_cache.borrow_mut();
        let is_vouched_for = audit_cache.vouches_for(&replay.body, &rebuilt);
        if !is_vouched_for {
            auditor.check_faces(&replay.body, &rebuilt)?;
        }
        let volume = audit_cache.volume(&replay.body, &rebuilt)?;
        let changed: f64 = replay
            .removed
            .iter()
            .map(|&index| self.removals.features[index].volume.abs())
            .sum();
        auditor.check_volume(volume, replay.volume, changed)?;
        auditor.check_containment(&rebuilt.solid)?;
        let reading = match is_vouched_for {
            true => Some(Reading::default()),
            false => auditor.read_back(&rebuilt.solid, volume)?,
        };
        if reading == Some(Reading::default()) {
            audit_cache.enter(&replay.body);
        }
        Ok((rebuilt, reading.unwrap_or_default()))
    }

    fn blame(
        &self,
        fault: &Fault,
        replay: &Replay,
        frozen: &mut Vec<usize>,
        banned: &mut BTreeMap<usize, String>,
    ) {
        let body = &replay.body;
        let mut faces: Vec<usize> = match fault {
            Fault::Faces(faces) => faces.clone(),
            Fault::WhenRead(places) => {
                let misfit = |face: usize, place: &Bounds| {
                    body.faces[face].bounds.min.distance(place.min)
                        + body.faces[face].bounds.max.distance(place.max)
                };
                places
                    .iter()
                    .filter_map(|place| {
                        body.live_faces()
                            .min_by(|&a, &b| misfit(a, place).total_cmp(&misfit(b, place)))
                    })
                    .collect()
            }
            Fault::Escapes(points) => {
                for point in points {
                    let bounds = |index: &usize| self.removals.features[*index].bounds;
                    let mut around = replay.removed.iter().copied().filter(|index| {
                        bounds(index)
                            .grown(4.0 * self.reducer.deflection)
                            .contains(*point)
                    });
                    let nearest = || {
                        replay.removed.iter().copied().min_by(|a, b| {
                            bounds(a)
                                .centre()
                                .distance(*point)
                                .total_cmp(&bounds(b).centre().distance(*point))
                        })
                    };
                    banned.extend(
                        around
                            .next_back()
                            .or_else(nearest)
                            .map(|index| (index, fault.to_string())),
                    );
                }
                Vec::new()
            }
            Fault::Solid(_) => Vec::new(),
        };
        // A face that kept its loops can only have been spoilt by a neighbour.
        let neighbours = faces
            .iter()
            .filter(|&&face| !body.is_redrawn(face))
            .flat_map(|&face| body.neighbours(face));
        faces.extend(
            neighbours
                .filter(|&face| !body.surface(face).is_plane())
                .collect::<Vec<_>>(),
        );
        faces.retain(|&face| body.is_redrawn(face));
        // Planes are seldom at fault, and often carry many features.
        if faces.iter().any(|&face| !body.surface(face).is_plane()) {
            faces.retain(|&face| !body.surface(face).is_plane());
        }
        frozen.extend(faces.iter().flat_map(|&face| &body.faces[face].originals));
    }

    /// The last resort for features that are still wanted, one at a time while the budget lasts.
    fn ask_the_kernel(
        &self,
        mut outcome: Outcome,
        replay: &Replay,
        auditor: &Auditor,
        budget: Duration,
    ) -> Outcome {
        let (start, before) = (Instant::now(), outcome.removed.len());
        let whole = || {
            self.reducer.solid.faces().ok().map(|faces| Rebuilt {
                solid: self.reducer.solid.clone(),
                sources: (0..faces.len()).collect(),
            })
        };
        let Some(mut current) = outcome.rebuilt.clone().or_else(whole) else {
            return outcome;
        };
        let mut failed = Vec::new();
        for (index, reason) in outcome.failed.clone() {
            let feature = &self.removals.features[index];
            let is_own = |face: &usize| {
                feature
                    .faces
                    .contains(&(current.sources[*face] + self.removals.first_face))
            };
            let faces: Vec<usize> = (0..current.sources.len()).filter(is_own).collect();
            let is_worth_trying = replay.is_free(index)
                && self.removals.still_wants(index, &outcome.removed)
                && current.sources.len() <= MOST_FACES_FOR_KERNEL.0
                && (1..=MOST_FACES_FOR_KERNEL.1).contains(&faces.len());
            let left = budget
                .checked_sub(start.elapsed())
                .filter(|left| is_worth_trying && *left >= LEAST_KERNEL_TIME);
            match left.map(|left| defeatured(&current, &faces, feature.volume, left)) {
                Some(Ok(rebuilt)) => {
                    current = rebuilt;
                    outcome.removed.push(index);
                }
                Some(Err(why)) => failed.push((
                    index,
                    format!("{reason}, and the kernel's defeaturing failed: {why}"),
                )),
                None => failed.push((index, reason)),
            }
        }
        let audit = || {
            auditor
                .check_containment(&current.solid)
                .and_then(|()| auditor.read_back(&current.solid, current.solid.volume()?))
                .map(Option::unwrap_or_default)
        };
        match (outcome.removed.len() > before).then(audit) {
            Some(Ok(reading)) => {
                outcome = Outcome {
                    rebuilt: Some(current),
                    failed,
                    reading,
                    ..outcome
                }
            }
            Some(Err(_)) => outcome.removed.truncate(before),
            None => outcome.failed = failed,
        }
        Outcome {
            kernel_time: start.elapsed(),
            ..outcome
        }
    }
}

fn defeatured(before: &Rebuilt, faces: &[usize], volume: f64, limit: Duration) -> Result<Rebuilt> {
    let after = before.solid.defeatured(faces, limit)?;
    let refusal = |why: &str| Err(Error(why.into()));
    match &after.solid.solids()?[..] {
        [solid] if solid.is_valid() => {
            match is_as_expected(before.solid.volume()? - solid.volume()?, volume, 0.0) {
                true => Ok(Rebuilt {
                    solid: solid.clone(),
                    sources: after
                        .sources
                        .iter()
                        .map(|&face| before.sources[face])
                        .collect(),
                }),
                false => refusal("the volume did not change as expected"),
            }
        }
        _ => refusal("it left no valid solid"),
    }
}
