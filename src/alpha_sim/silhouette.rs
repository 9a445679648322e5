//! The exact shadow of a cell.
//!
//! It is the union of the faces that look at the viewer. Their shared edges cancel, so the polygon
//! library sees only contours, and the cost follows the perimeter rather than the area.

use glam::{DAffine3, DVec2};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use super::axes::PARALLEL;
use super::cell::{Cell, Knife};
use super::options::Scales;
use super::own::project;
use crate::geometry::{Plane, flat, loops_of};

/// The grid that points are rounded to, as a share of the part's diagonal.
const GRAIN: f64 = 1.0 / (1 << 24) as f64;

/// Material lies to the left of each ring. Holes too small for the α-disc are filled already.
#[derive(Clone, Default)]
pub struct Silhouette {
    pub rings: Vec<Vec<DVec2>>,
}

type Node = [i32; 2];

impl Silhouette {
    /// Seen along the frame's z axis.
    pub fn of(cell: &Cell, frame: &DAffine3, scales: &Scales) -> Self {
        let node = |point| rounded(project(frame, point), scales);
        let faces_viewer = |[a, b, c]: &[Node; 3]| {
            let wide = |from: &Node, to: &Node, axis: usize| i64::from(to[axis] - from[axis]);
            wide(a, b, 0) * wide(a, c, 1) > wide(a, b, 1) * wide(a, c, 0)
        };
        let triangles = cell
            .triangles()
            .map(|(corners, _)| corners.map(node))
            .filter(faces_viewer);
        let caps = cell
            .caps
            .iter()
            .filter(|cap| cap.plane.normal.dot(frame.matrix3.z_axis) > PARALLEL);
        let edges = triangles
            .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]])
            .chain(caps.flat_map(|cap| cap.edges.iter().map(|edge| edge.map(node))));
        Self::filled(loops_of(edges), scales)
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

    fn filled(loops: impl IntoIterator<Item = Vec<Node>>, scales: &Scales) -> Self {
        let mut overlay = Overlay::<i32>::new(0);
        for ring in loops {
            overlay.add_path_iter(
                ring.into_iter().map(|[x, y]| IntPoint::new(x, y)),
                ShapeType::Subject,
            );
        }
        let grain = grain(scales);
        let least_hole = 2.5 * scales.alpha.powi(2);
        let mut rings: Vec<Vec<DVec2>> = (overlay
            .overlay(OverlayRule::Subject, FillRule::NonZero)
            .into_iter()
            .flatten())
        .map(|ring| {
            ring.iter()
                .map(|node| DVec2::new(node.x.into(), node.y.into()) * grain)
                .collect::<Vec<_>>()
        })
        .map(|ring| without_straight_corners(ring, (scales.deflection / 40.0).max(2.0 * grain)))
        .filter(|ring| ring.len() >= 3)
        .collect();
        // An island in a hole that is filled goes with it.
        let closed: Vec<_> = rings
            .extract_if(.., |ring| (-least_hole..=0.0).contains(&flat::area(ring)))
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

fn grain(scales: &Scales) -> f64 {
    GRAIN * (scales.diagonal + 2.0 * scales.clearance)
}

fn rounded(point: DVec2, scales: &Scales) -> Node {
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
