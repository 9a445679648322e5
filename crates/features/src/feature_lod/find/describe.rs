//! Gives a feature its type and its dimensions.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};

use super::strip::Strip;
use super::{rings, thread};
use crate::feature_lod::body::{Body, FaceSurface};
use crate::feature_lod::heal::Patch;
use crate::feature_lod::{Dimensions, Feature, Kind};
use geometry::model::{Bounds, Surface};
use geometry::tolerance::TANGENT;

/// A slot or a rib is at least this many times as long as it is wide.
const SLENDER: f64 = 3.0;
/// A hole's wall goes at least this share of the way round.
const ROUND_ENOUGH: f64 = 0.6;

/// Of a patch that has not been applied yet.
pub fn describe(body: &Body, patch: &Patch, is_blend: bool) -> Feature {
    let faces = &patch.removed;
    let (kind, dimensions) = match blend(body, faces).filter(|_| is_blend) {
        Some((kind, dimensions, _)) => (kind, dimensions),
        None => form_feature(body, patch),
    };
    Feature {
        volume: patch.volume,
        bounds: patch.zone,
        is_blend,
        ..feature(body, faces, kind, dimensions)
    }
}

/// Of a chain that does not come off.
pub fn estimate_blend(body: &Body, faces: &[usize]) -> Feature {
    let (kind, dimensions, volume) =
        blend(body, faces).unwrap_or((Kind::Fillet, Dimensions::default(), 0.0));
    Feature {
        volume,
        is_blend: true,
        is_stubborn: true,
        ..feature(body, faces, kind, dimensions)
    }
}

fn feature(body: &Body, faces: &[usize], kind: Kind, dimensions: Dimensions) -> Feature {
    let mut originals: Vec<usize> = faces
        .iter()
        .flat_map(|&face| body.faces[face].originals.iter().copied())
        .collect();
    originals.sort_unstable();
    Feature {
        name: None,
        kind,
        solid: 0,
        faces: originals,
        volume: 0.0,
        dimensions,
        bounds: body.bounds_of(body.coedges_of(faces)),
        data_units: data_units(body, faces),
        depends_on: Vec::new(),
        is_blend: false,
        is_stubborn: false,
    }
}

/// Equations 11 and 12 of the shape-complexity paper, for faces in rising order.
pub fn data_units(body: &Body, faces: &[usize]) -> f64 {
    let edges = body
        .coedges_of(faces)
        .filter(|&each| each.forward || faces.binary_search(&body.across(each)).is_err());
    faces
        .iter()
        .map(|&face| body.surface(face).data_units())
        .chain(edges.map(|each| body.edge(each).curve.data_units()))
        .sum()
}

/// With the volume that its strips' sections sweep.
fn blend(body: &Body, faces: &[usize]) -> Option<(Kind, Dimensions, f64)> {
    let length_of = |face: usize, strip: &Strip| {
        let rails = body.faces[face]
            .coedges
            .iter()
            .filter(|&&coedge| !strip.ends_at(body, coedge));
        rails.map(|&coedge| body.edge(coedge).length).sum::<f64>() / 2.0
    };
    let strips: Vec<(Strip, f64)> = faces
        .iter()
        .filter_map(|&face| Strip::of(body, face).map(|strip| (strip, length_of(face, &strip))))
        .collect();
    let (main, _) = strips.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let dimensions = Dimensions {
        radius: main.radius,
        section_area: Some(main.section_area),
        length: Some(strips.iter().map(|(_, length)| length).sum()),
        width: Some(main.width),
        ..Dimensions::default()
    };
    let swept = |(strip, length): &(Strip, f64)| {
        strip.section_area * length * if strip.is_convex { -1.0 } else { 1.0 }
    };
    Some((
        if main.radius.is_some() {
            Kind::Fillet
        } else {
            Kind::Chamfer
        },
        dimensions,
        strips.iter().map(swept).sum(),
    ))
}

fn form_feature(body: &Body, patch: &Patch) -> (Kind, Dimensions) {
    let faces = &patch.removed;
    let [length, width, depth] = extents(body, patch);
    let boxed = Dimensions {
        length: Some(length),
        width: Some(width),
        depth: Some(depth),
        ..Dimensions::default()
    };
    if patch.rim.is_empty() {
        return (Kind::Void, boxed);
    }
    if let Some(dimensions) =
        thread::dimensions(body, patch).or_else(|| rings::dimensions(body, faces))
    {
        return (Kind::Thread, dimensions);
    }
    if let Some(round) = round_feature(body, patch) {
        return round;
    }
    let is_slender = length >= SLENDER * width;
    let is_closed = patch.reshaped.iter().all(|each| !each.is_redrawn);
    let divides_a_face = patch.reshaped.iter().any(|each| !each.absorbed.is_empty());
    let is_tangent = patch
        .rim
        .iter()
        .any(|&coedge| body.edge(coedge).bend().abs() < TANGENT);
    let kind = match (&faces[..], &body.surface(faces[0]).form) {
        // What is left of a blend that something else has cut into.
        ([_], &(Surface::Cylinder { radius, .. } | Surface::Torus { minor: radius, .. }))
            if is_tangent =>
        {
            return (
                Kind::Fillet,
                Dimensions {
                    radius: Some(radius),
                    ..boxed
                },
            );
        }
        ([_], Surface::Plane { .. } | Surface::Cone { .. }) if !is_closed && !divides_a_face => {
            return (
                Kind::Chamfer,
                Dimensions {
                    section_area: Some(patch.volume.abs() / length),
                    ..boxed
                },
            );
        }
        _ if patch.volume > 0.0 => {
            if is_slender {
                Kind::Rib
            } else {
                Kind::Boss
            }
        }
        _ if is_closed => {
            if is_slender {
                Kind::Slot
            } else {
                Kind::Pocket
            }
        }
        ([_] | [_, _], _) if divides_a_face => Kind::Groove,
        _ if divides_a_face => Kind::Slot,
        _ if patch.reshaped.len() <= 3 => Kind::Notch,
        _ => Kind::Step,
    };
    (kind, boxed)
}

/// A feature whose faces all turn about one axis.
fn round_feature(body: &Body, patch: &Patch) -> Option<(Kind, Dimensions)> {
    let faces = &patch.removed;
    let axis = faces
        .iter()
        .map(|&face| body.surface(face))
        .find(|surface| surface.has_axis())?;
    if !faces
        .iter()
        .all(|&face| body.surface(face).turns_about(axis, body.tolerances.loose))
    {
        return None;
    }
    let mut walls: Vec<(f64, bool)> = Vec::new();
    for &face in faces {
        if let Surface::Cylinder { radius, .. } = body.surface(face).form
            && body.faces[face].area() >= ROUND_ENOUGH * TAU * radius * shortest_height(body, face)
        {
            walls.push((radius, body.surface(face).is_hollow()));
        }
    }
    walls.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (&(narrowest, is_bore), &(widest, _)) = walls.first().zip(walls.last())?;
    let dimensions = Dimensions {
        diameter: Some(2.0 * narrowest),
        depth: Some(height_along(body, faces, axis)),
        ..Dimensions::default()
    };
    let mouths = body.loops(&patch.rim).map_or(1, |loops| loops.len());
    let is_ring =
        patch.added_edges.is_empty() && patch.reshaped.iter().any(|each| !each.absorbed.is_empty());
    let flares = |&coedge| matches!(body.surface(body.across(coedge)).form, Surface::Cone { .. });
    let kind = match () {
        () if patch.volume > 0.0 => {
            if is_ring {
                Kind::Rib
            } else {
                Kind::Boss
            }
        }
        () if is_ring => Kind::Groove,
        () if !is_bore
            || (!patch.added_edges.is_empty()
                && patch.reshaped.iter().any(|each| {
                    body.surface(each.face).has_axis()
                        && body
                            .surface(each.face)
                            .turns_about(axis, body.tolerances.loose)
                })) =>
        {
            Kind::Step
        }
        () if widest > narrowest + body.tolerances.loose => Kind::CounterboredHole,
        () if patch.rim.iter().any(flares) => Kind::CountersunkHole,
        () if mouths > 1 => Kind::ThroughHole,
        () => Kind::BlindHole,
    };
    Some((kind, dimensions))
}

fn height_along(body: &Body, faces: &[usize], round: &FaceSurface) -> f64 {
    let points = body
        .coedges_of(faces)
        .flat_map(|coedge| body.edge(coedge).points.iter());
    Bounds::around(points.map(|point| DVec3::splat(round.axis().dot(*point))))
        .size()
        .x
}

/// A cylinder's height, or none to speak of if it closes on itself, however slanted its ends are.
fn shortest_height(body: &Body, face: usize) -> f64 {
    let loops = body.loops(&body.faces[face].coedges).unwrap_or_default();
    let closes = loops
        .into_iter()
        .any(|each| body.outline(face, each).turns != 0);
    if closes {
        0.0
    } else {
        height_along(body, &[face], body.surface(face))
    }
}

/// Length and width along the largest neighbour, and the depth square to it.
fn extents(body: &Body, patch: &Patch) -> [f64; 3] {
    let area = |coedge: &&_| body.faces[body.face_of(**coedge)].area();
    let up = patch
        .rim
        .iter()
        .max_by(|a, b| area(a).total_cmp(&area(b)))
        .map_or(DVec3::Z, |&coedge| body.normal(coedge))
        .normalize_or(DVec3::Z);
    let edges = || {
        body.coedges_of(&patch.removed)
            .map(|coedge| body.edge(coedge))
    };
    let level = edges().map(|edge| edge.tangent().reject_from_normalized(up) * edge.length);
    let longest = level
        .max_by(|a, b| a.length().total_cmp(&b.length()))
        .and_then(DVec3::try_normalize);
    let along = longest.unwrap_or(up.any_orthonormal_vector());
    let to_own = DMat3::from_cols(along, up.cross(along), up).transpose();
    let size =
        Bounds::around(edges().flat_map(|edge| edge.points.iter().map(|&point| to_own * point)))
            .size();
    [size.x.max(size.y), size.x.min(size.y), size.z]
}
