//! Brings coarse round faces as near their surfaces as α-SIM expects, only ever adding material.
//!
//! The corners of a faceted shaft lie on its cylinder, so its chords are divided and pushed out.
//! The chords of a faceted hole cut into it, so it first shrinks to the circle that they touch.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::net::{sides, undirected};
use super::round::Axis;
use geometry::model::{Mesh, Patch, Surface};

/// Each quarters the distance between a chord and its arc.
const MOST_DIVISIONS: usize = 5;
/// A point can stay in a plane by sliding along an axis whose cosine with the normal is at least this.
const STEEP: f64 = 0.3;

/// For points on a plane and on another face, the plane's normals.
type Planes = FxHashMap<u32, Vec<DVec3>>;

pub fn round_off(mesh: &mut Mesh, deflection: f64) {
    let mut witnesses = Vec::new();
    for (patch, axis) in round_patches(mesh) {
        let chords = coarse_chords(mesh, patch, axis, deflection);
        witnesses.extend(chords.flat_map(|[a, b]| {
            let [a, b] = [a, b].map(|corner| mesh.points[corner as usize]);
            [a, a.midpoint(b)]
        }));
    }
    if witnesses.is_empty() {
        return;
    }
    shrink_holes(mesh, deflection);
    for _ in 0..MOST_DIVISIONS {
        divide_chords(mesh, deflection);
    }
    mesh.points.extend(witnesses);
}

fn axis_of(patch: &Patch) -> Option<Axis> {
    let (origin, direction) = patch.surface.axis()?;
    Some(Axis { origin, direction })
}

fn round_patches(mesh: &Mesh) -> impl Iterator<Item = (&Patch, Axis)> {
    (mesh.patches.iter()).filter_map(|patch| Some((patch, axis_of(patch)?)))
}

fn coarse_chords<'a>(
    mesh: &'a Mesh,
    patch: &Patch,
    axis: Axis,
    deflection: f64,
) -> impl Iterator<Item = [u32; 2]> + use<'a> {
    let chords = mesh
        .triangles_of(patch)
        .iter()
        .flat_map(|&each| sides(each));
    chords.filter(move |&chord| bulge(mesh, chord, axis).length() > deflection)
}

/// From a chord's middle to its arc's.
fn bulge(mesh: &Mesh, chord: [u32; 2], axis: Axis) -> DVec3 {
    let [a, b] = chord.map(|corner| axis.spoke(mesh.points[corner as usize]));
    let middle = a.midpoint(b);
    middle.normalize_or_zero() * a.length().midpoint(b.length()) - middle
}

/// The move, made to slide in a plane; none if the plane runs nearly along the axis.
fn within(normal: DVec3, step: DVec3, axis: Axis) -> Option<DVec3> {
    let slope = normal.dot(axis.direction);
    (slope.abs() >= STEEP).then(|| step - axis.direction * normal.dot(step) / slope)
}

fn planes_at_points(mesh: &Mesh) -> Planes {
    let mut planes = Planes::default();
    for patch in &mesh.patches {
        if let Surface::Plane { normal, .. } = patch.surface {
            for &corner in mesh.triangles_of(patch).as_flattened() {
                let known = planes.entry(corner).or_default();
                known.extend((known.last() != Some(&normal)).then_some(normal));
            }
        }
    }
    planes
}

fn shrink_holes(mesh: &mut Mesh, deflection: f64) {
    let (original, planes) = (mesh.clone(), planes_at_points(mesh));
    let mut order: Vec<usize> = (0..mesh.patches.len()).collect();
    // A cylinder has the last word on the ring that it shares with a cone.
    order.sort_by_key(|&index| matches!(mesh.patches[index].surface, Surface::Cylinder { .. }));
    for index in order {
        let patch = &original.patches[index];
        let is_coarse = |&axis: &Axis| {
            coarse_chords(&original, patch, axis, deflection)
                .next()
                .is_some()
        };
        let Some(axis) = axis_of(patch).filter(is_coarse) else {
            continue;
        };
        let (hollow, factor) = hollow_corners(&original, patch, axis, deflection);
        let shrunk = |&corner: &u32| {
            let step = axis.spoke(original.points[corner as usize]) * (factor - 1.0);
            let mut normals = planes.get(&corner).into_iter().flatten();
            normals.try_fold(step, |step, &normal| within(normal, step, axis))
        };
        let surface = &mut mesh.patches[index].surface;
        // The end of a slot cannot shrink away from its sides, and stays the polygon that it is.
        let Some(steps) = hollow.iter().map(shrunk).collect::<Option<Vec<_>>>() else {
            *surface = Surface::Free;
            continue;
        };
        if let (Surface::Cylinder { radius, .. }, false) = (surface, hollow.is_empty()) {
            *radius *= factor;
        }
        for (corner, step) in hollow.into_iter().zip(steps) {
            mesh.points[corner as usize] = original.points[corner as usize] + step;
        }
    }
}

/// The corners at which the patch faces its axis, and the share of their radius that its chords leave.
fn hollow_corners(mesh: &Mesh, patch: &Patch, axis: Axis, tolerance: f64) -> (Vec<u32>, f64) {
    let (mut facing, mut widest) = (FxHashMap::<u32, f64>::default(), 0.0);
    for &triangle in mesh.triangles_of(patch) {
        widest = axis.span(mesh.corners(triangle), tolerance).max(widest);
        for corner in triangle {
            let spoke = axis.spoke(mesh.points[corner as usize]);
            *facing.entry(corner).or_default() += spoke.dot(mesh.area_vector(triangle));
        }
    }
    let hollow = facing.into_iter().filter(|(_, outwards)| *outwards < 0.0);
    (
        hollow.map(|(corner, _)| corner).collect(),
        (widest / 2.0).cos(),
    )
}

fn divide_chords(mesh: &mut Mesh, deflection: f64) {
    let (planes, mut middles, mut points) =
        (planes_at_points(mesh), FxHashMap::default(), Vec::new());
    for (patch, axis) in round_patches(mesh) {
        for chord in coarse_chords(mesh, patch, axis, deflection).map(undirected) {
            let [one, other] = chord.map(|end| planes.get(&end).map_or(&[][..], Vec::as_slice));
            let mut shared = one.iter().filter(|normal| other.contains(normal));
            let step = shared.try_fold(bulge(mesh, chord, axis), |step, &normal| {
                within(normal, step, axis)
            });
            if let Some(step) = step {
                middles.entry(chord).or_insert_with(|| {
                    let [a, b] = chord.map(|end| mesh.points[end as usize]);
                    points.push(a.midpoint(b) + step);
                    (mesh.points.len() + points.len() - 1) as u32
                });
            }
        }
    }
    mesh.points.extend(points);
    let whole = std::mem::take(&mut mesh.triangles);
    for patch in &mut mesh.patches {
        let first = mesh.triangles.len();
        for &triangle in &whole[patch.triangles.clone()] {
            divide(triangle, &middles, &mut mesh.triangles);
        }
        patch.triangles = first..mesh.triangles.len();
    }
}

fn divide([a, b, c]: [u32; 3], middles: &FxHashMap<[u32; 2], u32>, pieces: &mut Vec<[u32; 3]>) {
    for [a, b, c] in [[a, b, c], [b, c, a], [c, a, b]] {
        if let Some(&middle) = middles.get(&undirected([a, b])) {
            divide([a, middle, c], middles, pieces);
            return divide([middle, b, c], middles, pieces);
        }
    }
    pieces.push([a, b, c]);
}
