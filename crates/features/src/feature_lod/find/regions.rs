//! Hollows, which convex edges set apart, and bumps, which concave edges do. Unlike those on an
//! inner loop they may break through the solid's own edges: slots, steps, notches, ribs, threads.

use super::{Candidate, Source};
use crate::feature_lod::body::Body;
use crate::topology::Edge;
use geometry::Sets;
use geometry::tolerance::TANGENT;

/// The inside of a thin housing is about half of its area.
const LARGEST: f64 = 0.6;

pub fn candidates(body: &Body) -> Vec<Candidate> {
    let most = LARGEST * body.area_of(&body.live_faces().collect::<Vec<_>>());
    let bends: Vec<(&Edge, f64)> = body
        .edges
        .iter()
        .filter(|edge| edge.live)
        .map(|edge| (edge, edge.bend()))
        .collect();
    let mut found = Vec::new();
    // A tangent edge either always joins its faces, or only where neither curves the other way.
    for (sign, joins_all_tangents) in [(-1.0, false), (-1.0, true), (1.0, false), (1.0, true)] {
        let curves_against = |&face: &usize| {
            let surface = body.surface(face);
            !surface.is_plane() && !surface.is_free() && surface.sense != sign
        };
        let mut regions = Sets::new(body.faces.len());
        for &(edge, bend) in &bends {
            let is_tangent = bend.abs() < TANGENT;
            if if is_tangent {
                joins_all_tangents || !edge.faces.iter().any(curves_against)
            } else {
                bend * sign > 0.0
            } {
                regions.join(edge.faces[0], edge.faces[1]);
            }
        }
        let is_region = |faces: &Vec<usize>| match faces[..] {
            [only] => {
                !body.surface(only).is_plane()
                    && !body.surface(only).is_free()
                    && !curves_against(&only)
            }
            _ => true,
        };
        let groups = regions
            .groups(body.live_faces())
            .into_iter()
            .filter(|faces| is_region(faces) && body.area_of(faces) <= most);
        found.extend(
            groups.map(|faces| Candidate::new(body, with_stranded(body, faces), Source::Bounded)),
        );
    }
    found
}

/// Adds the small neighbours that would be left with too few of their own to have an outline.
pub fn with_stranded(body: &Body, mut faces: Vec<usize>) -> Vec<usize> {
    const MOST_EDGES: usize = 16;
    faces.sort_unstable();
    faces.dedup();
    let area = body.area_of(&faces);
    let is_stranded = |face: &usize| {
        let mut others = body
            .neighbours(*face)
            .filter(|other| faces.binary_search(other).is_err());
        let own = &body.faces[*face];
        own.coedges.len() <= MOST_EDGES
            && own.area() < area
            && faces.binary_search(face).is_err()
            && others.next().is_none_or(|first| {
                body.surface(*face).is_plane()
                    && body.surface(first).is_plane()
                    && others.all(|other| other == first)
            })
    };
    let stranded: Vec<usize> = body
        .coedges_of(&faces)
        .map(|coedge| body.across(coedge))
        .filter(is_stranded)
        .collect();
    faces.extend(stranded);
    faces
}
