//! Modelled threads, which are known by their helical edges.

use std::f64::consts::TAU;

use glam::DVec3;

use super::{Candidate, Source};
use crate::feature_lod::Dimensions;
use crate::feature_lod::body::{Body, FaceSurface};
use crate::feature_lod::heal::Patch;
use crate::topology::{Curve, Edge};
use geometry::model::{Bounds, Surface};

/// The edges of a thread make at least this many turns between them.
const LEAST_TURNS: f64 = 3.0;
/// How far a spline may stray from the helix that it stands for, as a share of its radius.
const STRAY: f64 = 0.02;

/// For each cylinder that a thread winds along: the faces that stand out of it or cut into it, and
/// the same with the chamfers and run-outs at their ends.
pub fn candidates(body: &Body) -> Vec<Candidate> {
    let turns = |face: usize, core: usize| -> f64 {
        let free = body.faces[face]
            .coedges
            .iter()
            .map(|&coedge| body.edge(coedge))
            .filter(|edge| matches!(edge.curve, Curve::Free { .. }));
        free.filter_map(|edge| helix_turns(edge, body.surface(core)))
            .sum()
    };
    let (mut found, mut cores) = (Vec::new(), Vec::<usize>::new());
    for core in body.live_faces() {
        let Surface::Cylinder { radius, .. } = body.surface(core).form else {
            continue;
        };
        if turns(core, core) < LEAST_TURNS / 4.0
            || cores.iter().any(|&known| body.coincide(known, core))
        {
            continue;
        }
        cores.push(core);
        let spread = |from: Vec<usize>, accepts: &dyn Fn(usize) -> bool| {
            let (mut faces, mut at) = (from, 0);
            while let Some(&face) = faces.get(at) {
                for other in body.neighbours(face) {
                    if !faces.contains(&other) && accepts(other) {
                        faces.push(other);
                    }
                }
                at += 1;
            }
            faces.retain(|&face| !body.coincide(face, core));
            faces
        };
        let heights = |faces: &[usize]| {
            let points = body
                .coedges_of(faces)
                .flat_map(|coedge| body.edge(coedge).points.iter());
            Bounds::around(
                points.map(|&point| DVec3::splat(body.surface(core).distance_from_axis(point))),
            )
        };
        let winding = spread(vec![core], &|face| {
            matches!(
                body.surface(face).form,
                Surface::Cylinder { .. } | Surface::Free
            ) && turns(face, core) > 0.0
        });
        let band = heights(&winding).grown(STRAY * radius / 4.0);
        let with_ends = spread(winding.clone(), &|face| {
            !body.coincide(face, core)
                && heights(&[face])
                    .corners()
                    .all(|corner| band.contains(corner))
        });
        found.extend(
            [winding, with_ends]
                .into_iter()
                .filter(|faces| !faces.is_empty())
                .map(|faces| Candidate::new(body, faces, Source::Bounded)),
        );
    }
    found
}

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
        points
            .map(|&point| DVec3::new(axis.distance_from_axis(point), 0.0, axis.axis().dot(point))),
    );
    let dimensions = Dimensions {
        diameter: Some(2.0 * extent.max.x),
        length: Some(extent.size().z),
        ..Dimensions::default()
    };
    (helices.iter().map(|(_, turns)| turns).sum::<f64>() >= LEAST_TURNS).then_some(dimensions)
}

/// None unless the edge keeps its distance from the axis, and climbs at a steady rate.
fn helix_turns(edge: &Edge, round: &FaceSurface) -> Option<f64> {
    let radius = round.distance_from_axis(edge.middle());
    let spoke = |point: DVec3| (point - round.origin()).reject_from_normalized(round.axis());
    let steps = edge.points.windows(2).map(|pair| {
        (
            spoke(pair[0]).angle_between(spoke(pair[1])),
            round.axis().dot(pair[1] - pair[0]),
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

#[cfg(test)]
mod tests {
    use super::*;

    fn turns(point: impl Fn(f64) -> DVec3) -> Option<f64> {
        let points = (0..=100)
            .map(|step| point(f64::from(step) / 100.0))
            .collect();
        let edge = Edge::new(
            Curve::Free { poles: 50 },
            [0, 1],
            [0, 1],
            points,
            [DVec3::X; 2],
        );
        let form = Surface::Cylinder {
            origin: DVec3::ZERO,
            axis: DVec3::Z,
            radius: 3.0,
        };
        helix_turns(
            &edge,
            &FaceSurface {
                form,
                free: None,
                sense: 1.0,
                anchor: DVec3::X * 3.0,
                middle_v: 0.0,
            },
        )
    }

    #[test]
    fn a_helix_is_told_from_a_circle_and_a_slanted_cut() {
        let round = |angle: f64, z: f64| (glam::DVec2::from_angle(angle) * 3.0).extend(z);
        assert!((turns(|t| round(4.0 * TAU * t, 4.0 * t)).unwrap() - 4.0).abs() < 1e-9);
        assert_eq!(turns(|t| round(TAU * t, 0.0)), None);
        assert_eq!(turns(|t| round(TAU * t / 2.0, (TAU * t / 2.0).cos())), None);
    }
}
