//! Follows a section along a solid. Where its faces are those of a straight or a circular sweep,
//! the walk leaps to their end, exactly; elsewhere it goes from centroid to centroid.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3};

use super::slice::Slice;
use crate::midsurface::patch::WIDEST_STEP;
use crate::midsurface::round::Round;
use crate::midsurface::sampled::SampledSolid;
use crate::topology::circle_centre;
use geometry::model::Surface;
use geometry::tolerance::{PARALLEL_WALLS, are_parallel_within};

/// In reaches of the section: how far ahead the walk looks, its longest step, and how wide a slice is.
const LOOK: f64 = 0.01;
const STEP: f64 = 0.7;
const SLICE: f64 = 1.25;
/// A slice with less of the section's area is beyond the end.
const LEAST_AREA: f64 = 0.5;
/// A sweep explains at least this share of a slice's perimeter, and a face that ends it this share.
const EXPLAINED: (f64, f64) = (0.6, 0.03);
/// The sine within which a face runs along the walk.
const ALONG: f64 = 0.03;
const MOST_STEPS: usize = 5000;

#[derive(Clone, Copy)]
enum Sweep {
    Straight,
    /// About a line through a point, counter-clockwise.
    Circular(DVec3, DVec3),
}

pub struct Walk<'a> {
    solid: &'a SampledSolid,
    seed: &'a Slice,
    start: DVec3,
    at: DVec3,
    tangent: DVec3,
    /// The points of each line, arc or spline, and whether more may be added to it.
    curves: Vec<(Vec<DVec3>, bool)>,
    is_closed: bool,
}

impl<'a> Walk<'a> {
    /// The points of each curve, from end to end.
    pub fn through(
        solid: &'a SampledSolid,
        seed: &'a Slice,
        start: DVec3,
    ) -> Option<Vec<Vec<DVec3>>> {
        let walk = |tangent: DVec3| {
            let mut walk = Self {
                solid,
                seed,
                start,
                at: start,
                tangent,
                curves: Vec::new(),
                is_closed: false,
            };
            walk.go().map(|()| walk)
        };
        let ahead = walk(seed.tangent)?;
        let behind = if ahead.is_closed {
            Vec::new()
        } else {
            walk(-seed.tangent)?.curves
        };
        let turned = behind
            .into_iter()
            .rev()
            .map(|(points, _)| points.into_iter().rev().collect());
        Some(joined(
            turned.chain(ahead.curves.into_iter().map(|(points, _)| points)),
            solid.tolerance,
        ))
    }

    /// None if it finds no end.
    fn go(&mut self) -> Option<()> {
        let mut look = LOOK * self.seed.reach;
        for _ in 0..MOST_STEPS {
            self.solid.time_limit().ok()?;
            let slice = self.slice_ahead(look).filter(|_| !self.is_closed);
            look = LOOK * self.seed.reach;
            match slice.as_ref().map(|slice| (slice, self.sweep(slice))) {
                Some((slice, Some((Sweep::Straight, faces)))) => {
                    look = look.max(self.go_straight(slice, &faces))
                }
                Some((_, Some((Sweep::Circular(centre, axis), faces)))) => {
                    self.go_round(centre, axis, &faces)
                }
                Some((_, None)) if self.step() => {}
                _ => {
                    self.finish();
                    return Some(());
                }
            }
        }
        None
    }

    fn slice_ahead(&self, by: f64) -> Option<Slice> {
        let point = self.at + self.tangent * by;
        let slice = Slice::at(self.solid, point, self.tangent, SLICE * self.seed.reach)?;
        (slice.area >= LEAST_AREA * self.seed.area
            && slice.centre.distance(point) <= self.seed.reach / 2.0)
            .then_some(slice)
    }

    /// The sweep that explains most of a slice, with the faces that say where it ends.
    fn sweep(&self, slice: &Slice) -> Option<(Sweep, Vec<usize>)> {
        let mut lengths = std::collections::BTreeMap::<usize, f64>::new();
        slice.cuts.iter().for_each(|cut| {
            *lengths.entry(cut.face).or_default() += cut.length() / slice.perimeter()
        });
        let bends = lengths
            .keys()
            .filter_map(|&face| self.bend_about(self.solid.faces[face].surface));
        let explained = |sweep: Sweep| {
            let own = lengths
                .iter()
                .filter(|(face, _)| self.follows(**face, sweep));
            let large = own
                .clone()
                .filter(|(_, share)| **share >= EXPLAINED.1)
                .map(|(face, _)| *face);
            (
                own.map(|(_, share)| share).sum::<f64>(),
                sweep,
                large.collect::<Vec<_>>(),
            )
        };
        let (share, sweep, faces) = bends
            .chain([Sweep::Straight])
            .map(explained)
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        (share >= EXPLAINED.0 && !faces.is_empty()).then_some((sweep, faces))
    }

    fn bend_about(&self, surface: Surface) -> Option<Sweep> {
        let (origin, axis) = surface.axis()?;
        let (outwards, seen) = surface.in_meridian_plane(self.at);
        let turn = axis.cross(outwards).dot(self.tangent);
        (turn.abs() > 1.0 - ALONG * ALONG)
            .then(|| Sweep::Circular(origin + axis * seen.y, axis * turn.signum()))
    }

    fn follows(&self, face: usize, sweep: Sweep) -> bool {
        match (self.solid.faces[face].surface, sweep) {
            (Surface::Plane { normal, .. }, Sweep::Straight) => {
                normal.dot(self.tangent).abs() < ALONG
            }
            (Surface::Cylinder { axis, .. }, Sweep::Straight) => {
                are_parallel_within(axis, self.tangent, ALONG)
            }
            (Surface::Free, _) | (_, Sweep::Straight) => false,
            (Surface::Plane { normal, .. }, Sweep::Circular(_, axis)) => {
                are_parallel_within(normal, axis, ALONG)
            }
            (round, Sweep::Circular(origin, axis)) => {
                are_parallel_within(round.placement().1, axis, PARALLEL_WALLS)
                    && round.in_meridian_plane(origin).1.x <= self.solid.deflection
            }
        }
    }

    /// Gives how far to look ahead next: beyond a mitre, if it ends in one.
    fn go_straight(&mut self, slice: &Slice, faces: &[usize]) -> f64 {
        self.tangent = slice.tangent;
        let run = |point: DVec3| self.tangent.dot(point - self.at);
        let end = |&face: &usize| self.solid.corners(face).map(run).fold(0.0, f64::max);
        let length = faces
            .iter()
            .map(end)
            .fold(f64::INFINITY, f64::min)
            .max(LOOK * self.seed.reach);
        let mitre = faces.iter().find_map(|&face| self.mitre(face, length));
        let (length, home) = (mitre.map_or(length, |(length, _)| length), run(self.start));
        self.is_closed =
            home > 0.0 && home <= length && self.is_home(self.at + self.tangent * home);
        let to = if self.is_closed {
            self.start
        } else {
            self.at + self.tangent * length
        };
        self.add(vec![self.at, to]);
        mitre.map_or(0.0, |(_, onwards)| {
            let turn = std::mem::replace(&mut self.tangent, onwards).angle_between(onwards);
            self.seed.reach * (SLICE * (turn / 2.0).tan() + LOOK)
        })
    }

    /// How far ahead the axis of a round member meets that of the next, and where that one leads.
    fn mitre(&self, face: usize, end: f64) -> Option<(f64, DVec3)> {
        let (faces, deflection) = (&self.solid.faces, self.solid.deflection);
        let own = faces[face].round().filter(Round::is_cylinder)?.radius();
        faces[face].borders.iter().find_map(|border| {
            let next = &faces[border.other];
            let (origin, axis) = next.surface.placement();
            let radius = next.round().filter(Round::is_cylinder)?.radius();
            let normal = Some(self.tangent.cross(axis)).filter(|normal| normal.length() > ALONG)?;
            let length = (origin - self.at).cross(axis).dot(normal) / normal.length_squared();
            let corner = self.at + self.tangent * length;
            let meets = (radius - own).abs() <= deflection
                && next.surface.in_meridian_plane(corner).1.x <= deflection
                && length > deflection
                && length <= end;
            let onwards = axis * axis.dot(next.bounds.centre() - corner).signum();
            meets.then_some((length, onwards))
        })
    }

    fn go_round(&mut self, centre: DVec3, axis: DVec3, faces: &[usize]) {
        let spoke = self.at - centre;
        let angle_of = |point: DVec3| {
            let other = (point - centre).reject_from_normalized(axis);
            spoke
                .cross(other)
                .dot(axis)
                .atan2(spoke.dot(other))
                .rem_euclid(TAU)
        };
        let end = |&face: &usize| {
            let mut angles: Vec<f64> = self
                .solid
                .corners(face)
                .map(angle_of)
                .chain([0.0, TAU])
                .collect();
            angles.sort_by(f64::total_cmp);
            angles
                .windows(2)
                .find(|pair| pair[1] - pair[0] > WIDEST_STEP)
                .map_or(TAU, |pair| pair[0])
        };
        let curved = faces
            .iter()
            .filter(|&&face| !self.solid.faces[face].surface.is_plane());
        // A whole circle is no arc through three points.
        let angle = curved
            .map(end)
            .fold(PI, f64::min)
            .max(LOOK * self.seed.reach / spoke.length());
        let at = |angle: f64| centre + DQuat::from_axis_angle(axis, angle) * spoke;
        let home = angle_of(self.start);
        self.is_closed = !self.curves.is_empty()
            && home > 0.0
            && home <= angle + ALONG
            && self.is_home(at(home));
        let angle = if self.is_closed { home } else { angle };
        self.tangent = axis.cross(at(angle) - centre).normalize();
        self.add(vec![self.at, at(angle / 2.0), at(angle)]);
    }

    /// False at the end.
    fn step(&mut self) -> bool {
        let longest = STEP * self.seed.reach;
        let lengths = std::iter::successors(Some(longest), |length| Some(length / 2.0));
        let found = lengths.take(3).find_map(|length| {
            let rough = self.slice_ahead(length)?;
            Slice::at(
                self.solid,
                rough.centre,
                rough.tangent,
                SLICE * self.seed.reach,
            )
            .filter(|slice| slice.area > LEAST_AREA * rough.area)
        });
        let Some(slice) = found.filter(|slice| self.tangent.dot(slice.centre - self.at) > 0.0)
        else {
            return false;
        };
        let to_home = self.start - self.at;
        self.is_closed = self.tangent.dot(to_home) > 0.0 && to_home.length() <= 1.5 * longest;
        let to = if self.is_closed {
            self.start
        } else {
            slice.centre
        };
        match self.curves.last_mut() {
            Some((points, true)) => points.push(to),
            _ => self.curves.push((vec![self.at, to], true)),
        }
        (self.at, self.tangent) = (to, slice.tangent);
        true
    }

    /// Goes straight on through a chamfer or a rounded tip.
    fn finish(&mut self) {
        let (reach, at, tangent) = (self.seed.reach, self.at, self.tangent);
        let is_near = |offset: &DVec3| {
            offset.cross(tangent).length() <= SLICE * reach && offset.dot(tangent) <= 2.0 * reach
        };
        let offsets = self
            .solid
            .mesh
            .points
            .iter()
            .map(|point| point - at)
            .filter(is_near);
        let length = offsets
            .map(|offset| offset.dot(tangent))
            .fold(0.0, f64::max);
        match self.curves.last_mut() {
            _ if self.is_closed || length <= self.solid.deflection => {}
            Some((points, true)) => {
                let length = self
                    .solid
                    .exit(at, tangent)
                    .map_or(length, |hit| hit.distance.min(length));
                points.push(at + tangent * length);
            }
            _ => self.add(vec![at, at + tangent * length]),
        }
    }

    fn is_home(&self, point: DVec3) -> bool {
        point.distance(self.start) <= self.solid.deflection
    }

    fn add(&mut self, points: Vec<DVec3>) {
        self.at = points[points.len() - 1];
        self.curves.push((points, false));
    }
}

/// With neighbours made one where they are on one line, on one circle, or both splines.
fn joined(curves: impl Iterator<Item = Vec<DVec3>>, tolerance: f64) -> Vec<Vec<DVec3>> {
    let mut all: Vec<Vec<DVec3>> = Vec::new();
    for next in curves {
        let one = all.last().and_then(|last| match (&last[..], &next[..]) {
            (&[a, b], &[_, c]) => {
                ((b - a).cross((c - a).normalize()).length() <= tolerance).then(|| vec![a, c])
            }
            (&[a, b, c], &[_, d, e]) => {
                let is_open = a.distance(e) > a.distance(c).min(c.distance(e)) / 2.0;
                (is_open && circle_centre(a, b, c).distance(circle_centre(c, d, e)) <= tolerance)
                    .then(|| vec![a, c, e])
            }
            _ => (last.len() > 3 && next.len() > 3).then(|| [&last[..], &next[1..]].concat()),
        });
        all.truncate(all.len() - usize::from(one.is_some()));
        all.push(one.unwrap_or(next));
    }
    all
}
