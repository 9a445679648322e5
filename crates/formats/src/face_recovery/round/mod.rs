//! Finds cylinders, and the cones and tori that share their axes.
//!
//! A mesher puts its corners on the true surface, so a triangle is on a cylinder if its corners
//! are, and on a surface of revolution if one of its sides is a chord of a circle about the axis.

mod axis;
mod seeds;

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::Region;
use super::flats::Flats;
use super::net::{Net, sides};
pub use axis::Axis;
use geometry::model::Surface;
use seeds::Seed;

/// The most that a curved face turns from one facet to the next, in radians. A prism of ten sides
/// is taken for a cylinder; hexagons and octagons are meant as they are.
pub const LARGEST_STEP: f64 = 0.65;
/// A facet may be this many times as wide as the others. A wider one is a flat, milled on.
const UNEVEN: f64 = 2.2;
/// Less of a circle than this, in radians, can be found in any smooth curve.
const LEAST_SWEEP: f64 = 0.6;
/// A cone or a torus has at least so many triangles.
const FEWEST_REVOLVED: usize = 6;
/// Each fit of a cylinder to its triangles lets it reach further ones.
const REFITS: usize = 8;
/// A triangle faces along an axis from this cosine on, and cannot be part of a cylinder's wall.
const END_ON: f64 = 0.9;

struct Search<'a> {
    net: &'a Net<'a>,
    flats: &'a Flats,
    is_taken: Vec<bool>,
    /// On a stretch that is already known to be too short for a cylinder.
    is_tried: Vec<bool>,
    regions: Vec<Region>,
}

pub fn regions(net: &Net, flats: &Flats) -> Vec<Region> {
    let mut search = Search {
        net,
        flats,
        is_taken: vec![false; net.all().len()],
        is_tried: vec![false; net.all().len()],
        regions: Vec::new(),
    };
    // Arcs come first: each band of a torus would pass for a short cylinder along its folds.
    let arcs = (flats.all.iter()).flat_map(|flat| seeds::behind_arcs(net, flats, flat));
    let arcs: Vec<Seed> = arcs
        .map(|arc| search.cylinder(&arc).unwrap_or(arc))
        .collect();
    arcs.iter().for_each(|arc| search.revolved(arc));
    for triangle in flats
        .all
        .iter()
        .flat_map(|flat| flat.triangles.iter().copied())
    {
        for (side, other) in net.borders(triangle) {
            let is_new =
                |each: u32| !search.is_taken[each as usize] && !search.is_tried[each as usize];
            if let Some(other) = other.filter(|&other| is_new(triangle) && is_new(other))
                && let Some(fold) = seeds::along_fold(net, flats, side, [triangle, other])
                && let Some(found) = search.cylinder(&fold)
            {
                search.revolved(&found);
            }
        }
    }
    search.regions
}

impl Search<'_> {
    /// Takes the cylinder that grows from the seed, and gives a seed of the triangles around it.
    fn cylinder(&mut self, seed: &Seed) -> Option<Seed> {
        let (mut fitted, mut triangles) = (seed.clone(), Vec::new());
        for _ in 0..REFITS {
            let grown = self.wall(&fitted);
            if grown.len() <= triangles.len().max(seed.triangles.len().min(2)) {
                break;
            }
            triangles = grown;
            (fitted.axis, fitted.radius) = self.refit(&triangles, fitted.axis.direction)?;
        }
        let (Seed { axis, radius, .. }, net) = (&fitted, self.net);
        let spans = triangles
            .iter()
            .map(|&each| axis.span(net.points_of(each), net.tolerance));
        let least = LEAST_SWEEP.max(UNEVEN * spans.fold(0.0, f64::max));
        if triangles.is_empty() || axis.sweep(&self.points_of(&triangles)) < least {
            if triangles.len() > 2 * FEWEST_REVOLVED {
                (triangles.iter()).for_each(|&each| self.is_tried[each as usize] = true);
            }
            return None;
        }
        let surface = Surface::Cylinder {
            origin: axis.origin,
            axis: axis.direction,
            radius: *radius,
        };
        let around = triangles.iter().flat_map(|&each| net.borders(each));
        fitted.triangles = around.filter_map(|(_, other)| other).collect();
        self.take(triangles, surface);
        Some(fitted)
    }

    fn wall(&self, seed: &Seed) -> Vec<u32> {
        let (Seed { axis, radius, .. }, net) = (seed, self.net);
        let is_on = |&point: &DVec3| (axis.spoke(point).length() - radius).abs() <= net.tolerance;
        self.grow(seed, |triangle| {
            net.points_of(triangle).iter().all(is_on)
                && self.flats.of(triangle).normal.dot(axis.direction).abs() < END_ON
        })
    }

    /// The sides that run along the axis give its direction better than any one of them.
    fn refit(&self, triangles: &[u32], direction: DVec3) -> Option<(Axis, f64)> {
        let net = self.net;
        let sides = triangles.iter().flat_map(|&each| sides(net.corners(each)));
        let rulings = (sides.map(|[a, b]| net.point(b) - net.point(a)))
            .filter(|side| side.cross(direction).length() <= 2.0 * net.tolerance)
            .map(|side| side * side.dot(direction).signum());
        let (sum, longest) = rulings.fold((DVec3::ZERO, 0.0), |(sum, longest), side| {
            (sum + side, side.length().max(longest))
        });
        let unsure = net.tolerance / longest;
        let is_main = self.flats.is_main(direction);
        let direction = match sum.try_normalize() {
            Some(mean) if !is_main => self.flats.snapped(mean, unsure),
            _ => direction,
        };
        axis::circle_through(&self.points_of(triangles), direction)
    }

    /// Takes each surface of revolution about the seed's axis that touches its triangles.
    fn revolved(&mut self, seed: &Seed) {
        let (axis, net) = (seed.axis, self.net);
        let has_chord = |triangle: u32| {
            let [a, b, c] = net.points_of(triangle).map(|point| axis.in_profile(point));
            let is_level = |one: glam::DVec2, other| one.distance(other) <= 2.0 * net.tolerance;
            is_level(a, b) || is_level(b, c) || is_level(c, a)
        };
        let mut is_met = FxHashSet::default();
        for &first in &seed.triangles {
            if is_met.contains(&first) {
                continue;
            }
            let from_here = Seed {
                triangles: vec![first],
                ..*seed
            };
            let triangles = self.grow(&from_here, |triangle| {
                let flat = self.flats.of(triangle);
                let leaning = flat.normal.cross(axis.direction).length() * seed.radius;
                leaning > net.tolerance && has_chord(triangle)
            });
            is_met.extend(triangles.iter().copied());
            if triangles.len() >= FEWEST_REVOLVED
                && axis.sweep(&self.points_of(&triangles)) >= LEAST_SWEEP
            {
                let Axis { origin, direction } = axis;
                self.take(
                    triangles,
                    Surface::Revolved {
                        origin,
                        axis: direction,
                    },
                );
            }
        }
    }

    fn grow(&self, seed: &Seed, fits: impl Fn(u32) -> bool) -> Vec<u32> {
        let (mut is_met, net) = (FxHashSet::default(), self.net);
        net.grow(&seed.triangles, |triangle| {
            !self.is_taken[triangle as usize]
                && fits(triangle)
                && seed.axis.span(net.points_of(triangle), net.tolerance) <= seed.step
                && is_met.insert(triangle)
        })
    }

    fn points_of(&self, triangles: &[u32]) -> Vec<DVec3> {
        triangles
            .iter()
            .flat_map(|&each| self.net.points_of(each))
            .collect()
    }

    fn take(&mut self, triangles: Vec<u32>, surface: Surface) {
        (triangles.iter()).for_each(|&each| self.is_taken[each as usize] = true);
        self.regions.push(Region { triangles, surface });
    }
}
