//! Moves a closed mesh's points outwards until it contains the solid that it was made from.
//!
//! A mesher puts its points on the faces, so on a convex face every triangle cuts into the material.
//! Each triangle is given a lift, the depth of that cut, and each point takes a short step that
//! raises all its triangles by their lifts. Flat faces and the walls of holes need none. No triangle
//! is added or cut loose, so the mesh stays closed.

use glam::DVec3;

use super::{MeshIndex, inside};
use crate::model::{Mesh, Surface};

/// Lifts are this much more than the cut that was measured.
const AMPLE: f64 = 1.05;
/// How often the mesh is held against the witnesses, and raised where one sticks out.
const ROUNDS: usize = 5;
/// The longest step, in lifts. The point of a 6° wedge needs as much.
const LONGEST_STEP: f64 = 20.0;
const MOST_NUDGES: usize = 1000;
/// What counts as no length, in deflections.
const NOTHING: f64 = 1e-4;

/// `witnesses` are further points of the true faces, such as those of a finer mesh.
pub fn moved_outward(mesh: &Mesh, deflection: f64, witnesses: &[DVec3]) -> Vec<DVec3> {
    let mut lifts = vec![0.0; mesh.triangles.len()];
    for patch in mesh.patches.iter().filter(|patch| patch.solid.is_some()) {
        for index in patch.triangles.clone() {
            lifts[index] = AMPLE * cut(mesh, mesh.triangles[index], patch.surface, deflection);
        }
    }
    let nothing = NOTHING * deflection;
    let mut moved = mesh.clone();
    for round in 0..=ROUNDS {
        moved.points = lifted(mesh, &lifts, nothing);
        if round == ROUNDS {
            break;
        }
        let escapes = escapes(&moved, witnesses, nothing);
        if escapes.is_empty() {
            break;
        }
        let before = lifts.clone();
        for (triangle, by) in escapes {
            // The true face may stand higher still between two witnesses.
            lifts[triangle] = lifts[triangle].max(before[triangle] + 2.0 * by);
        }
    }
    moved.points
}

/// How deep a triangle lies below its face.
fn cut(mesh: &Mesh, triangle: [u32; 3], surface: Surface, deflection: f64) -> f64 {
    match surface {
        Surface::Plane { .. } => 0.0,
        Surface::Cylinder {
            origin,
            axis,
            radius,
        } => {
            let [a, b, c] = mesh
                .corners(triangle)
                .map(|corner| (corner - origin).reject_from_normalized(axis));
            let is_convex = mesh.area_vector(triangle).dot(a + b + c) > 0.0;
            let depths = [(a, b), (b, c), (c, a)].map(|(p, q)| radius - p.midpoint(q).length());
            let deepest = depths.into_iter().fold(0.0, f64::max);
            if is_convex { deepest } else { 0.0 }
        }
        _ => deflection,
    }
}

/// The points, moved so that each of the first triangles rises by its lift, give or take `nothing`.
pub fn lifted(mesh: &Mesh, lifts: &[f64], nothing: f64) -> Vec<DVec3> {
    let mut demands: Vec<Vec<(DVec3, f64)>> = vec![Vec::new(); mesh.points.len()];
    for (&triangle, &lift) in mesh.triangles.iter().zip(lifts) {
        let ([a, b, c], area) = (mesh.corners(triangle), mesh.area_vector(triangle));
        // A sliver's normal is noise.
        if area.length() > nothing * a.distance(b).max(a.distance(c)) {
            for corner in triangle {
                demands[corner as usize].push((area.normalize(), lift));
            }
        }
    }
    let points = mesh.points.iter().zip(&demands);
    points
        .map(|(point, demands)| point + step(demands, nothing))
        .collect()
}

/// A short vector that goes at least so far along each normal, by successive projection.
fn step(demands: &[(DVec3, f64)], nothing: f64) -> DVec3 {
    let mut step = DVec3::ZERO;
    for _ in 0..MOST_NUDGES {
        let lacks = demands
            .iter()
            .map(|&(normal, lift)| (normal, lift - normal.dot(step)));
        match lacks.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((normal, lack)) if lack > nothing / 2.0 => step += normal * lack,
            _ => break,
        }
    }
    let highest = demands.iter().map(|(_, lift)| *lift).fold(0.0, f64::max);
    step.clamp_length_max(LONGEST_STEP * highest)
}

/// For each witness outside the mesh, the nearest triangle and its distance.
fn escapes(mesh: &Mesh, witnesses: &[DVec3], nothing: f64) -> Vec<(usize, f64)> {
    if witnesses.is_empty() {
        return Vec::new();
    }
    let index = MeshIndex::of_all(mesh, 0.0);
    let sides = witnesses.iter().zip(inside(mesh, witnesses));
    sides
        .filter(|(_, is_inside)| !is_inside)
        .filter_map(|(&witness, _)| index.nearest(witness))
        .map(|hit| (hit.triangle, hit.distance))
        .filter(|(_, by)| *by > nothing)
        .collect()
}
