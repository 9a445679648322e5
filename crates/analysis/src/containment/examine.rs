//! Holds the triangles of one face against the result's walls.

use geometry::model::Bounds;
use geometry::{Facet, Slab, TrueSurface};
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::container::Container;
use super::triangles::{self, Corners};

/// Looking at a facet is as much work as testing so many pairs.
const FACET_IN_PAIRS: usize = 50;

/// A piece of the original that crosses no wall, and so lies on one side of them all.
#[derive(Clone, Copy)]
pub struct Piece {
    pub corners: Corners,
    pub error: f64,
    /// Whether it speaks for others that it is joined to.
    pub is_shared: bool,
}

/// A point of the original that the result should hold more deeply.
#[derive(Clone, Copy, Debug)]
pub struct Miss {
    pub point: DVec3,
    /// How far the true face may lie from it.
    pub error: f64,
}

#[derive(Default)]
pub struct Findings {
    pub pieces: Vec<Piece>,
    pub misses: Vec<Miss>,
    /// The walls that are too rough to tell, and the facets that wait for them.
    pub rough_walls: FxHashSet<usize>,
    pub waiting: Vec<Facet>,
    /// Whether the face's own triangles are too rough, and cannot be halved.
    pub is_too_rough: bool,
    pub is_exhausted: bool,
}

pub struct Examiner<'a> {
    pub container: &'a Container,
    pub budget: Budget,
    pub surface: Option<&'a dyn TrueSurface>,
    /// Of facets without a surface.
    pub error: f64,
    /// Placed. No wall beyond it can touch the face, however rough its facets are.
    pub slab: Option<Slab>,
    /// Whether a finer mesh of the face can be had.
    pub has_finer: bool,
    /// Whether one piece may speak for all that are joined to it.
    pub shares: bool,
    pub placement: DAffine3,
}

/// The walls that a triangle may touch.
#[derive(Default)]
struct Near {
    /// Both are fine enough that only crossing matters.
    crossed: Vec<usize>,
    within_margin: Vec<usize>,
}

impl Examiner<'_> {
    pub fn examine(&self, facets: impl Iterator<Item = Facet>) -> Findings {
        let (mut found, mut joined, mut work) = (Findings::default(), FxHashSet::default(), 0);
        let (mut pending, mut near) = (Vec::new(), Near::default());
        for facet in facets {
            pending.push(facet);
            while let Some(facet) = pending.pop() {
                found.is_exhausted |= work > Budget::MOST_PAIRS;
                if found.is_exhausted || found.is_too_rough {
                    return found;
                }
                let corners = facet
                    .corners
                    .map(|each| self.placement.transform_point3(each));
                let bent = self.surface.map(|surface| (surface, facet.bend(surface)));
                let stray = bent.map_or(self.error, |(_, (_, stray))| stray);
                let error = stray.max(facet.edge_error());
                if !error.is_finite() || corners.iter().any(|each| !each.is_finite()) {
                    found.is_too_rough = self.has_finer;
                    found.is_exhausted = !self.has_finer;
                    return found;
                }
                work += FACET_IN_PAIRS + self.find_near(corners, error, &mut near);
                if near.within_margin.is_empty() {
                    self.settle(corners, error, &near.crossed, &mut joined, &mut found);
                    continue;
                }
                let walls = &self.container.walls;
                let rough = || {
                    near.within_margin
                        .iter()
                        .filter(|&&at| walls[at].can_be_refined)
                };
                let roughest = rough().map(|&at| walls[at].error).fold(0.0, f64::max);
                let is_rough = stray > self.budget.fine;
                match bent {
                    Some((surface, (bend, _)))
                        if is_rough && stray > roughest && stray > 2.0 * bend.least =>
                    {
                        pending.extend(facet.halves(surface, &bend).facets);
                    }
                    None if is_rough && self.has_finer => found.is_too_rough = true,
                    _ if roughest > 0.0 => {
                        found.rough_walls.extend(rough());
                        found.waiting.push(facet);
                    }
                    _ => self.measure(corners, error, &near, &mut joined, &mut found),
                }
            }
        }
        found
    }

    /// Returns how many walls it tested.
    fn find_near(&self, corners: Corners, error: f64, near: &mut Near) -> usize {
        let (budget, normal) = (self.budget, triangles::normal(corners));
        let reach = budget.margin(error, budget.fine).max(0.0);
        let bounds = Bounds::around(corners).grown(reach);
        // A long, slanted triangle fills little of its box, so the planes through its sides count too.
        let sides = [0, 1, 2].map(|at| {
            let outwards = (corners[(at + 1) % 3] - corners[at])
                .cross(normal)
                .normalize_or_zero();
            let heights = DVec3::from(corners.map(|corner| outwards.dot(corner)));
            (outwards, heights.max_element())
        });
        let may_touch = |other: Bounds| {
            let (centre, half) = ((other.min + other.max) / 2.0, (other.max - other.min) / 2.0);
            let extent = |direction: DVec3| direction.abs().dot(half) + reach + 1e-9;
            other.overlaps(&bounds)
                && normal.dot(centre - corners[0]).abs() <= extent(normal)
                && (sides.iter())
                    .all(|&(outwards, height)| outwards.dot(centre) - height <= extent(outwards))
        };
        near.crossed.clear();
        near.within_margin.clear();
        let mut tested = 0;
        for at in self.container.tree.matching(may_touch) {
            tested += 1;
            let wall = &self.container.walls[at];
            if wall.is_beyond(self.slab, budget) {
                continue;
            }
            let margin = budget.margin(error, wall.error);
            if !triangles::are_apart(
                &corners,
                &wall.lifted,
                [wall.normal, normal],
                margin.max(0.0),
            ) {
                match margin > 0.0 {
                    true => near.within_margin.push(at),
                    false => near.crossed.push(at),
                }
            }
        }
        tested
    }

    /// Neither side can be refined, so only the true distances are left to try.
    fn measure(
        &self,
        corners: Corners,
        error: f64,
        near: &Near,
        joined: &mut FxHashSet<[u64; 3]>,
        found: &mut Findings,
    ) {
        let before = found.misses.len();
        for wall in near
            .within_margin
            .iter()
            .map(|&at| &self.container.walls[at])
        {
            let (distance, point) = triangles::nearest(corners, wall.lifted);
            let normals = [wall.normal, triangles::normal(corners)];
            if distance <= self.budget.margin(error, wall.error)
                || !triangles::are_apart(&corners, &wall.lifted, normals, 0.0)
            {
                let error = error + wall.error;
                found.misses.push(Miss { point, error });
            }
        }
        if found.misses.len() == before {
            return self.settle(corners, error, &near.crossed, joined, found);
        }
        found
            .misses
            .extend(corners.map(|point| Miss { point, error }));
    }

    fn settle(
        &self,
        corners: Corners,
        error: f64,
        crossed: &[usize],
        joined: &mut FxHashSet<[u64; 3]>,
        found: &mut Findings,
    ) {
        let piece = |corners, is_shared| Piece {
            corners,
            error,
            is_shared,
        };
        if crossed.is_empty() {
            let is_new =
                |corner: DVec3| !self.shares || joined.insert(corner.to_array().map(f64::to_bits));
            if corners.map(is_new) == [true; 3] {
                found.pieces.push(piece(corners, self.shares));
            }
            return;
        }
        let knives: Vec<Corners> = crossed
            .iter()
            .map(|&at| self.container.walls[at].lifted)
            .collect();
        match triangles::cut(corners, &knives, Budget::MOST_PIECES) {
            Some(pieces) => found
                .pieces
                .extend(pieces.into_iter().map(|each| piece(each, false))),
            None => found.is_exhausted = true,
        }
    }
}
