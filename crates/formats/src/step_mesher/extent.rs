//! The box around a part's true faces, as they are placed.
//!
//! Points on the edges give a box that is nearly right. Only the faces that may reach beyond it are meshed.

use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;

use super::bodies::{Body, flatten};
use super::edge::{Chord, Edges};
use super::face;
use super::outline::points_of;
use crate::step::{Bodies, Entity, axes};
use geometry::flat;
use geometry::model::Bounds;

/// The box is right to this share of its diagonal.
const PRECISION: f64 = 1e-4;
/// A coarsely divided edge bulges by less than this share of its face's diagonal.
const BULGE: f64 = 0.02;
/// A face that is straight in one direction reaches farthest on its edges.
const RULED: [&str; 3] = [
    "PLANE",
    "CYLINDRICAL_SURFACE",
    "SURFACE_OF_LINEAR_EXTRUSION",
];

/// Around the part in all of its `places`, and around `known`. The larger that is, the less there is to do.
pub fn extent(representations: &[Bodies], places: &[DAffine3], known: Bounds) -> Bounds {
    let bodies = flatten(representations).unwrap_or_default();
    bodies.iter().fold(known, |known, body| {
        let places: Vec<DAffine3> = places.iter().map(|place| *place * body.placement).collect();
        with_body(body, &places, known)
    })
}

fn with_body(body: &Body, places: &[DAffine3], mut known: Bounds) -> Bounds {
    let add = |known: Bounds, points: &[DVec3]| {
        let placed = places
            .iter()
            .flat_map(|place| points.iter().map(|&point| place.transform_point3(point)));
        Bounds::around(known.corners().chain(placed))
    };
    if body.other_faces > 0 {
        known = add(known, &Vec::from_iter(points_of(body).corners()));
    }
    let faces: Vec<Entity> = body.shells.concat();
    let coarse = Edges::of(faces.iter().copied(), body.units.length, f64::INFINITY);
    known = add(known, &Vec::from_iter(coarse.points()));
    // An apex that no edge leads to is in the face if an odd number of its loops run round the axis.
    let has_apex = |face: Entity, cone: Entity| {
        let seen = axes(cone.follow(1)?, body.units.length)?.inverse();
        let runs_round = |ring: &Vec<Chord>| {
            let points = ring
                .iter()
                .map(|chord| seen.transform_point3(chord.start).truncate());
            flat::encloses(&Vec::from_iter(points), DVec2::ZERO)
        };
        let rings = face
            .field(1)
            .entities()
            .filter_map(|bound| coarse.ring(bound));
        Some(rings.filter(runs_round).count() % 2 == 1)
    };
    let is_ruled = |face: Entity| match face.follow(2) {
        Some(cone) if cone.kind() == "CONICAL_SURFACE" => has_apex(face, cone) == Some(false),
        surface => surface.is_some_and(|surface| RULED.contains(&surface.kind())),
    };
    let beyond = |&face: &Entity| {
        let chords = face
            .field(1)
            .entities()
            .filter_map(|bound| coarse.ring(bound))
            .flatten();
        let rim = Bounds::around(chords.flat_map(|chord| [chord.start, chord.middle]));
        let reach = match face.follow(2).map(Entity::kind) {
            _ if is_ruled(face) => rim.grown(BULGE * rim.diagonal()),
            Some("CONICAL_SURFACE") => known.grown(known.diagonal()),
            _ => points_of(&body.of_face(face)),
        };
        let deflection = PRECISION
            * known.diagonal().max(rim.diagonal()).max(if rim.is_empty() {
                reach.diagonal()
            } else {
                0.0
            });
        let widest = add(known, &Vec::from_iter(reach.corners()));
        if widest == known || deflection == 0.0 {
            return known;
        }
        let edges = Edges::of([face].into_iter(), body.units.length, deflection);
        let inside = (!is_ruled(face))
            .then(|| face::facet(face, &edges, body.units, deflection, DVec3::ZERO));
        let inside = inside
            .flatten()
            .into_iter()
            .flat_map(|facets| facets.points);
        add(known, &Vec::from_iter(edges.points().chain(inside)))
    };
    let boxes: Vec<Bounds> = faces.par_iter().with_min_len(16).map(beyond).collect();
    Bounds::around(boxes.into_iter().chain([known]).flat_map(Bounds::corners))
}
