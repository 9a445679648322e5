//! What a part holds and how large it is, without meshing it.

use std::cell::Cell;

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::bodies::{Body, flatten};
use super::edge::Edges;
use super::free_form::FreeForm;
use crate::step::{Bodies, Entity};
use geometry::model::{Bounds, Outline};

/// None if the part places its own bodies without end.
pub fn outline(representations: &[Bodies]) -> Option<Outline> {
    let bodies = flatten(representations)?;
    let faces = bodies.iter().map(Body::faces).sum::<usize>() as u64;
    let measured = bodies.iter().filter(|body| faces == 0 || body.faces() > 0);
    let has_open_solids = Cell::new(false);
    Some(Outline {
        faces,
        solids: bodies.iter().filter(|body| body.is_solid).count() as u64,
        bounds: around(measured, |body| {
            // With no deflection to meet, curves are divided by their angle alone.
            let edges = Edges::of(
                body.shells.iter().flatten().copied(),
                body.units.length,
                f64::INFINITY,
            );
            has_open_solids.set(has_open_solids.get() || (body.is_solid && !edges.close_up()));
            let bounds = Bounds::around(edges.points());
            // A ball or a ring has few edges, or none.
            if edges.count() < 3 || body.other_faces > 0 {
                points_of(body)
            } else {
                bounds
            }
        }),
        has_open_solids: has_open_solids.get(),
    })
}

/// Sure to hold every body that is bounded by faces, but loose around splines.
pub fn outer_bounds(representations: &[Bodies]) -> Bounds {
    around(
        flatten(representations).unwrap_or_default().iter(),
        points_of,
    )
}

fn around<'a>(
    bodies: impl Iterator<Item = &'a Body<'a>>,
    bounds: impl Fn(&Body) -> Bounds,
) -> Bounds {
    Bounds::around(bodies.flat_map(|body| bounds(body).moved(body.placement).corners()))
}

/// Around a body's vertices and the poles of its splines, its arcs, balls and rings.
pub fn points_of(body: &Body) -> Bounds {
    /// Arcs are divided so finely that they bulge by less than this share of their box.
    const BULGE: f64 = 0.02;
    let scale = body.units.length;
    let edges = Edges::of(body.shells.iter().flatten().copied(), scale, f64::INFINITY);
    let (mut points, mut has_arcs) = (Vec::from_iter(edges.points()), false);
    let (mut pending, mut seen) = (vec![body.item], FxHashSet::default());
    while let Some(entity) = pending.pop() {
        let length = |position: usize| entity.field(position).number().unwrap_or(0.0).abs() * scale;
        let mut ball = |radius: f64| {
            let centre = entity
                .follow(1)
                .and_then(|axes| axes.follow(1)?.coordinates());
            points.extend(
                centre
                    .into_iter()
                    .flat_map(|centre| [-radius, radius].map(|reach| centre * scale + reach)),
            );
        };
        match entity.kind() {
            "CARTESIAN_POINT" => {
                points.extend(entity.coordinates().map(|point: DVec3| point * scale))
            }
            "SPHERICAL_SURFACE" => ball(length(2)),
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => ball(length(2) + length(3)),
            "SURFACE_OF_REVOLUTION"
                if let Some(turned) = FreeForm::new(entity, scale, &[], 0.0) =>
            {
                points.extend(turned.starting_points().into_iter().map(|(_, point)| point));
                has_arcs = true;
            }
            "CIRCLE" | "ELLIPSE" if body.shells.is_empty() => ball(length(2).max(length(3))),
            "CIRCLE" | "ELLIPSE" => has_arcs = true,
            // The origins of these may lie anywhere.
            "PLANE" | "CYLINDRICAL_SURFACE" | "CONICAL_SURFACE" | "PCURVE" | "AXIS1_PLACEMENT" => {}
            "LINE" if !body.shells.is_empty() => {}
            _ => pending.extend(
                entity
                    .references()
                    .filter(|other: &Entity| seen.insert(other.number)),
            ),
        }
    }
    let bounds = Bounds::around(points);
    bounds.grown(if has_arcs {
        BULGE * bounds.diagonal()
    } else {
        0.0
    })
}
