//! Makes any mesh the boundary of a volume, so that what follows needs no special cases.
//!
//! A solid is welded, its cracks and lost faces are bridged, and it is turned right side out. A
//! loose face is given a thickness.

use std::hash::Hash;

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::model::{Mesh, Patch, Surface};

/// Points closer than this share of the thickness are one.
const WELD: f64 = 1e-5;

/// In the result every edge is run through as often one way as the other, and every patch has a solid.
pub fn closed(mesh: &Mesh, thickness: f64) -> Mesh {
    let mut result = Mesh::default();
    let bodies = mesh
        .patches
        .chunk_by(|a, b| a.solid.is_some() && a.solid == b.solid);
    for (number, patches) in (0..).zip(bodies) {
        let mut body = welded(mesh, patches, WELD * thickness, number);
        match patches[0].solid {
            Some(_) => mend(&mut body, number),
            None => body = thickened(&body, thickness, number),
        }
        let offset = result.points.len() as u32;
        let first = result.triangles.len();
        result.points.extend(body.points);
        result.triangles.extend(
            body.triangles
                .iter()
                .map(|each| each.map(|corner| corner + offset)),
        );
        let shifted = |patch: Patch| Patch {
            triangles: patch.triangles.start + first..patch.triangles.end + first,
            ..patch
        };
        result.patches.extend(body.patches.into_iter().map(shifted));
    }
    result
}

fn welded(mesh: &Mesh, patches: &[Patch], grain: f64, solid: u32) -> Mesh {
    let (mut body, mut numbers) = (Mesh::default(), FxHashMap::default());
    for patch in patches {
        let mut triangles = Vec::with_capacity(patch.triangles.len());
        for &triangle in mesh.triangles_of(patch) {
            let [a, b, c] = mesh.corners(triangle).map(|point| {
                *numbers
                    .entry((point / grain).round().to_array().map(|value| value as i64))
                    .or_insert_with(|| {
                        body.points.push(point);
                        body.points.len() as u32 - 1
                    })
            });
            if a != b && b != c && c != a {
                triangles.push([a, b, c]);
            }
        }
        add_face(&mut body, triangles, patch.surface, solid);
    }
    body
}

/// Adds a face over points that the mesh already has.
fn add_face(
    mesh: &mut Mesh,
    triangles: impl IntoIterator<Item = [u32; 3]>,
    surface: Surface,
    solid: u32,
) {
    let first = mesh.triangles.len();
    mesh.triangles.extend(triangles);
    mesh.patches.push(Patch {
        triangles: first..mesh.triangles.len(),
        surface,
        solid: Some(solid),
    });
}

fn mend(body: &mut Mesh, solid: u32) {
    for rim in rims(&body.triangles) {
        let mut lid = Vec::new();
        zip(&body.points, rim, &mut lid);
        add_face(body, lid, Surface::Free, solid);
    }
    let origin = body.points.first().copied().unwrap_or_default();
    let signed = |&triangle: &[u32; 3]| {
        body.area_vector(triangle)
            .dot(body.points[triangle[0] as usize] - origin)
    };
    if body.triangles.iter().map(signed).sum::<f64>() < 0.0 {
        body.triangles
            .iter_mut()
            .for_each(|triangle| triangle.swap(1, 2));
        body.patches
            .iter_mut()
            .for_each(|patch| patch.surface = reversed(patch.surface));
    }
}

/// Closes a rim by cutting off its corner with the shortest chord, again and again. That zips up
/// a crack along its length, where a fan would span the whole face beside it.
fn zip(points: &[DVec3], mut rim: Vec<u32>, lid: &mut Vec<[u32; 3]>) {
    while rim.len() >= 3 {
        let around = |at: usize| {
            [
                rim[(at + 1) % rim.len()],
                rim[at],
                rim[(at + rim.len() - 1) % rim.len()],
            ]
        };
        let chord = |at: usize| {
            points[around(at)[0] as usize].distance_squared(points[around(at)[2] as usize])
        };
        let Some(corner) = (0..rim.len()).min_by(|&a, &b| chord(a).total_cmp(&chord(b))) else {
            return;
        };
        lid.push(around(corner));
        rim.remove(corner);
    }
}

fn reversed(surface: Surface) -> Surface {
    match surface {
        Surface::Plane { origin, normal } => Surface::Plane {
            origin,
            normal: -normal,
        },
        other => other,
    }
}

fn thickened(sheet: &Mesh, thickness: f64, solid: u32) -> Mesh {
    let mut normals = vec![DVec3::ZERO; sheet.points.len()];
    for &triangle in &sheet.triangles {
        for corner in triangle {
            normals[corner as usize] += sheet.area_vector(triangle);
        }
    }
    let mut slab = Mesh::default();
    for side in [0.5, -0.5] {
        let moved = sheet.points.iter().zip(&normals);
        slab.points.extend(
            moved.map(|(point, normal)| point + normal.normalize_or_zero() * side * thickness),
        );
    }
    let back = sheet.points.len() as u32;
    let shifted = |surface: Surface| match surface {
        Surface::Plane { origin, normal } => Surface::Plane {
            origin: origin + normal * thickness / 2.0,
            normal,
        },
        // An axis still holds, though the radius no longer does.
        other => other
            .axis()
            .map_or(Surface::Free, |(origin, axis)| Surface::Revolved {
                origin,
                axis,
            }),
    };
    let surface = sheet.patches[0].surface;
    add_face(
        &mut slab,
        sheet.triangles.iter().copied(),
        shifted(surface),
        solid,
    );
    let turned = sheet
        .triangles
        .iter()
        .map(|&[a, b, c]| [a + back, c + back, b + back]);
    add_face(&mut slab, turned, shifted(reversed(surface)), solid);
    let edges = open_edges(&sheet.triangles).into_iter();
    add_face(
        &mut slab,
        edges.flat_map(|[a, b]| [[b, a, a + back], [b, a + back, b + back]]),
        Surface::Free,
        solid,
    );
    slab
}

fn rims(triangles: &[[u32; 3]]) -> Vec<Vec<u32>> {
    loops_of(
        triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]),
    )
}

fn open_edges(triangles: &[[u32; 3]]) -> Vec<[u32; 2]> {
    let edges_of = |rim: &Vec<u32>| {
        (0..rim.len())
            .map(|at| [rim[at], rim[(at + 1) % rim.len()]])
            .collect::<Vec<_>>()
    };
    rims(triangles).iter().flat_map(edges_of).collect()
}

/// Cancels directed edges against their opposites, and chains what is left into loops.
pub fn loops_of<P: Copy + Hash + Ord>(edges: impl IntoIterator<Item = [P; 2]>) -> Vec<Vec<P>> {
    let mut balance: FxHashMap<[P; 2], i32> = FxHashMap::default();
    for [a, b] in edges.into_iter().filter(|[a, b]| a != b) {
        *balance.entry([a.min(b), a.max(b)]).or_default() += if a < b { 1 } else { -1 };
    }
    let mut left: Vec<[P; 2]> = Vec::new();
    for ([a, b], count) in balance {
        left.extend(std::iter::repeat_n(
            if count > 0 { [a, b] } else { [b, a] },
            count.unsigned_abs() as usize,
        ));
    }
    left.sort_unstable();
    let (mut used, mut loops) = (vec![false; left.len()], Vec::new());
    for first in 0..left.len() {
        let (mut chain, mut next) = (Vec::new(), Some(first).filter(|&edge| !used[edge]));
        while let Some(edge) = next {
            used[edge] = true;
            let [from, to] = left[edge];
            chain.push(from);
            let onward = left.partition_point(|other| other[0] < to)..left.len();
            next = onward
                .take_while(|&other| left[other][0] == to)
                .find(|&other| !used[other])
                .filter(|_| to != chain[0]);
        }
        if chain.len() >= 3 {
            loops.push(chain);
        }
    }
    loops
}
