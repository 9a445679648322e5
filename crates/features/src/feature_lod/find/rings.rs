//! Threads that are modelled as a stack of equal rings, with no helix.

use glam::DVec3;

use super::{Candidate, Source};
use crate::feature_lod::Dimensions;
use crate::feature_lod::body::{Body, FaceSurface};
use geometry::model::{Bounds, Surface};

/// Two for each ring.
const LEAST_FLANKS: usize = 8;
/// The areas of a thread's flanks differ by less than this share.
const ALIKE: f64 = 0.02;
/// A thread is shallower than this share of its radius, unlike cooling fins or bellows.
const DEEPEST: f64 = 0.35;
/// Rounded crests and roots reach beyond the flanks by less than this share of their depth.
const ROUNDING: f64 = 0.5;

/// For each stack: its grooves, and then its ridges. Both come before any single ring.
pub fn candidates(body: &Body) -> Vec<Candidate> {
    let mut cones = cones_among(body, body.live_faces());
    cones.sort_by(|a, b| body.faces[*a].area().total_cmp(&body.faces[*b].area()));
    let (mut found, mut taken) = (Vec::new(), vec![false; body.faces.len()]);
    for (at, &first) in cones.iter().enumerate() {
        let (axis, area) = (body.surface(first), body.faces[first].area());
        let is_coaxial = |face: &usize| {
            let surface = body.surface(*face);
            surface.has_axis() && surface.turns_about(axis, body.tolerances.loose)
        };
        let flanks: Vec<usize> = (cones[at..].iter().copied())
            .take_while(|&face| !taken[first] && body.faces[face].area() <= area * (1.0 + ALIKE))
            .filter(is_coaxial)
            .collect();
        if flanks.len() < LEAST_FLANKS {
            continue;
        }
        flanks.iter().for_each(|&face| taken[face] = true);
        let band = section(body, &flanks, axis);
        if band.size().x > DEEPEST * band.max.x {
            continue;
        }
        let slack = DVec3::new(ROUNDING * band.size().x, 1.0, body.tolerances.loose);
        let stack: Vec<usize> = (body.live_faces().filter(is_coaxial))
            .filter(|&face| {
                let own = section(body, &[face], axis);
                own.min.cmpge(band.min - slack).all() && own.max.cmple(band.max + slack).all()
            })
            .collect();
        let (crest, root) = match axis.is_hollow() {
            true => (band.min.x, band.max.x),
            false => (band.max.x, band.min.x),
        };
        for (turn, kept) in [(0.5, crest), (0.6, root)] {
            let goes = |face: &usize| {
                !matches!(body.surface(*face).form, Surface::Cylinder { radius, .. }
                    if (radius - kept).abs() <= body.tolerances.loose)
            };
            let faces = stack.iter().copied().filter(goes).collect();
            found.push(Candidate {
                priority: turn * area,
                ..Candidate::new(body, faces, Source::Bounded)
            });
        }
    }
    found
}

/// None unless the faces are such a stack.
pub fn dimensions(body: &Body, faces: &[usize]) -> Option<Dimensions> {
    let flanks = cones_among(body, faces.iter().copied());
    let axis = body.surface(*flanks.get(LEAST_FLANKS - 1)?);
    let band = section(body, faces, axis);
    let is_coaxial = |&face: &usize| body.surface(face).turns_about(axis, body.tolerances.loose);
    (faces.iter().all(is_coaxial) && band.size().x <= DEEPEST * band.max.x).then(|| Dimensions {
        diameter: Some(2.0 * band.max.x),
        length: Some(band.size().z),
        ..Dimensions::default()
    })
}

fn cones_among(body: &Body, faces: impl Iterator<Item = usize>) -> Vec<usize> {
    faces
        .filter(|&face| matches!(body.surface(face).form, Surface::Cone { .. }))
        .collect()
}

/// How far some faces reach from an axis, as x, and along it, as z.
fn section(body: &Body, faces: &[usize], round: &FaceSurface) -> Bounds {
    let points = body
        .coedges_of(faces)
        .flat_map(|coedge| body.edge(coedge).points.iter());
    Bounds::around(points.map(|&point| {
        DVec3::new(
            round.distance_from_axis(point),
            0.0,
            round.axis().dot(point),
        )
    }))
}
