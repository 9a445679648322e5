//! Verdicts that need no true faces.

use std::sync::Arc;

use geometry::model::{Bounds, Brep, Mesh};
use geometry::{Solid, closed};
use glam::DVec3;

use super::verdict::Verdict;

/// So many points of a part show whether it stands in the open.
const SOME: usize = 256;

pub(super) fn some_points(
    mesh: &Mesh,
    with_sheets: bool,
    count: usize,
) -> impl Iterator<Item = DVec3> {
    let patches = mesh
        .patches
        .iter()
        .filter(move |patch| with_sheets || patch.solid.is_some());
    let triangles = patches.flat_map(|patch| mesh.triangles_of(patch));
    triangles
        .step_by(1 + mesh.triangles.len() / count)
        .enumerate()
        .map(|(at, each)| mesh.corners(*each)[at % 3])
}

/// A part that is in the result with the very geometry that it came with contains itself.
pub fn prove_unchanged(original: &Brep, result: &Brep, tolerance: f64) -> Verdict {
    match Arc::ptr_eq(&original.0, &result.0) || original.0 == result.0 {
        true => Verdict::proven(tolerance),
        false => Verdict::unknown(
            tolerance,
            "the part was changed, and not held against its original",
            None,
        ),
    }
}

/// For a result that is the box `result`, and an original within `error` of a mesh that fills `mesh`.
pub fn prove_in_box(mesh: Bounds, error: Option<f64>, result: Bounds, tolerance: f64) -> Verdict {
    let holds = |error: f64| {
        mesh.grown(error)
            .corners()
            .all(|corner| result.grown(tolerance).contains(corner))
    };
    match error.is_some_and(holds) && !mesh.is_empty() {
        true => Verdict::proven(tolerance),
        false => Verdict::unknown(
            tolerance,
            "it got a box around a mesh of unknown error",
            None,
        ),
    }
}

/// For each original that plainly sticks out of `result`, that verdict. The result's mesh is within
/// `error` of its faces.
pub fn refute(
    originals: impl Iterator<Item = Mesh>,
    result: &Mesh,
    error: f64,
    tolerance: f64,
) -> Vec<Option<Verdict>> {
    let points: Vec<Vec<DVec3>> = originals
        .map(|mesh| some_points(&mesh, true, SOME).collect())
        .collect();
    let result = closed(result, tolerance);
    let solid = Solid::new(&result);
    let mut sides = solid.inside(&points.concat()).into_iter();
    let worst = |points: &Vec<DVec3>| {
        let outside = points
            .iter()
            .zip(sides.by_ref())
            .filter(|(_, is_inside)| !is_inside);
        let escapes = outside.map(|(&point, _)| (solid.distance(point) - error, point));
        let (escape, at) = escapes.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (escape > tolerance).then(|| Verdict::escapes(tolerance, escape, at))
    };
    points.iter().map(worst).collect()
}
