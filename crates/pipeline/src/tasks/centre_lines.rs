//! Centre-lines as thin rods, since a mesh has no curves.

use std::f64::consts::TAU;

use geometry::model::{Brep, Mesh, Surface};
use glam::{DQuat, DVec3};
use kernel::{Result, Shape};
use memchr::memmem;

use super::midsurface::CENTRE_LINE;

const SIDES: u32 = 6;

/// On each curved edge.
const STEPS: u32 = 48;

/// Only a result that was read with its labels has any.
pub fn has_centre_lines(brep: &Brep) -> bool {
    brep.is_step() && memmem::find(&brep.0, format!("('{CENTRE_LINE}").as_bytes()).is_some()
}

/// Adds an open rod for each edge that bounds no face.
pub fn add_rods(mesh: &mut Mesh, shape: &Shape, radius: f64) -> Result<()> {
    for edge in shape.free_edges()? {
        let points = edge.edge_points(STEPS)?;
        let along = |at: usize| {
            (points[(at + 1).min(points.len() - 1)] - points[at.saturating_sub(1)])
                .normalize_or(DVec3::Z)
        };
        let (mut rings, mut side) = (Vec::new(), DVec3::ZERO);
        for (at, &point) in points.iter().enumerate() {
            side = side
                .reject_from_normalized(along(at))
                .normalize_or(along(at).any_orthonormal_vector());
            let turn = |corner: u32| {
                DQuat::from_axis_angle(along(at), TAU * f64::from(corner) / f64::from(SIDES))
            };
            rings.extend((0..SIDES).map(|corner| point + turn(corner) * side * radius));
        }
        let quads = (0..(rings.len() as u32).saturating_sub(SIDES)).flat_map(|corner| {
            let next = corner - corner % SIDES + (corner + 1) % SIDES;
            [
                [corner, next, next + SIDES],
                [corner, next + SIDES, corner + SIDES],
            ]
        });
        mesh.add_patch(rings, quads, Surface::Free, None);
    }
    Ok(())
}
