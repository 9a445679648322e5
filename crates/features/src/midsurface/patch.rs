//! A wall's mid-surface, untrimmed, and larger than the wall by a margin.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DQuat, DVec2, DVec3};

use super::joints::Joint;
use super::round::Round;
use super::sampled::SampledSolid;
use super::walls::Wall;
use geometry::flat;
use geometry::model::{Meridian, Surface};
use kernel::{Error, Result, Shape};

/// No two corners of a round face's mesh are farther apart than this angle, in radians.
pub const WIDEST_STEP: f64 = 0.9;
/// Steps across a free-form face.
const GRID: usize = 24;

pub fn extended(solid: &SampledSolid, wall: &Wall, joint: &Joint, margin: f64) -> Result<Shape> {
    let links = joint.links.iter().flat_map(|&face| solid.corners(face));
    let points: Vec<DVec3> = wall.extent(solid).chain(links).collect();
    if let Some(middle) = wall
        .eccentric
        .and_then(|[outer, inner]| outer.halfway_to(&inner))
    {
        return revolved(&middle, 0.0, &points, margin);
    }
    let depth = wall.thickness / 2.0;
    let near = &solid.faces[wall.near[0]];
    if let Some(round) = near.round() {
        return revolved(&round, depth, &points, margin);
    }
    match (wall.plane(solid), near.surface) {
        (Some((origin, normal)), _) => plane(origin, normal, &points, margin),
        (_, Surface::Plane { origin, normal }) => {
            plane(origin - normal * depth, normal, &points, margin)
        }
        _ => free_form(solid, wall.near[0], depth, margin),
    }
}

fn plane(origin: DVec3, normal: DVec3, points: &[DVec3], margin: f64) -> Result<Shape> {
    let (x, y) = normal.any_orthonormal_pair();
    let (low, high) = flat::extent(
        points
            .iter()
            .map(|point| DVec2::new(x.dot(point - origin), y.dot(point - origin))),
    );
    let (low, high) = (low - margin, high + margin);
    let corners = [
        low,
        DVec2::new(high.x, low.y),
        high,
        DVec2::new(low.x, high.y),
    ];
    Shape::flat_face(&corners.map(|corner| origin + x * corner.x + y * corner.y))
}

fn revolved(round: &Round, depth: f64, points: &[DVec3], margin: f64) -> Result<Shape> {
    let (origin, axis) = round.surface.placement();
    let (x, y) = axis.any_orthonormal_pair();
    let (spokes, seen): (Vec<DVec3>, Vec<DVec2>) = points
        .iter()
        .map(|&point| round.surface.in_meridian_plane(point))
        .unzip();
    let profile = match round.surface.meridian() {
        None => return Err(Error("its mid-surface is not round".into())),
        Some(Meridian::Line { radius, slope }) => {
            let normal = DVec2::new(1.0, -slope) / slope.hypot(1.0);
            let (start, along) = (
                DVec2::X * radius - normal * depth * round.sense,
                normal.perp(),
            );
            let (low, high) = flat::extent(
                seen.iter()
                    .map(|point| DVec2::splat(along.dot(point - start))),
            );
            // A cone ends at its tip.
            let short_of_axis = |run: f64| {
                if start.x + along.x * run < 0.0 {
                    -start.x / along.x
                } else {
                    run
                }
            };
            [low.x - margin, high.x + margin]
                .map(|run| start + along * short_of_axis(run))
                .to_vec()
        }
        Some(Meridian::Circle { major, minor }) => {
            let (centre, radius) = (DVec2::X * major, minor - depth * round.sense);
            let (start, span) = arc_over(
                seen.iter().map(|point| (point - centre).to_angle()),
                margin / radius,
            );
            let (start, span) = match major == 0.0 {
                true => {
                    let start = ((start + TAU / 2.0).rem_euclid(TAU) - TAU / 2.0, span);
                    let first = start.0.max(-FRAC_PI_2);
                    (first, (start.0 + span).min(FRAC_PI_2) - first)
                }
                false if span < TAU => (start, span),
                false => return Err(Error("its mid-surface is a whole torus".into())),
            };
            [0.0, 0.5, 1.0]
                .map(|share| centre + DVec2::from_angle(start + share * span) * radius)
                .to_vec()
        }
    };
    let widest = profile.iter().map(|point| point.x).fold(0.0, f64::max);
    let angles = spokes
        .iter()
        .filter(|spoke| spoke.is_normalized())
        .map(|spoke| y.dot(*spoke).atan2(x.dot(*spoke)));
    let (start, span) = arc_over(angles, margin / widest);
    let outwards = DQuat::from_axis_angle(axis, start) * x;
    let lifted: Vec<DVec3> = profile
        .iter()
        .map(|point| origin + outwards * point.x.max(0.0) + axis * point.y)
        .collect();
    Shape::curve_through(&lifted)?.turned(origin, axis, span)
}

/// The start and the span of the shortest arc over some angles, with a margin at both ends.
fn arc_over(angles: impl Iterator<Item = f64>, margin: f64) -> (f64, f64) {
    /// On a tight bend the margin would go all the way round.
    const WIDEST_MARGIN: f64 = 0.8;
    let mut angles: Vec<f64> = angles.collect();
    angles.sort_by(f64::total_cmp);
    angles.push(angles.first().copied().unwrap_or(0.0) + TAU);
    let gaps = angles.windows(2).map(|pair| (pair[1], pair[1] - pair[0]));
    let (start, gap) = gaps
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or((0.0, 0.0));
    let margin = margin.min(WIDEST_MARGIN).min(gap / 3.0);
    if gap < WIDEST_STEP {
        (start, TAU)
    } else {
        (start - margin, TAU - gap + 2.0 * margin)
    }
}

/// A spline through a grid of offset points, which goes straight on beyond the face.
fn free_form(solid: &SampledSolid, face: usize, depth: f64, margin: f64) -> Result<Shape> {
    let domain = solid.topology.atlas.domain(face)?;
    let at = |way: usize, step: usize| {
        let span = &domain.face[way];
        span.from + (span.to - span.from) * step as f64 / GRID as f64
    };
    let mut grid = Vec::new();
    for u in 0..=GRID {
        let point = |v| {
            solid
                .topology
                .atlas
                .surface_point(face, DVec2::new(at(0, u), at(1, v)))
        };
        grid.push((0..=GRID).map(point).collect::<Result<Vec<_>>>()?);
    }
    let sample = solid.faces[face]
        .samples
        .first()
        .ok_or_else(|| Error("a face has no mesh".into()))?;
    let nearest = grid.iter().flatten().min_by(|a, b| {
        a[0].distance(sample.point)
            .total_cmp(&b[0].distance(sample.point))
    });
    let sense = nearest.map_or(1.0, |[_, du, dv]| du.cross(*dv).dot(sample.normal).signum());
    let offset =
        |[point, du, dv]: [DVec3; 3]| point - du.cross(dv).normalize_or_zero() * sense * depth;
    let mut rows: Vec<Vec<DVec3>> = grid
        .into_iter()
        .map(|row| row.into_iter().map(offset).collect())
        .collect();
    for _ in 0..2 {
        let is_closed = rows
            .iter()
            .all(|row| row[0].distance(row[row.len() - 1]) <= solid.deflection);
        rows.iter_mut()
            .filter(|_| !is_closed)
            .for_each(|row| lengthen(row, margin));
        rows = (0..rows[0].len())
            .map(|column| rows.iter().map(|row| row[column]).collect())
            .collect();
    }
    Shape::face_through(&rows)
}

/// At both ends.
pub fn lengthen(points: &mut Vec<DVec3>, by: f64) {
    for _ in 0..2 {
        if let [.., before, last] = points[..] {
            points.push(last + (last - before).normalize_or_zero() * by);
        }
        points.reverse();
    }
}
