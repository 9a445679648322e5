//! The rounds of the proof: every face is examined, and refined with the result until it is settled.

mod finer;

use std::collections::BTreeMap;
use std::sync::Arc;

use geometry::model::{Bounds, Mesh};
use geometry::{FaceId, Facet, RoughFace, TrueFace};
use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::budget::Budget;
use super::cavities::{in_material, points_in_cavities};
use super::container::{Boundary, Container, PlacedFace};
use super::examine::{Examiner, Findings, Miss, Piece};
use super::outside::misses_of;
use super::shortcuts::some_points;
use super::triangles;
use super::verdict::Verdict;

/// So many points of each part are tried first. They show nearly every large escape.
const FIRST_POINTS: usize = 2048;
const ALL_FIRST_POINTS: usize = 1 << 18;
const UNMESHED: &str = "it cannot be meshed within a known error";
const TOO_INTRICATE: &str =
    "the result runs so close to it that the proof passed its limit on work";

/// Meshes some faces of a part, given in rising order. None for one that cannot be meshed.
pub type FaceMesher<'a> = dyn Fn(&[FaceId]) -> Vec<Option<Arc<TrueFace>>> + Sync + 'a;

/// For some faces of a part, in rising order: the face without those holes whose boxes pass a test.
/// None for one that is not flat, or would lose too few.
pub type FacePlugger<'a> = dyn Fn(&[FaceId], &(dyn Fn(FaceId, Bounds) -> bool + Sync)) -> Vec<Option<TrueFace>>
    + Sync
    + 'a;

/// One placed part.
pub struct Original<'a> {
    pub mesh: &'a Mesh,
    /// All its faces.
    pub faces: &'a [RoughFace],
    /// How far the mesh usually lies from them.
    pub deflection: f64,
    pub true_faces: &'a FaceMesher<'a>,
    pub plugged_faces: &'a FacePlugger<'a>,
    pub placement: DAffine3,
}

/// What is to be proven. Lengths are millimetres.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub tolerance: f64,
    /// How deep inside the result the original lies.
    pub depth: f64,
    /// An escape of more than this ends the proof at once, so that its misses are not all found.
    pub worth_mending: f64,
}

impl Claim {
    /// For a result that will not be mended.
    pub fn plain(tolerance: f64) -> Self {
        Self {
            tolerance,
            depth: 0.0,
            worth_mending: 0.0,
        }
    }
}

pub struct Proof {
    pub verdict: Verdict,
    /// Where a result that is not proven would have to grow.
    pub misses: Vec<Miss>,
    /// Those of them that lie outside it.
    pub escapes: Vec<DVec3>,
}

/// A face that is not settled yet.
struct Open {
    original: usize,
    rough: RoughFace,
    /// Once the ordinary mesh has proved too rough.
    fine: Option<Arc<TrueFace>>,
    /// None for all of them.
    facets: Option<Vec<Facet>>,
    shares: bool,
    /// Whether `fine` lacks some holes. It can then only show that the face is inside.
    is_plugged: bool,
}

struct Prover<'a> {
    originals: &'a [Original<'a>],
    /// Those of them that are not known to be inside as a whole.
    unsettled: Vec<usize>,
    budget: Budget,
    boundary: Boundary,
    container: Container,
    misses: Vec<Miss>,
    /// The misses that lie outside the result.
    outside: Vec<Miss>,
    doubt: Option<Verdict>,
    /// By the original and its solid: the solid of the result that has its faces.
    twins: BTreeMap<(usize, Option<u32>), u32>,
    /// Whether a solid of the original may be held by several of the result together.
    is_held_jointly: bool,
}

/// Whether the solids that `result` bounds contain every point of the originals.
pub fn prove(originals: &[Original], result: Vec<PlacedFace>, claim: Claim) -> Proof {
    let budget = Budget::new(claim.tolerance, claim.depth);

    let boundary = match Boundary::new(result, budget) {
        Ok(boundary) => boundary,
        Err(at) => {
            let reason = "the faces of the result do not close";
            return Proof {
                verdict: Verdict::unknown(claim.tolerance, reason, Some(at)),
                misses: Vec::new(),
                escapes: Vec::new(),
            };
        }
    };
    let mut prover = Prover {
        originals,
        unsettled: Vec::new(),
        budget,
        container: boundary.container(budget),
        boundary,
        misses: Vec::new(),
        outside: Vec::new(),
        doubt: None,
        twins: BTreeMap::new(),
        is_held_jointly: false,
    };
    prover.settle_whole_parts();
    let worth_mending = claim.worth_mending.max(claim.tolerance);
    let worst = prover
        .first_look()
        .filter(|(escape, _)| *escape > worth_mending);
    let verdict = match worst {
        Some((escape, at)) => Verdict::escapes(claim.tolerance, escape, at),
        None => {
            prover.misses.clear();
            prover.outside.clear();
            prover.examine_all(worth_mending);
            prover.verdict()
        }
    };
    let escapes = prover.outside.iter().map(|miss| miss.point).collect();
    Proof {
        verdict,
        misses: prover.misses,
        escapes,
    }
}

impl Prover<'_> {
    /// A part whose box touches no wall lies on one side of them all. In an assembly, most do.
    fn settle_whole_parts(&mut self) {
        let clear_centre = |part: &Original| {
            let (bounds, error) = (part.mesh.bounds(), RoughFace::worst_error(part.faces)?);
            let is_clear =
                self.container
                    .is_clear_of(bounds, part.placement, error, None, self.budget);
            is_clear.then(|| part.placement.transform_point3(bounds.centre()))
        };
        let centres: Vec<_> = self.originals.par_iter().map(clear_centre).collect();
        let points = Vec::from_iter(centres.iter().flatten().copied());
        let mut windings = self.container.windings(&points).into_iter();
        for (original, centre) in centres.into_iter().enumerate() {
            let winding = centre.and_then(|_| windings.next()).unwrap_or(0);
            self.is_held_jointly |= winding > 1;
            self.unsettled.extend((winding <= 0).then_some(original));
        }
    }

    fn first_look(&mut self) -> Option<(f64, DVec3)> {
        // A loose face may be in the result as it was, which only its true face can show.
        let has_sheets = self
            .boundary
            .faces
            .iter()
            .any(|each| each.face.solid.is_none());
        let each = (ALL_FIRST_POINTS / self.unsettled.len().max(1)).clamp(1, FIRST_POINTS);
        let points = self
            .unsettled
            .iter()
            .map(|&at| &self.originals[at])
            .flat_map(
                |Original {
                     mesh, placement, ..
                 }| {
                    some_points(mesh, !has_sheets, each)
                        .map(|point| placement.transform_point3(point))
                },
            );
        self.note(points.map(|point| Miss { point, error: 0.0 }).collect());
        self.misses.clone_from(&self.outside);
        self.worst_escape()
    }

    fn note(&mut self, misses: Vec<Miss>) {
        let points: Vec<DVec3> = misses.iter().map(|miss| miss.point).collect();
        let sides = misses.iter().zip(self.container.windings(&points));
        self.outside.extend(
            sides
                .filter(|(_, winding)| *winding <= 0)
                .map(|(miss, _)| *miss),
        );
        self.misses.extend(misses);
    }

    /// The farthest that the original is sure to stick out.
    fn worst_escape(&self) -> Option<(f64, DVec3)> {
        let escape = |miss: &Miss| {
            (
                self.container.least_distance(miss.point, self.budget) - miss.error,
                miss.point,
            )
        };
        let escapes: Vec<_> = self.outside.par_iter().map(escape).collect();
        escapes.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn doubt(&mut self, reason: &str, face: &Open) {
        let Original {
            mesh, placement, ..
        } = &self.originals[face.original];
        let patch = face
            .rough
            .patch
            .map(|patch| mesh.triangles_of(&mesh.patches[patch]));
        let rough = patch.and_then(|all| Some(mesh.corners(*all.first()?)[0]));
        let fine = face
            .fine
            .as_ref()
            .and_then(|fine| Some(fine.facets.first()?.corners[0]));
        let at = rough
            .or(fine)
            .map(|point| placement.transform_point3(point));
        let doubt = Verdict::unknown(self.budget.tolerance, reason, at);
        self.doubt.get_or_insert(match face.rough.id {
            Some(FaceId(body, face)) => {
                doubt.about(&format!("face {} of body {}", face + 1, body + 1))
            }
            None => doubt,
        });
    }

    fn examine_all(&mut self, worth_mending: f64) {
        let faces = self.unsettled.iter().flat_map(|&original| {
            self.originals[original]
                .faces
                .iter()
                .map(move |&rough| Open {
                    original,
                    rough,
                    fine: None,
                    facets: None,
                    shares: true,
                    is_plugged: false,
                })
        });
        let (mut open, unbounded): (Vec<Open>, Vec<Open>) =
            faces.partition(|face| face.rough.patch.is_some());
        open.extend(self.refined(unbounded));
        for _ in 0..Budget::MOST_ROUNDS {
            let (mut rough_walls, mut waiting) = (Vec::new(), Vec::new());
            while !open.is_empty() {
                open = self.examine(open, &mut rough_walls, &mut waiting);
            }
            open = waiting;
            let is_hopeless = || {
                self.worst_escape()
                    .is_some_and(|(escape, _)| escape > worth_mending)
            };
            if open.is_empty() || self.boundary.len() > Budget::MOST_WALLS || is_hopeless() {
                break;
            }
            self.boundary.refine(rough_walls, self.budget);
            self.container = self.boundary.container(self.budget);
        }
        open.iter().for_each(|face| self.doubt(TOO_INTRICATE, face));
    }

    /// Gives the faces to examine again at once. Those in `waiting` need finer walls first.
    fn examine(
        &mut self,
        open: Vec<Open>,
        rough_walls: &mut Vec<usize>,
        waiting: &mut Vec<Open>,
    ) -> Vec<Open> {
        let findings: Vec<Findings> = open.par_iter().map(|face| self.findings(face)).collect();
        let counted = findings.iter().filter(|found| !found.is_too_rough);
        let pieces = counted.flat_map(|found| &found.pieces);
        let centres: Vec<DVec3> = pieces
            .map(|piece| triangles::centre(piece.corners))
            .collect();
        let mut windings = self.container.windings(&centres).into_iter();
        let (mut again, mut too_rough, mut outside, mut misses) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (face, found) in open.into_iter().zip(findings) {
            if found.is_too_rough {
                too_rough.push(face);
                continue;
            }
            let first = outside.len();
            for (piece, winding) in found.pieces.into_iter().zip(windings.by_ref()) {
                self.is_held_jointly |= winding > 1;
                outside.extend((winding <= 0).then_some(piece));
            }
            if face.is_plugged && !outside[first..].iter().any(|piece| piece.is_shared) {
                let is_held =
                    |piece: Piece| misses_of(&self.container, self.budget, piece).is_empty();
                let is_sure = found.misses.is_empty() && !found.is_exhausted;
                // What it misses may be in a hole, so only the face itself can tell.
                if !(outside.split_off(first).into_par_iter().all(is_held) && is_sure) {
                    too_rough.push(face);
                    continue;
                }
            }
            if outside.len() > first && face.fine.is_none() && face.rough.id.is_some() {
                outside.truncate(first);
                too_rough.push(face);
                continue;
            } else if !face.is_plugged
                && face.fine.as_ref().is_some_and(|fine| fine.is_loose)
                && (outside.len() > first || !found.misses.is_empty())
            {
                outside.truncate(first);
                self.doubt(UNMESHED, &face);
                continue;
            } else if outside[first..].iter().any(|piece| piece.is_shared) {
                outside.truncate(first);
                again.push(Open {
                    shares: false,
                    ..face
                });
                continue;
            } else if found.is_exhausted {
                self.doubt(TOO_INTRICATE, &face);
            } else if !found.waiting.is_empty() {
                rough_walls.extend(found.rough_walls);
                waiting.push(Open {
                    facets: Some(found.waiting),
                    ..face
                });
            }
            misses.extend(found.misses);
        }
        let beyond = outside
            .into_par_iter()
            .flat_map_iter(|piece| misses_of(&self.container, self.budget, piece));
        misses.par_extend(beyond);
        self.note(misses);
        let (plugged, whole) = self.plugged(too_rough);
        again.extend(plugged);
        again.extend(self.refined(whole));
        again
    }

    fn findings(&self, face: &Open) -> Findings {
        let Original {
            mesh, placement, ..
        } = self.originals[face.original];
        let examiner = Examiner {
            container: &self.container,
            budget: self.budget,
            surface: face.fine.as_ref().and_then(|fine| fine.surface.as_deref()),
            error: if face.fine.is_some() {
                0.0
            } else {
                face.rough.error
            },
            slab: (face.rough.slab.filter(|_| face.fine.is_none()))
                .map(|slab| slab.moved(placement)),
            has_finer: face.fine.is_none() && face.rough.id.is_some(),
            shares: face.shares,
            placement,
        };
        match (
            face.facets
                .as_ref()
                .or(face.fine.as_ref().map(|fine| &fine.facets)),
            face.rough.patch,
        ) {
            (Some(facets), _) => examiner.examine(facets.iter().copied()),
            (None, patch) => {
                let all = patch
                    .iter()
                    .flat_map(|&patch| mesh.triangles_of(&mesh.patches[patch]));
                examiner.examine(all.map(|&each| Facet::flat(mesh.corners(each))))
            }
        }
    }

    fn verdict(&mut self) -> Verdict {
        let tolerance = self.budget.tolerance;
        let Some(points) = points_in_cavities(&self.container, self.is_held_jointly) else {
            return Verdict::unknown(
                tolerance,
                "the search for cavities passed its limit on work",
                None,
            );
        };
        for original in self.originals.iter().filter(|_| !points.is_empty()) {
            let (mesh, error) = (
                original.mesh.moved(original.placement),
                2.0 * original.deflection,
            );
            let buried = in_material(&mesh, error.max(tolerance), &points).into_iter();
            let deep = buried
                .filter(|&point| self.container.least_distance(point, self.budget) > tolerance);
            self.note(deep.map(|point| Miss { point, error: 0.0 }).collect());
        }
        match (self.worst_escape(), self.doubt.take(), self.misses.first()) {
            (Some((escape, at)), ..) if escape > tolerance => {
                Verdict::escapes(tolerance, escape, at)
            }
            (_, Some(doubt), _) => doubt,
            (_, _, Some(miss)) => {
                let reason = "a face lies too near the limit to tell on which side of it";
                Verdict::unknown(tolerance, reason, Some(miss.point))
            }
            _ => Verdict::proven(tolerance),
        }
    }
}
