//! Trims a body with planes in any direction: the part's own drafted walls and slanted faces, and
//! chamfers where the body stands off. Each plane has all of the cell's material below it.

use glam::DVec3;

use super::side::{Form, Side};
use super::{Body, CellData};
use crate::alpha_sim::axes::{are_parallel, axis_of};
use crate::alpha_sim::fit::cost;
use geometry::model::Surface;
use geometry::{Plane, flat, hull_3d};

/// The largest slanted faces that are tried, and their least area in squares of α.
const OWN: (usize, f64) = (10, 0.5);
/// Chamfers that are tried on one body.
const CHAMFERS: usize = 8;
/// In faces: the part's own plane, a plane parallel to one, and any other.
const COST: [f64; 3] = [1.2 * cost::PLAIN, cost::SLANTED + 0.5, cost::SLANTED + 1.0];
/// The cosine between a loft's axis and the normal of a slanted end.
const STEEPEST_END: f64 = 0.8;
/// A chamfer's normal loses the components that are smaller than this.
const SQUARE: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct Trim {
    plane: Plane,
    cost: f64,
}

/// Along the cell's own slanted faces.
pub fn own_planes(data: &CellData) -> Vec<Trim> {
    let slanted = |(face, &area): (&crate::alpha_sim::own_faces::Face, &f64)| match face.surface {
        Surface::Plane { origin, normal } if axis_of(normal).is_none() => {
            Some((Plane::through(origin, normal), area))
        }
        _ => None,
    };
    let mut faces: Vec<(Plane, f64)> = data
        .own
        .faces
        .iter()
        .zip(data.areas)
        .filter_map(slanted)
        .collect();
    faces.retain(|(_, area)| {
        *area >= OWN.1 * data.scales.alpha.min(0.1 * data.scales.diagonal).powi(2)
    });
    faces.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut trims: Vec<Trim> = Vec::new();
    for (own, _) in faces {
        let is_known = |known: &Trim| {
            are_parallel(known.plane.normal, own.normal) && known.plane.normal.dot(own.normal) > 0.0
        };
        if trims.len() < OWN.0 && !trims.iter().any(is_known) {
            let plane = touching(own.normal, data);
            let is_own = plane.offset - data.scales.clearance - own.offset < data.scales.touch();
            trims.push(Trim {
                plane,
                cost: COST[usize::from(!is_own)],
            });
        }
    }
    trims
}

/// For a loft that runs on past a slanted end: with the plane of the cell's hull that cuts
/// deepest there. None unless that pays.
pub fn scarfed(loft: &Body, data: &CellData) -> Option<Body> {
    let (peak, (corners, facets)) = (
        loft.overhang.worst()?.at,
        hull_3d(&Vec::from_iter(data.cell.points()))?,
    );
    let planes = facets.iter().filter_map(|facet| {
        let [a, b, c] = facet.map(|corner| corners[corner as usize]);
        Some(Plane::through(a, (b - a).cross(c - a).try_normalize()?))
    });
    let (across, centre) = (loft.across_overhang()?.normal, data.cell.bounds.centre());
    let ends = planes
        .filter(|plane| plane.normal.dot(across).abs() > STEEPEST_END && plane.height(peak) > 0.0);
    let mut plane = touching(
        ends.max_by(|a, b| a.height(centre).total_cmp(&b.height(centre)))?
            .normal,
        data,
    );
    plane.offset += data.scales.deflection;
    cheaper(
        loft,
        Trim {
            plane,
            cost: COST[1],
        },
        data,
    )
}

fn touching(normal: DVec3, data: &CellData) -> Plane {
    let [_, reach] = data.cell.range(normal);
    Plane {
        normal,
        offset: data.own.exact_level(normal, reach) + data.scales.clearance,
    }
}

/// None unless some plane pays.
pub fn trimmed(body: &Body, own: &[Trim], data: &CellData) -> Option<Body> {
    let mut best: Option<Body> = None;
    let mut trims = own.to_vec();
    loop {
        let so_far = best.as_ref().unwrap_or(body);
        let gains = trims
            .iter()
            .map(|&trim| gain(so_far, trim, data))
            .enumerate();
        let Some((index, _)) = gains
            .filter(|(_, gain)| *gain > 0.0)
            .max_by(|a, b| a.1.total_cmp(&b.1))
        else {
            break;
        };
        best = cheaper(so_far, trims.swap_remove(index), data).or(best);
    }
    // One chamfer leaves the other corners' overhangs, so they are judged together too.
    let (mut latest, mut refused) = (best.clone().unwrap_or_else(|| body.clone()), Vec::new());
    for _ in 0..CHAMFERS {
        let Some(normal) = chamfer(&latest, &refused, data) else {
            break;
        };
        let trim = Trim {
            plane: touching(normal, data),
            cost: COST[2],
        };
        let cures = (latest.overhang.worst()).is_some_and(|spot| trim.plane.height(spot.at) > 0.0);
        refused.push(normal);
        if (cures && data.is_strict) || gain(&latest, trim, data) > 0.0 {
            latest = with(&latest, trim, data);
            if data.cost(&latest) < data.cost(best.as_ref().unwrap_or(body)) {
                best = Some(latest.clone());
            }
        } else if !data.is_strict {
            break;
        }
    }
    best
}

fn cheaper(body: &Body, trim: Trim, data: &CellData) -> Option<Body> {
    Some(with(body, trim, data)).filter(|trimmed| data.cost(trimmed) < data.cost(body))
}

/// The way from the part to the body's farthest place, unless that has been tried.
fn chamfer(body: &Body, tried: &[DVec3], data: &CellData) -> Option<DVec3> {
    let is_wasteful = body.waste > 2.0 * COST[2] * data.scales.price;
    let covered =
        (data.free.iter().zip(&body.covers)).filter(|(_, is_covered)| is_wasteful && **is_covered);
    let places = body
        .overhang
        .spots
        .iter()
        .map(|spot| spot.at)
        .chain(covered.map(|(point, _)| point.at));
    let stride = 1 + places.clone().count() / 400;
    let squared = |gap: DVec3| {
        let normal = gap.try_normalize()?;
        let normal = DVec3::select(
            normal.abs().cmplt(DVec3::splat(SQUARE)),
            DVec3::ZERO,
            normal,
        )
        .normalize();
        let is_new = tried.iter().all(|known| known.dot(normal) < 0.95);
        (is_new && axis_of(normal).is_none()).then_some((gap.length(), normal))
    };
    let ways = places
        .step_by(stride)
        .filter_map(|at| squared(data.around.gap(at)));
    ways.max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, normal)| normal)
}

/// What it saves, but for the overhang of its own face.
fn gain(body: &Body, trim: Trim, data: &CellData) -> f64 {
    let freed = (data.probes.iter().zip(data.free).zip(&body.covers))
        .filter(|((at, _), is_covered)| **is_covered && trim.plane.height(**at) > 0.0)
        .map(|((_, point), _)| point.worth);
    let cured = body.overhang.faces()
        - body
            .overhang
            .only(|at| trim.plane.height(at) <= 0.0)
            .faces();
    let replaced = body
        .sides
        .iter()
        .filter(|side| is_replaced(side, trim, data));
    // Of two equal bodies, the one on the part's own face leaves no ledge beside its neighbour.
    let faces = replaced.map(|side| side.cost + OWN_BONUS).sum::<f64>() - faces_of(body, trim);
    freed.sum::<f64>() + data.scales.price * (cured + faces)
}

const OWN_BONUS: f64 = 0.3;

fn is_replaced(side: &Side, trim: Trim, data: &CellData) -> bool {
    let [lowest, highest] = flat::range(
        side.bounds
            .corners()
            .map(|corner| trim.plane.height(corner)),
    );
    !side.bounds.is_empty()
        && lowest > -2.0 * data.scales.deflection
        && highest > data.scales.touch()
}

/// The kernel is slower and less sure where a plane crosses a spline or a torus.
fn faces_of(body: &Body, trim: Trim) -> f64 {
    let is_hard = body
        .sides
        .iter()
        .any(|side| matches!(side.form, Form::Free));
    trim.cost + if is_hard { 1.0 } else { 0.0 }
}

fn with(body: &Body, trim: Trim, data: &CellData) -> Body {
    let mut trimmed = body.clone().below(trim.plane, data);
    let replaced = trimmed
        .sides
        .extract_if(.., |side| is_replaced(side, trim, data));
    trimmed.faces += faces_of(body, trim) - replaced.map(|side| side.cost + OWN_BONUS).sum::<f64>();
    (trimmed.sides).push(Side::new(
        Form::Flat(trim.plane),
        data.cell.bounds,
        trim.cost,
        data,
    ));
    trimmed
}
