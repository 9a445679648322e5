//! Finds the tubes among a part's own cylinders and tori.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};

use super::clear_run::clear_run;
use super::{Tube, Tubes};
use crate::alpha_sim::axes::{are_parallel, axis_of};
use crate::alpha_sim::options::Scales;
use crate::alpha_sim::surroundings::Surroundings;
use geometry::model::{Bounds, Mesh, Patch, Surface};
use geometry::{flat, points_on};

/// Its faces cover this share of a whole tube: a straight one, whose ends may be slanted, and a bend.
const WHOLE: (f64, f64) = (0.6, 0.85);
/// A ring with a smaller gap, in radians, is left to be revolved.
const LEAST_GAP: f64 = 0.7;
/// A slanted end is drawn out by this share of the radius.
const BEYOND_TIP: f64 = 0.05;
/// An arm is at least so many α long, and so many of its radii.
const LEAST_LENGTH: (f64, f64) = (2.0, 1.5);
/// The share of its surface that lies in the open.
const EXPOSED: f64 = 0.5;
/// Tubes with a smaller share of the surface are not worth a second search.
const LEAST_SHARE: f64 = 0.02;
/// With more, a part is a tangle, and better seen as a whole.
const MOST: usize = 60;

/// The faces of one solid on one round surface. Exporters split a cylinder into halves.
struct Run {
    surface: Surface,
    is_convex: bool,
    patches: Vec<usize>,
    /// Along the axis.
    ends: [f64; 2],
}

/// None unless a pipe bends, or an arm or a wide bore lies askew.
pub fn find(body: &Mesh, around: &Surroundings, scales: &Scales) -> Option<Tubes> {
    let is_bend = |surface: Surface| matches!(surface, Surface::Torus { major, minor, .. } if major > 1.05 * minor + scales.clearance);
    let bends = tubes_where(body, around, scales, is_bend);
    let leads_to_bend = |origin: DVec3, axis: DVec3, radius: f64| {
        let is_on_axis = |bend: &Tube| {
            [0.0, 1.0]
                .iter()
                .any(|&end| axis.cross(bend.at(end) - origin).length() < scales.touch())
        };
        bends
            .iter()
            .any(|(bend, _)| (bend.radius() - radius).abs() < scales.touch() && is_on_axis(bend))
    };
    let is_arm = |surface: Surface| matches!(surface, Surface::Cylinder { origin, axis, radius } if axis_of(axis).is_none() || leads_to_bend(origin, axis, radius));
    let straights = tubes_where(body, around, scales, is_arm);
    let is_joint = |point: DVec3, radius: f64| {
        let ends_here = |bend: &Tube| {
            [0.0, 1.0]
                .iter()
                .any(|&end| bend.at(end).distance(point) < scales.touch())
        };
        bends
            .iter()
            .any(|(bend, _)| (bend.radius() - radius).abs() < scales.touch() && ends_here(bend))
    };
    let mut found = Tubes::default();
    for (tube, run) in bends.iter().chain(&straights) {
        let are_joints = [0.0, 1.0].map(|end| is_joint(tube.at(end), tube.radius()));
        let least = (LEAST_LENGTH.0 * scales.alpha).max(LEAST_LENGTH.1 * tube.radius());
        match (*tube, run.is_convex) {
            (Tube::Straight { from, to, radius }, true)
                if tube.length() >= least || are_joints.contains(&true) =>
            {
                let [before, after] = are_joints.map(|is_joint| {
                    (to - from).normalize() * if is_joint { 0.0 } else { scales.clearance }
                });
                found.solid.push(Tube::Straight {
                    from: from - before,
                    to: to + after,
                    radius,
                });
            }
            (Tube::Bend { major, radius, .. }, true) if major + radius >= scales.alpha => {
                found.solid.push(*tube)
            }
            (_, false) => {
                if let Some(bore) = clear_run(body, *tube, are_joints, scales) {
                    found.bores.push(bore);
                    found.linings.extend(&run.patches);
                }
            }
            _ => {}
        }
    }
    let all = || found.solid.iter().chain(&found.bores);
    let area: f64 = all().map(|tube| TAU * tube.radius() * tube.length()).sum();
    (all().count() <= MOST && area >= LEAST_SHARE * body.area()).then_some(found)
}

fn tubes_where(
    body: &Mesh,
    around: &Surroundings,
    scales: &Scales,
    is_wanted: impl Fn(Surface) -> bool,
) -> Vec<(Tube, Run)> {
    let mut runs: Vec<Run> = Vec::new();
    let wanted = body
        .patches
        .iter()
        .enumerate()
        .filter(|(_, patch)| is_wanted(patch.surface));
    for run in wanted.filter_map(|(index, patch)| Run::of(body, index, patch)) {
        let solid = |run: &Run| body.patches[run.patches[0]].solid;
        let mut of_solid = runs
            .iter_mut()
            .rev()
            .take_while(|known| solid(known) == solid(&run));
        if !of_solid.any(|known| known.absorbs(&run, scales.touch())) {
            runs.push(run);
        }
    }
    let tubes = runs
        .into_iter()
        .filter_map(|run| Some((run.tube(body, scales.touch())?, run)));
    tubes
        .filter(|(tube, run)| run.is_open(tube, body, around, scales))
        .collect()
}

impl Run {
    fn of(body: &Mesh, index: usize, patch: &Patch) -> Option<Self> {
        let (triangles, (origin, axis)) = (body.triangles_of(patch), patch.surface.axis()?);
        let outwards = |&triangle: &[u32; 3]| {
            let centre = body.corners(triangle).iter().sum::<DVec3>() / 3.0;
            Some(
                patch
                    .surface
                    .project(centre)?
                    .normal
                    .dot(body.area_vector(triangle)),
            )
        };
        let corners = triangles
            .iter()
            .flat_map(|&triangle| body.corners(triangle));
        (!triangles.is_empty()).then(|| Self {
            surface: patch.surface,
            is_convex: triangles.iter().take(16).filter_map(outwards).sum::<f64>() > 0.0,
            patches: vec![index],
            ends: flat::range(corners.map(|corner| axis.dot(corner - origin))),
        })
    }

    /// Takes in another that lies on the same surface and touches it.
    fn absorbs(&mut self, other: &Self, touch: f64) -> bool {
        let [(origin, axis), (theirs, along)] =
            [self.surface, other.surface].map(|each| each.placement());
        let is_same = match (self.surface, other.surface) {
            (Surface::Cylinder { radius, .. }, Surface::Cylinder { radius: size, .. }) => {
                (radius - size).abs() + axis.cross(theirs + along * other.ends[0] - origin).length()
                    < touch
            }
            (
                Surface::Torus { major, minor, .. },
                Surface::Torus {
                    major: ring,
                    minor: size,
                    ..
                },
            ) => (major - ring).abs() + (minor - size).abs() + origin.distance(theirs) < touch,
            _ => false,
        };
        let ends = flat::range(
            other
                .ends
                .into_iter()
                .map(|end| axis.dot(theirs + along * end - origin)),
        );
        let touches = ends[0] < self.ends[1] + touch && self.ends[0] < ends[1] + touch;
        let absorbs =
            is_same && touches && self.is_convex == other.is_convex && are_parallel(axis, along);
        if absorbs {
            self.patches.extend(&other.patches);
            self.ends = [self.ends[0].min(ends[0]), self.ends[1].max(ends[1])];
        }
        absorbs
    }

    fn triangles(&self, body: &Mesh) -> Vec<[u32; 3]> {
        let all = self
            .patches
            .iter()
            .flat_map(|&patch| body.triangles_of(&body.patches[patch]));
        all.copied().collect()
    }

    /// None for a fillet, which goes only part of the way round.
    fn tube(&self, body: &Mesh, touch: f64) -> Option<Tube> {
        let (triangles, (origin, axis)) = (self.triangles(body), self.surface.placement());
        let (tube, whole) = match self.surface {
            Surface::Cylinder { radius, .. } => {
                // The mesh falls short of the tip of a slanted end, which would leave a sliver of a lid.
                let tip = |end: f64, sense: f64| {
                    let corners = triangles.iter().flat_map(|&each| body.corners(each));
                    let rim = Bounds::around(
                        corners.filter(|&at| (axis.dot(at - origin) - end).abs() < touch),
                    );
                    let is_square = rim.diagonal() > 1.9 * radius;
                    origin
                        + axis
                            * (end
                                + if is_square {
                                    0.0
                                } else {
                                    sense * BEYOND_TIP * radius
                                })
                };
                let [from, to] = [tip(self.ends[0], -1.0), tip(self.ends[1], 1.0)];
                (Tube::Straight { from, to, radius }, WHOLE.0)
            }
            Surface::Torus { major, minor, .. } if self.ends[1] - self.ends[0] > 1.9 * minor => {
                let (u, v) = axis.any_orthonormal_pair();
                let corners = triangles.iter().flat_map(|&each| body.corners(each));
                let mut angles =
                    Vec::from_iter(corners.map(|at| v.dot(at - origin).atan2(u.dot(at - origin))));
                angles.sort_by(f64::total_cmp);
                angles.push(angles[0] + TAU);
                let gap = angles
                    .array_windows()
                    .max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c)));
                let [end, start] = *gap.filter(|[end, start]| start - end > LEAST_GAP)?;
                let (x, z) = (u * start.cos() + v * start.sin(), u.cross(v));
                let frame = DAffine3::from_cols(x, z.cross(x), z, origin);
                (
                    Tube::Bend {
                        frame,
                        major,
                        radius: minor,
                        angle: TAU - (start - end),
                    },
                    WHOLE.1,
                )
            }
            _ => return None,
        };
        (tube.length() > 0.0
            && body.area_of(&triangles) >= whole * TAU * tube.radius() * tube.length())
        .then_some(tube)
    }

    /// Whether a cable could come up to an arm, or pass through a bore.
    fn is_open(&self, tube: &Tube, body: &Mesh, around: &Surroundings, scales: &Scales) -> bool {
        const SAMPLES: usize = 24;
        if !self.is_convex {
            return tube.radius() >= scales.alpha + scales.clearance
                && around.worth(tube.at(0.5)) > 0.0;
        }
        let before = |&(point, triangle): &(DVec3, [u32; 3])| {
            point + body.area_vector(triangle).normalize_or_zero() * around.halo()
        };
        let samples = points_on(body, &self.triangles(body), SAMPLES);
        samples
            .iter()
            .filter(|each| around.worth(before(each)) > 0.0)
            .count() as f64
            >= EXPOSED * SAMPLES as f64
    }
}
