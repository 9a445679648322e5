//! The direction in which a face's triangles have no error: across a plane, or along a hole's axis.
//!
//! It spares the proof a fine mesh of every face that only ends flush with an envelope.

use super::edge::uses;
use super::face::LaidOut;
use crate::step::Entity;
use geometry::model::Surface;
use geometry::{Slab, flat};

/// An arc counts as level if its ends and its middle are, to so many millimetres.
const LEVEL: f64 = 1e-5;
/// Height is a sine along a conic, so between those points it strays by less than so many times that.
const BETWEEN: f64 = 4.0;

/// Neither surface is higher anywhere than on the face's edges, and those must be straight or level.
pub fn slab_of(face: Entity, laid_out: &LaidOut) -> Option<Slab> {
    let up = match (face.follow(2)?.kind(), laid_out.surface.form) {
        ("PLANE", Surface::Plane { normal, .. }) => normal,
        ("CYLINDRICAL_SURFACE", Surface::Cylinder { axis, .. }) => axis,
        _ => return None,
    };
    for bound in face.field(1).entities() {
        uses(bound)?
            .into_iter()
            .all(|(edge, _)| is_line_or_circle(edge))
            .then_some(())?;
    }
    let chords = || laid_out.rings.iter().flat_map(|ring| flat::edges(ring));
    let is_level = chords()
        .filter(|(chord, _)| chord.error > 0.0)
        .all(|(chord, next)| {
            let rises = [chord.middle, next.start].map(|point| up.dot(point - chord.start));
            chord.start != next.start && rises.iter().all(|rise| rise.abs() <= LEVEL)
        });
    let nodes = laid_out.filled.nodes.iter();
    let points = nodes.flat_map(|node| [node.point, laid_out.surface.at(node.uv)[0]]);
    let heights = points
        .chain(chords().map(|(chord, _)| chord.start))
        .map(|point| up.dot(point));
    let (low, high) = heights.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), height| {
        (low.min(height), high.max(height))
    });
    (is_level && low <= high).then_some(Slab {
        up,
        low: low - BETWEEN * LEVEL,
        high: high + BETWEEN * LEVEL,
    })
}

fn is_line_or_circle(edge: Entity) -> bool {
    let curve = edge.follow(3).and_then(|curve| match curve.kind() {
        "SURFACE_CURVE" | "SEAM_CURVE" => curve.follow(1),
        _ => Some(curve),
    });
    curve.is_some_and(|curve| matches!(curve.kind(), "LINE" | "CIRCLE"))
}
