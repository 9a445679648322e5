//! Modelled threads, which are known by their helical edges.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::feature_lod::Dimensions;
use crate::feature_lod::body::{Body, Curve, Edge, Surface};
use crate::feature_lod::heal::Patch;
use crate::model::Bounds;

/// The edges of a thread make at least this many turns between them.
const LEAST_TURNS: f64 = 3.0;
/// How far a spline may stray from the helix that it stands for, as a share of its radius.
const STRAY: f64 = 0.02;

/// None unless the patch removes a thread.
pub fn dimensions(body: &Body, patch: &Patch) -> Option<Dimensions> {
    let is_free = |edge: &&Edge| matches!(edge.curve, Curve::Free { .. });
    let edges: Vec<&Edge> = body
        .coedges_of(&patch.removed)
        .map(|coedge| body.edge(coedge))
        .filter(is_free)
        .collect();
    let round = edges
        .iter()
        .flat_map(|edge| edge.faces)
        .filter(|&face| body.surface(face).has_axis());
    let axis =
        body.surface(round.max_by(|a, b| body.faces[*a].area().total_cmp(&body.faces[*b].area()))?);
    let helices: Vec<(&Edge, f64)> = edges
        .into_iter()
        .filter_map(|edge| Some((edge, helix_turns(edge, axis)?)))
        .collect();
    let points = helices.iter().flat_map(|(edge, _)| edge.points.iter());
    let extent = Bounds::around(
        points.map(|&point| DVec3::new(axis.distance_from_axis(point), 0.0, axis.axis.dot(point))),
    );
    let dimensions = Dimensions {
        diameter: Some(2.0 * extent.max.x),
        length: Some(extent.size().z),
        ..Dimensions::default()
    };
    (helices.iter().map(|(_, turns)| turns).sum::<f64>() >= LEAST_TURNS).then_some(dimensions)
}

/// None unless the edge keeps its distance from the axis, and climbs at a steady rate.
fn helix_turns(edge: &Edge, round: &Surface) -> Option<f64> {
    let radius = round.distance_from_axis(edge.middle());
    let spoke = |point: DVec3| (point - round.origin).reject_from_normalized(round.axis);
    let steps = edge.points.windows(2).map(|pair| {
        (
            spoke(pair[0]).angle_between(spoke(pair[1])),
            round.axis.dot(pair[1] - pair[0]),
        )
    });
    let (angle, climb) = steps
        .clone()
        .fold((0.0, 0.0), |sum, step| (sum.0 + step.0, sum.1 + step.1));
    let is_steady = steps
        .clone()
        .all(|(turn, rise)| (rise - turn * climb / angle).abs() <= 0.2 * rise.abs());
    let is_round = edge
        .points
        .iter()
        .all(|&point| (round.distance_from_axis(point) - radius).abs() <= STRAY * radius);
    (is_steady && is_round && climb.abs() > STRAY * radius * angle / TAU).then_some(angle / TAU)
}
