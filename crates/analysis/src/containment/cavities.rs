//! A result that holds the boundary of a solid holds all of it, unless it has a cavity there.

use std::collections::BTreeMap;

use geometry::model::{Bounds, Mesh};
use geometry::{MeshIndex, Sets, Solid};
use glam::DVec3;

use super::budget::Budget;
use super::container::Container;
use super::triangles::{self, Corners};

/// A point is stepped off its wall by so much, in millimetres.
const STEP: f64 = 1e-6;

/// Points in every space that the result may enclose: in the voids of its solids, and with
/// `between_solids` beside each line where two of them meet. None if that is too much work.
pub fn points_in_cavities(container: &Container, between_solids: bool) -> Option<Vec<DVec3>> {
    let mut rims: Vec<(Corners, DVec3)> = (walls_of_voids(container).into_iter())
        .map(|at| (container.walls[at].lifted, container.walls[at].normal))
        .collect();
    for wall in container.walls.iter().filter(|_| between_solids) {
        let beside = container.tree.overlapping(Bounds::around(wall.lifted));
        let knives: Vec<Corners> = beside
            .map(|at| &container.walls[at])
            .filter(|other| other.solid != wall.solid)
            .filter(|other| {
                !triangles::are_apart(
                    &wall.lifted,
                    &other.lifted,
                    [wall.normal, other.normal],
                    0.0,
                )
            })
            .map(|other| other.lifted)
            .collect();
        if !knives.is_empty() {
            let pieces = triangles::cut(wall.lifted, &knives, Budget::MOST_PIECES)?;
            rims.extend(pieces.into_iter().map(|piece| (piece, wall.normal)));
        }
    }
    if rims.is_empty() {
        return Some(Vec::new());
    }
    let index = MeshIndex::new(&container.lifted);
    let across = |&(corners, normal): &(Corners, DVec3)| {
        let from = triangles::centre(corners) + normal * STEP;
        // A ray that meets nothing starts in the open.
        Some(from.midpoint(index.cast(from, normal.try_normalize()?)?.point))
    };
    let points: Vec<DVec3> = rims.iter().filter_map(across).collect();
    let sides = points.iter().zip(container.windings(&points));
    Some(
        sides
            .filter(|(_, winding)| *winding <= 0)
            .map(|(point, _)| *point)
            .collect(),
    )
}

/// The walls of the shells that have their material outside.
fn walls_of_voids(container: &Container) -> Vec<usize> {
    let mesh = &container.lifted;
    let mut shells = Sets::new(mesh.points.len());
    for &[a, b, c] in &mesh.triangles {
        shells.join(a as usize, b as usize);
        shells.join(a as usize, c as usize);
    }
    let shell_of: Vec<usize> = mesh
        .triangles
        .iter()
        .map(|each| shells.find(each[0] as usize))
        .collect();
    let mut volumes: BTreeMap<usize, f64> = BTreeMap::new();
    for (&triangle, &shell) in mesh.triangles.iter().zip(&shell_of) {
        let arm = mesh.corners(triangle)[0] - mesh.points[shell];
        *volumes.entry(shell).or_default() += mesh.area_vector(triangle).dot(arm);
    }
    (0..shell_of.len())
        .filter(|&at| volumes[&shell_of[at]] < 0.0)
        .collect()
}

/// Those of the points that lie in the solids of a mesh, deeper than its `error`.
pub fn in_material(mesh: &Mesh, error: f64, points: &[DVec3]) -> Vec<DVec3> {
    let bounds = mesh.bounds();
    let points: Vec<DVec3> = points
        .iter()
        .copied()
        .filter(|&point| bounds.contains(point))
        .collect();
    if points.is_empty() {
        return points;
    }
    let closed = geometry::closed(mesh, error);
    let solid = Solid::new(&closed);
    let sides = points.iter().zip(solid.inside(&points));
    sides
        .filter(|&(&point, is_inside)| is_inside && solid.distance(point) > error)
        .map(|(point, _)| *point)
        .collect()
}
