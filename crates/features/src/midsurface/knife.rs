//! Strips that stand across a wall below one of its edges, and so cut its mid-surface squarely.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::joints::{End, Joint};
use super::sampled::SampledSolid;
use super::walls::Wall;
use crate::topology::{Conic, Curve, Edge};
use geometry::tolerance::PARALLEL_WALLS;
use kernel::{Result, Shape};

/// A strip spans these shares of the wall's thickness.
const DEPTHS: [f64; 2] = [0.25, 0.75];

/// A strip that severs a wall spans these.
const THROUGH: [f64; 2] = [0.0, 1.25];

/// One for each of the wall's ends. Where a chain of them stops, it goes on by `margin`.
pub fn knives(
    solid: &SampledSolid,
    walls: &[Wall],
    wall: &Wall,
    joint: &Joint,
    margin: f64,
) -> Vec<Shape> {
    // The mid-surface of a thicker level lies above the face of a thinner one.
    let rise = |end: &End| {
        if walls[end.wall].is_level_of(wall) {
            wall.thickness / walls[end.wall].thickness
        } else {
            1.0
        }
    };
    chain(solid, walls, &Vec::from_iter(&joint.ends), margin, |end| {
        DEPTHS.map(|depth| 1.0 - (1.0 - depth) * rise(end))
    })
}

/// Right through a wall, wherever it runs into bulk material.
pub fn severing(solid: &SampledSolid, walls: &[Wall], joint: &Joint) -> Vec<Shape> {
    let ends: Vec<&End> = joint.ends.iter().filter(|end| end.is_at_bulk).collect();
    let margin = ends
        .first()
        .map_or(0.0, |end| 2.0 * walls[end.wall].thickness);
    chain(solid, walls, &ends, margin, |_| THROUGH)
}

fn chain(
    solid: &SampledSolid,
    walls: &[Wall],
    ends: &[&End],
    margin: f64,
    depths: impl Fn(&End) -> [f64; 2],
) -> Vec<Shape> {
    let all: Vec<usize> = ends
        .iter()
        .flat_map(|end| solid.topology.edges[end.edge].ends)
        .collect();
    let overrun = |vertex: usize| {
        if all.iter().filter(|&&other| other == vertex).count() > 1 {
            0.0
        } else {
            margin
        }
    };
    let each = ends.iter().filter_map(|end| {
        let edge = &solid.topology.edges[end.edge];
        let inwards = |&point: &DVec3| walls[end.wall].across(solid, end.face, point);
        knife(
            edge,
            &Vec::from_iter(edge.points.iter().map(inwards)),
            depths(end),
            edge.ends.map(overrun),
        )
        .ok()
    });
    each.collect()
}

/// Strips that go straight on from the loose ends of a wall's rim, through the wall that it stands on.
pub fn prolongations(
    solid: &SampledSolid,
    wall: &Wall,
    rim: &[Shape],
    length: f64,
) -> Result<Vec<Shape>> {
    const STEPS: u32 = 64;
    let mut ends: Vec<[DVec3; 2]> = Vec::new();
    for edge in rim {
        if let points @ [_, _, ..] = &edge.edge_points(STEPS)?[..] {
            ends.extend([
                [points[0], points[1]],
                [points[points.len() - 1], points[points.len() - 2]],
            ]);
        }
    }
    let is_loose = |end: &&[DVec3; 2]| {
        ends.iter()
            .filter(|other| other[0].distance(end[0]) <= solid.deflection)
            .count()
            == 1
    };
    let strip = |&[end, before]: &[DVec3; 2]| {
        let (across, onwards) = (
            solid.normal(wall.near[0], end) * wall.thickness / 4.0,
            (end - before).normalize() * length,
        );
        Shape::flat_face(&[
            end - across,
            end + across,
            end + across + onwards,
            end - across + onwards,
        ])
        .ok()
    };
    Ok(ends.iter().filter(is_loose).filter_map(strip).collect())
}

/// `across` leads through the wall from each of the edge's points.
fn knife(
    edge: &Edge,
    across: &[DVec3],
    depths: [f64; 2],
    [before, after]: [f64; 2],
) -> Result<Shape> {
    let (points, last) = (&edge.points, edge.points.len() - 1);
    let blade = |point: DVec3, across: DVec3| depths.map(|depth| point + across * depth);
    let is_same = |a: DVec3, b: DVec3| a.distance(b) <= PARALLEL_WALLS * a.length();
    if matches!(edge.curve, Curve::Line) && is_same(across[0], across[last]) {
        let along = (points[last] - points[0]).normalize();
        let ([a, b], [d, c]) = (
            blade(points[0] - along * before, across[0]),
            blade(points[last] + along * after, across[0]),
        );
        return Shape::flat_face(&[a, b, c, d]);
    }
    if let Curve::Arc { conic, from, to } = edge.curve {
        let (Conic { centre, x, y }, span) = (conic, to - from);
        let axis = x.cross(y).normalize_or(DVec3::Z);
        let turn = |angle: f64| DQuat::from_axis_angle(axis, angle);
        let is_circle = x.length() - y.length() <= PARALLEL_WALLS * x.length();
        if is_circle && is_same(turn(span / 2.0) * across[0], across[last / 2]) {
            let room = (TAU - span).max(0.0) / 3.0;
            let [before, after] = [before, after].map(|length| (length / x.length()).min(room));
            let start =
                blade(points[0], across[0]).map(|point| centre + turn(-before) * (point - centre));
            let angle = (span + before + after).min(TAU);
            return Shape::curve_through(&start)?.turned(centre, axis, angle);
        }
    }
    let row = |depth: f64| {
        let mut row: Vec<DVec3> = points
            .iter()
            .zip(across)
            .map(|(point, across)| point + across * depth)
            .collect();
        for overrun in [after, before] {
            let (end, previous) = (row[row.len() - 1], row[row.len() - 2]);
            row.extend(
                (overrun > 0.0).then(|| end + (end - previous).normalize_or_zero() * overrun),
            );
            row.reverse();
        }
        row
    };
    Shape::face_through(&[depths[0], depths[0].midpoint(depths[1]), depths[1]].map(row))
}
