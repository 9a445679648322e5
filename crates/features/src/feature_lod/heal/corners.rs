//! Where the faces round a cell meet when they are extended.
//!
//! The new edges form a tree, and each such tree is a triangulation of the cell's polygon: a
//! triangle is a vertex on three faces, a diagonal is an edge between two. The triangulations whose
//! vertices stray least are found by dynamic programming.

use glam::{DMat3, DVec3};

use super::rim::Side;
use crate::feature_lod::body::{Body, FaceSurface};
use crate::topology::Curve;
use geometry::model::Bounds;

/// The work grows with the cube of this.
const MOST_SIDES: usize = 20;
const MOST_SIDES_IF_FREE_FORM: usize = 6;
const NEWTON_STEPS: usize = 25;
/// How far new geometry may lie outside the solid's box, as a share of its diagonal.
const OVERSHOOT: f64 = 0.02;

#[derive(Clone, Copy)]
pub struct Corner {
    /// In rising order.
    pub sides: [usize; 3],
    /// None where two of the faces become one, so that an edge just passes through.
    pub point: Option<DVec3>,
}

#[derive(Clone, Default)]
pub struct Filling {
    pub corners: Vec<Corner>,
    stray: f64,
}

/// Where new vertices may lie: near the gap, and hardly outside the solid's box.
pub fn reach(body: &Body, faces: &[usize]) -> Bounds {
    let gap = body.bounds_of(body.coedges_of(faces));
    let (near, whole) = (
        gap.grown(gap.diagonal()),
        body.bounds.grown(OVERSHOOT * body.bounds.diagonal()),
    );
    Bounds {
        min: near.min.max(whole.min),
        max: near.max.min(whole.max),
    }
}

/// Up to `count` ways to fill a cell, the best first.
pub fn fillings(body: &Body, cell: &[Side], reach: &Bounds, count: usize) -> Option<Vec<Filling>> {
    let size = cell.len();
    let is_free = cell.iter().any(|side| body.surface(side.face).is_free());
    if size < 2
        || size
            > if is_free {
                MOST_SIDES_IF_FREE_FORM
            } else {
                MOST_SIDES
            }
    {
        return None;
    }
    // For the sides from one up to another.
    let mut best: Vec<Vec<Filling>> = vec![Vec::new(); size * size];
    (1..size).for_each(|last| best[(last - 1) * size + last].push(Filling::default()));
    for (first, last) in
        (2..size).flat_map(|span| (span..size).map(move |last| (last - span, last)))
    {
        let mut found = Vec::new();
        for middle in first + 1..last {
            let (before, after) = (&best[first * size + middle], &best[middle * size + last]);
            if before.is_empty() || after.is_empty() {
                continue;
            }
            let Some((corner, stray)) = corner(body, cell, [first, middle, last], reach) else {
                continue;
            };
            for (a, b) in before
                .iter()
                .flat_map(|a| after.iter().map(move |b| (a, b)))
            {
                found.push(Filling {
                    corners: [&a.corners[..], &b.corners, &[corner]].concat(),
                    stray: a.stray + b.stray + stray,
                });
            }
        }
        found.sort_by(|a, b| a.stray.total_cmp(&b.stray));
        found.truncate(count);
        best[first * size + last] = found;
    }
    Some(best.swap_remove(size - 1)).filter(|found| !found.is_empty())
}

/// With its distance from where it was expected.
fn corner(body: &Body, cell: &[Side], sides: [usize; 3], reach: &Bounds) -> Option<(Corner, f64)> {
    let faces = sides.map(|side| cell[side].face);
    if (0..3).any(|at| body.coincide(faces[at], faces[(at + 1) % 3])) {
        return Some((Corner { sides, point: None }, 0.0));
    }
    let surfaces = faces.map(|face| body.surface(face));
    let adjoining = (0..3).filter(|&at| (sides[at] + 1) % cell.len() == sides[(at + 1) % 3]);
    let ends = |side: usize| cell[side].corner + cell[(side + cell.len() - 1) % cell.len()].corner;
    let mut starts: Vec<DVec3> = adjoining.clone().map(|at| cell[sides[at]].corner).collect();
    if starts.is_empty() {
        starts.push(sides.map(ends).into_iter().sum::<DVec3>() / 6.0);
    }
    let expected = starts.iter().sum::<DVec3>() / starts.len() as f64;
    let is_sound = |point: &DVec3| {
        reach.contains(*point)
            && surfaces
                .iter()
                .all(|each| each.foot(*point).distance <= body.tolerances.loose)
    };
    // Along a spoke the search works even if the spoke's two faces are tangent.
    let along_spokes =
        adjoining.filter_map(|at| along_spoke(body, &cell[sides[at]], surfaces[(at + 2) % 3]));
    let stray = |point: &DVec3| {
        starts
            .iter()
            .map(|start| start.distance(*point))
            .sum::<f64>()
            / starts.len() as f64
    };
    let nearest = along_spokes
        .filter(is_sound)
        .min_by(|a, b| stray(a).total_cmp(&stray(b)));
    let point =
        nearest.or_else(|| meeting(surfaces, expected, body.tolerances.exact).filter(is_sound))?;
    Some((
        Corner {
            sides,
            point: Some(point),
        },
        stray(&point),
    ))
}

/// Where a spoke's line or conic meets a surface, by Newton's method from the spoke's end.
fn along_spoke(body: &Body, side: &Side, surface: &FaceSurface) -> Option<DVec3> {
    /// In radians, so that the search stays with the nearest root.
    const LONGEST_TURN: f64 = 0.5;
    let edge = Some(body.edge(side.exit)).filter(|_| side.is_spoke)?;
    let mut point = side.corner;
    for _ in 0..NEWTON_STEPS {
        let foot = surface.foot(point);
        if foot.height.abs() <= body.tolerances.exact / 100.0 {
            return Some(point);
        }
        point = match edge.curve {
            Curve::Line => point - edge.tangent() * foot.height / foot.normal.dot(edge.tangent()),
            Curve::Arc { conic, .. } => {
                let angle = conic.angle_of(point);
                conic.at(angle
                    - (foot.height / foot.normal.dot(conic.derivative(angle)))
                        .clamp(-LONGEST_TURN, LONGEST_TURN))
            }
            Curve::Free { .. } => return None,
        };
        if !point.is_finite() {
            return None;
        }
    }
    None
}

/// The point on three surfaces, by Newton's method.
fn meeting(surfaces: [&FaceSurface; 3], mut point: DVec3, tolerance: f64) -> Option<DVec3> {
    const SINGULAR: f64 = 1e-7;
    for _ in 0..NEWTON_STEPS {
        let [a, b, c] = surfaces.map(|surface| surface.foot(point));
        let heights = DVec3::new(a.height, b.height, c.height);
        if heights.length() <= tolerance / 100.0 {
            return Some(point);
        }
        let slopes = Some(DMat3::from_cols(a.normal, b.normal, c.normal).transpose());
        point -= slopes
            .filter(|slopes| slopes.determinant().abs() > SINGULAR)?
            .inverse()
            * heights;
    }
    None
}
