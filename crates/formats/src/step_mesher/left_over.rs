//! A body that is left to the kernel whole. The kernel drops what it cannot read without a word,
//! so its answer is held against the body's own list of faces.

use glam::DVec3;

use super::bodies::Body;
use super::edge::Edges;
use super::surface::ParametricSurface;
use super::{Faceted, face};
use crate::step::{Bodies, Entity};
use geometry::closed;
use geometry::model::{Bounds, Mass};

pub fn whole_body(
    body: &Body,
    deflection: f64,
    kernel: &impl Fn(&Bodies) -> Option<Faceted>,
) -> Option<Faceted> {
    let mut found = kernel(&body.alone(body.item))?;
    let (counted, read) = (body.faces(), found.mesh.patches.len());
    let is_lost = |&(_, face): &(usize, &Entity)| {
        let edges = Edges::of([*face].into_iter(), body.units.length, deflection);
        let boundary: Vec<DVec3> = edges.points().collect();
        let surface = || ParametricSurface::new(face.follow(2)?, body.units, &boundary, deflection);
        // The kernel may also split a face, so the right count alone proves nothing.
        let is_suspect = match read < counted || found.missing.is_some() {
            true => face::facet(*face, &edges, body.units, deflection, DVec3::ZERO).is_none(),
            false => surface().is_none(),
        };
        is_suspect && kernel(&body.alone(*face)).is_none_or(|alone| alone.missing.is_some())
    };
    let lost = body.shells.iter().flatten().enumerate().find(is_lost);
    let named = lost.map(|(at, face)| {
        let edges = Edges::of([*face].into_iter(), body.units.length, f64::INFINITY);
        let place = Some(Bounds::around(edges.points()))
            .filter(|bounds| !bounds.is_empty())
            .map(|bounds| {
                let DVec3 { x, y, z } = body.placement.transform_point3(bounds.centre());
                format!(", around ({x:.1}, {y:.1}, {z:.1}) in the part's axes,")
            });
        format!(
            "face {} of a body's {counted}{} cannot be read",
            at + 1,
            place.unwrap_or_default()
        )
    });
    let short =
        (read < counted).then(|| format!("only {read} of a body's {counted} faces can be read"));
    found.missing = named.or(found.missing).or(short);

    // The kernel makes a skin of a solid whose faces do not close up.
    if body.is_solid && found.mesh.patches.iter().all(|patch| patch.solid.is_none()) {
        found
            .mesh
            .patches
            .iter_mut()
            .for_each(|patch| patch.solid = Some(0));
        let mut whole = closed(&found.mesh, deflection);
        whole.patches.retain(|patch| patch.solid == Some(0));
        found.moments = Mass::of_mesh(&whole).into();
    }
    Some(found)
}
