//! Removes the hair-thin steps and slits between neighbouring bodies.
//!
//! Where two flat faces look the same way and nearly line up, the lower is raised to the higher, so
//! that the union has one face in place of three. Where two look at each other across a slit, the
//! smaller is drawn across it. Faces only ever move outwards.

use glam::{DAffine3, DVec2, DVec3};

use super::axes::axis_of;
use super::options::Scales;
use geometry::flat;
use geometry::model::{Bounds, Curve, Loop, Recipe};

/// Lining two faces up saves about this many.
const SAVED: f64 = 2.0;
/// The highest step that is closed, as a share of the feature size.
const HIGHEST_STEP: f64 = 0.6;

/// A flat face of a block, across one of the part's axes.
#[derive(Clone, Copy, PartialEq)]
struct Wall {
    block: usize,
    axis: usize,
    /// 1 if it looks along the axis, and -1 if against it.
    sense: f64,
    bounds: Bounds,
    /// Revolves and lofts stay as they are, but others may line up with them.
    is_movable: bool,
}

impl Wall {
    fn level(&self) -> f64 {
        self.bounds.min[self.axis]
    }

    fn area(&self) -> f64 {
        self.bounds
            .size()
            .with_axis(self.axis, 1.0)
            .element_product()
    }
}

trait WithAxis {
    fn with_axis(self, axis: usize, value: f64) -> Self;
}

impl WithAxis for DVec3 {
    fn with_axis(mut self, axis: usize, value: f64) -> Self {
        self[axis] = value;
        self
    }
}

pub fn align(blocks: &mut [Recipe], scales: &Scales) {
    let mut refused: Vec<(Wall, f64)> = Vec::new();
    for _ in 0..8 {
        let mut walls = Vec::new();
        (blocks.iter().enumerate())
            .for_each(|(block, recipe)| collect_walls(recipe, block, scales, &mut walls));
        let mut moves: Vec<(Wall, f64)> = walls
            .iter()
            .filter(|wall| wall.is_movable)
            .filter_map(|wall| Some((*wall, target(wall, &walls, scales)?)))
            .collect();
        moves.retain(|wanted| !refused.contains(wanted));
        if moves.is_empty() {
            return;
        }
        for (wall, level) in moves {
            let mut moved = blocks[wall.block].clone();
            match shift(&mut moved, &wall, level, scales) {
                Some(()) => blocks[wall.block] = moved,
                None => refused.push((wall, level)),
            }
        }
    }
}

/// The level that a wall had best move out to.
fn target(wall: &Wall, walls: &[Wall], scales: &Scales) -> Option<f64> {
    let (touch, exact) = (scales.touch(), scales.deflection * 1e-6);
    let others = walls
        .iter()
        .filter(|other| other.block != wall.block && other.axis == wall.axis);
    // How far the two overlap as seen along the axis, on each of the other axes.
    let overlap = |other: &Wall| {
        (wall.bounds.max.min(other.bounds.max) - wall.bounds.min.max(other.bounds.min))
            .with_axis(wall.axis, 1.0)
    };
    let is_level_with = |other: &&Wall| {
        (other.level() - wall.level()).abs() <= exact && overlap(other).min_element() >= -touch
    };
    // A wall that already lies against another, or runs on into one, would only make a new step.
    let partners = others.clone().filter(is_level_with);
    let joined: f64 = partners
        .clone()
        .filter(|other| other.sense == wall.sense)
        .map(Wall::area)
        .sum();
    if partners
        .filter(|other| other.sense != wall.sense)
        .any(|other| overlap(other).element_product() > 0.5 * wall.area())
    {
        return None;
    }
    let worthwhile = others.filter(|other| {
        let rise = wall.sense * (other.level() - wall.level());
        let is_cheap =
            rise * (wall.area() + joined) < SAVED * scales.price || rise < 3.0 * scales.deflection;
        let is_step = other.sense == wall.sense
            && overlap(other).min_element() >= -touch
            && rise < HIGHEST_STEP * scales.feature_size
            && is_cheap;
        let is_slit = other.sense != wall.sense
            && overlap(other).min_element() > 0.0
            && overlap(other).element_product() > 0.7 * wall.area()
            && rise < scales.alpha
            && (is_cheap || rise < 0.5 * scales.alpha);
        rise > exact && (is_step || is_slit)
    });
    worthwhile
        .map(Wall::level)
        .min_by(|a, b| (wall.sense * a).total_cmp(&(wall.sense * b)))
}

fn collect_walls(recipe: &Recipe, block: usize, scales: &Scales, walls: &mut Vec<Wall>) {
    let mut add = |normal: DVec3, corners: &mut dyn Iterator<Item = DVec3>, is_movable: bool| {
        if let Some(axis) = axis_of(normal.normalize()) {
            walls.push(Wall {
                block,
                axis,
                sense: normal[axis].signum(),
                bounds: Bounds::around(corners),
                is_movable,
            });
        }
    };
    match recipe {
        Recipe::Extrude {
            frame,
            sketch,
            from,
            to,
        } => {
            let at = |point: DVec2, depth: f64| frame.transform_point3(point.extend(depth));
            let outer = flat::flatten(&sketch.loops[0], scales.deflection);
            for (depth, sense) in [(*from, -1.0), (*to, 1.0)] {
                add(
                    frame.matrix3.z_axis * sense,
                    &mut outer.iter().map(|&point| at(point, depth)),
                    true,
                );
            }
            for (segment, end) in sketch
                .loops
                .iter()
                .flat_map(Loop::spans)
                .filter(|(segment, _)| segment.curve == Curve::Line)
            {
                add(
                    outwards(frame, segment.start, end),
                    &mut [at(segment.start, *from), at(end, *to)].into_iter(),
                    true,
                );
            }
        }
        Recipe::Revolve { frame, sketch } => {
            for (segment, end) in sketch.loops[0]
                .spans()
                .filter(|(segment, end)| (segment.start.x - end.x).abs() < scales.touch())
            {
                let (radius, normal) = (
                    segment.start.y.max(end.y),
                    frame.matrix3.x_axis * (end.y - segment.start.y),
                );
                add(
                    normal,
                    &mut [-radius, radius]
                        .into_iter()
                        .map(|side| frame.transform_point3(DVec3::new(end.x, side, side))),
                    false,
                );
            }
        }
        Recipe::Intersect(members) | Recipe::Unite(members) => members
            .iter()
            .for_each(|member| collect_walls(member, block, scales, walls)),
        _ => {}
    }
}

fn outwards(frame: &DAffine3, start: DVec2, end: DVec2) -> DVec3 {
    frame.transform_vector3(-(end - start).perp().extend(0.0))
}

/// Moves a wall, in every member of the block that has it. None if that would spoil a sketch.
fn shift(recipe: &mut Recipe, wall: &Wall, level: f64, scales: &Scales) -> Option<()> {
    let normal = DVec3::AXES[wall.axis] * wall.sense;
    let is_at_wall =
        |point: DVec3| (point[wall.axis] - wall.level()).abs() < scales.deflection * 1e-6;
    let rise = wall.sense * (level - wall.level());
    match recipe {
        Recipe::Intersect(members) | Recipe::Unite(members) => members
            .iter_mut()
            .try_for_each(|member| shift(member, wall, level, scales)),
        Recipe::Extrude {
            frame, from, to, ..
        } if axis_of(frame.matrix3.z_axis) == Some(wall.axis) => {
            let (end, sense) = if frame.matrix3.z_axis.dot(normal) > 0.0 {
                (to, 1.0)
            } else {
                (from, -1.0)
            };
            if is_at_wall(frame.transform_point3(DVec3::Z * *end)) {
                *end += sense * rise;
            }
            Some(())
        }
        Recipe::Extrude {
            frame,
            sketch,
            from,
            to,
        } => {
            for figure in &mut sketch.loops {
                for index in 0..figure.0.len() {
                    let (start, end) = (
                        figure.0[index].start,
                        figure.0[(index + 1) % figure.0.len()].start,
                    );
                    let corners = [start.extend(*from), end.extend(*to)]
                        .map(|corner| frame.transform_point3(corner));
                    let is_wall = corners.iter().all(|&corner| is_at_wall(corner))
                        && Bounds::around(corners)
                            .grown(scales.touch())
                            .overlaps(&wall.bounds);
                    if is_wall
                        && figure.0[index].curve == Curve::Line
                        && outwards(frame, start, end).dot(normal) > 0.0
                    {
                        shift_line(figure, index, rise, scales)?;
                    }
                }
            }
            let rings: Vec<_> = sketch
                .loops
                .iter()
                .map(|figure| flat::flatten(figure, scales.deflection))
                .collect();
            (!flat::rings_cross(&rings)).then_some(())
        }
        _ => None,
    }
}

/// Slides a line's ends along its neighbours, which must be lines that meet it squarely enough.
fn shift_line(figure: &mut Loop, index: usize, rise: f64, scales: &Scales) -> Option<()> {
    let count = figure.0.len();
    let [before, start, end, after] = [count - 1, 0, 1, 2].map(|step| (index + step) % count);
    let point = |corner: usize| figure.0[corner].start;
    let normal = -(point(end) - point(start)).perp().normalize();
    let slid = |corner: usize, far: usize| {
        let along = (point(corner) - point(far)).normalize();
        let moved = point(corner) + along * rise / along.dot(normal);
        (along.dot(normal).abs() > 0.3 && along.dot(moved - point(far)) > 4.0 * scales.deflection)
            .then_some(moved)
    };
    (figure.0[before].curve == Curve::Line && figure.0[end].curve == Curve::Line).then_some(())?;
    let (new_start, new_end) = (slid(start, before)?, slid(end, after)?);
    (normal.perp_dot(new_end - new_start) > 4.0 * scales.deflection).then_some(())?;
    (figure.0[start].start, figure.0[end].start) = (new_start, new_end);
    Some(())
}
