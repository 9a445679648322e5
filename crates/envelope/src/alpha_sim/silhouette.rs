//! The exact shadow of a cell.
//!
//! It is the union of the faces that look at the viewer. Their shared edges cancel, so the polygon
//! library sees only contours, and the cost follows the perimeter rather than the area.

use glam::{DAffine3, DVec2};
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use super::axes::{PARALLEL, are_parallel};
use super::cell::{Cell, Knife, Triangle};
use super::options::Scales;
use super::own_faces::project;
use super::union::{GridPoint, is_small_hole, points, sides, united, united_in_halves};
use geometry::model::Surface;
use geometry::{Plane, flat, loops_of};

/// The grid that points are rounded to, in deflections. On a finer one, the slivers of faces that
/// are seen edge-on cross each other so often that the union takes minutes.
const GRAIN: f64 = 0.1;
/// With more edges than this, the triangles are united in batches.
const MANY_EDGES: usize = 9000;
/// A triangle adds nothing if it is within this angle of edge-on, and its shadow thinner than this many grains.
const EDGE_ON: (f64, f64) = (0.03, 4.0);

/// Material lies to the left of each ring. Holes too small for the α-disc are filled already.
#[derive(Clone, Default)]
pub struct Silhouette {
    pub rings: Vec<Vec<DVec2>>,
}

impl Silhouette {
    /// Seen along the frame's z axis.
    pub fn of(cell: &Cell, frame: &DAffine3, scales: &Scales) -> Self {
        let node = |point| rounded(project(frame, point), scales);
        let z = frame.matrix3.z_axis;
        let casts_shadow = |([a, b, c], patch): &(Triangle, u32)| {
            let normal = (b - a).cross(c - a);
            let twice_area = normal.dot(z);
            if twice_area <= 0.0 {
                return false;
            }
            let longest = [b - a, c - b, a - c].map(|edge| project(frame, edge).length_squared());
            let is_sliver = twice_area.powi(2) < EDGE_ON.0.powi(2) * normal.length_squared()
                && twice_area.powi(2)
                    < (EDGE_ON.1 * grain(scales)).powi(2)
                        * longest[0].max(longest[1]).max(longest[2]);
            !is_sliver
                && !matches!(cell.surface(*patch), Surface::Cylinder { axis, .. } if are_parallel(axis, z))
        };
        let triangles: Vec<[GridPoint; 3]> = cell
            .triangles()
            .filter(casts_shadow)
            .map(|(corners, _)| corners.map(node))
            .collect();
        let caps = || {
            (cell.caps.iter())
                .filter(|cap| cap.plane.normal.dot(z) > PARALLEL)
                .flat_map(|cap| cap.edges.iter().map(|edge| edge.map(node)))
        };
        let mut loops = loops_of(sides(&triangles).chain(caps()));
        if loops.iter().map(Vec::len).sum::<usize>() > MANY_EDGES {
            loops = united_in_halves(&triangles, least_hole(scales) / grain(scales).powi(2));
            loops.extend(loops_of(caps()));
        }
        Self::filled(loops.into_iter().filter(|ring| !is_hairline(ring)), scales)
    }

    /// The area inside any of some rings.
    pub fn within(rings: impl IntoIterator<Item = Vec<DVec2>>, scales: &Scales) -> Self {
        Self::filled(
            rings.into_iter().map(|ring| {
                ring.into_iter()
                    .map(|point| rounded(point, scales))
                    .collect()
            }),
            scales,
        )
    }

    /// The shadow of what lies below a plane that is seen edge-on.
    pub fn below(&self, plane: Plane, frame: &DAffine3, scales: &Scales) -> Self {
        let seen = Plane {
            normal: project(frame, plane.normal).extend(0.0),
            ..plane
        };
        let knife = Knife {
            plane: seen,
            touch: scales.touch(),
        };
        let clip = |ring: &Vec<DVec2>| {
            let mut rest = Vec::new();
            for (a, b) in flat::edges(ring).map(|(a, b)| (a.extend(0.0), b.extend(0.0))) {
                match (knife.keeps(a), knife.keeps(b)) {
                    (true, true) => rest.push(b),
                    (true, false) => rest.push(knife.crossing(a, b)),
                    (false, true) => rest.extend([knife.crossing(b, a), b]),
                    (false, false) => {}
                }
            }
            rest.into_iter().map(|point| point.truncate()).collect()
        };
        Self::within(self.rings.iter().map(clip), scales)
    }

    /// Every point moved out by the clearance, with round corners.
    pub fn grown(&self, scales: &Scales) -> Self {
        let step = (scales.deflection / scales.clearance).sqrt().min(0.4);
        let style = OutlineStyle::new(scales.clearance).line_join(LineJoin::Round(step));
        let rings: Vec<Vec<[f64; 2]>> = self
            .rings
            .iter()
            .map(|ring| ring.iter().map(|point| point.to_array()).collect())
            .collect();
        let grown = rings.outline(&style).into_iter().flatten();
        Self::within(
            grown.map(|ring| ring.into_iter().map(DVec2::from).collect()),
            scales,
        )
    }

    pub fn extent(&self) -> (DVec2, DVec2) {
        flat::extent(self.rings.iter().flatten().copied())
    }

    fn filled(loops: impl IntoIterator<Item = Vec<GridPoint>>, scales: &Scales) -> Self {
        let (grain, least_hole) = (grain(scales), least_hole(scales));
        let mut rings: Vec<Vec<DVec2>> = united(loops.into_iter().collect())
            .map(|ring| points(&ring).map(|point| point * grain).collect())
            .map(|ring| without_straight_corners(ring, grain))
            .filter(|ring| ring.len() >= 3)
            .collect();
        // An island in a hole that is filled goes with it.
        let closed: Vec<_> = rings
            .extract_if(.., |ring| is_small_hole(flat::area(ring), least_hole))
            .collect();
        let large_enough = |hole: &&Vec<DVec2>| flat::area(hole) < -scales.deflection.powi(2);
        for hole in closed.iter().filter(large_enough) {
            let (low, high) = flat::extent(hole.iter().copied());
            let is_inside = |point: &DVec2| {
                point.cmpgt(low).all() && point.cmplt(high).all() && flat::encloses(hole, *point)
            };
            rings.retain(|ring| !ring.iter().all(is_inside));
        }
        Self { rings }
    }
}

/// The area below which the α-disc surely does not fit.
fn least_hole(scales: &Scales) -> f64 {
    2.5 * scales.alpha.powi(2)
}

/// Where a rough mesh rolls over a contour, it leaves many loops that are too thin to matter.
fn is_hairline(ring: &[GridPoint]) -> bool {
    let ring: Vec<DVec2> = points(ring).collect();
    let perimeter: f64 = flat::edges(&ring).map(|(a, b)| a.distance(b)).sum();
    ring.len() <= 12 && 2.0 * flat::area(&ring).abs() < EDGE_ON.1 * perimeter
}

fn grain(scales: &Scales) -> f64 {
    // The second keeps every point within the range of the integers.
    (GRAIN * scales.deflection).max(1e-8 * (scales.diagonal + 2.0 * scales.clearance))
}

fn rounded(point: DVec2, scales: &Scales) -> GridPoint {
    let scaled = point * grain(scales).recip();
    // Casting truncates, and is much quicker than rounding where the processor has no instruction for that.
    (scaled + DVec2::splat(0.5).copysign(scaled))
        .to_array()
        .map(|value| value as i32)
}

/// Drops the corners that lie within `tolerance` of the line between those that stay.
pub fn without_straight_corners(mut ring: Vec<DVec2>, tolerance: f64) -> Vec<DVec2> {
    let lowest =
        |a: &(usize, &DVec2), b: &(usize, &DVec2)| a.1.element_sum().total_cmp(&b.1.element_sum());
    let Some((start, _)) = ring.iter().enumerate().min_by(lowest) else {
        return ring;
    };
    ring.rotate_left(start);
    ring.push(ring[0]);
    let mut kept = flat::douglas_peucker(&ring, tolerance);
    kept.pop();
    kept.into_iter().map(|index| ring[index]).collect()
}
