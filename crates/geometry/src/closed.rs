//! Makes any mesh the boundary of a volume, so that what follows needs no special cases.
//!
//! A solid is welded, its cracks and lost faces are bridged, and it is turned right side out. A
//! loose face is given a thickness.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use glam::{DAffine3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::flat;
use crate::model::{Mesh, Patch, Surface};

/// Points closer than this share of the thickness are one.
const WELD: f64 = 1e-5;

/// In the result every edge is run through as often one way as the other, and every patch has a solid.
pub fn closed(mesh: &Mesh, thickness: f64) -> Mesh {
    let mut bodies = Vec::new();
    let sheet = |patch: &Patch| {
        thickened(
            &welded(mesh, std::slice::from_ref(patch), WELD * thickness),
            thickness,
        )
    };
    for patches in mesh
        .patches
        .chunk_by(|a, b| a.solid.is_some() && a.solid == b.solid)
    {
        if patches[0].solid.is_none() {
            bodies.push(sheet(&patches[0]));
            continue;
        }
        let mut solid = welded(mesh, patches, WELD * thickness);
        let flaps = mend(&mut solid, thickness);
        bodies.push(solid);
        bodies.extend(flaps.into_iter().map(|patch| sheet(&patches[patch])));
    }
    let mut result = Mesh::default();
    bodies
        .iter()
        .for_each(|body| result.append(body, DAffine3::IDENTITY));
    result
}

/// The triangles that close the cracks and holes of a welded mesh.
pub fn lids(mesh: &Mesh) -> Vec<[u32; 3]> {
    let mut lids = Vec::new();
    for rim in rims(&mesh.triangles) {
        zip(&mesh.points, rim, &mut lids);
    }
    lids
}

fn welded(mesh: &Mesh, patches: &[Patch], grain: f64) -> Mesh {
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
        add_face(&mut body, triangles, patch.surface);
    }
    body
}

/// Adds a face over points that the mesh already has.
fn add_face(mesh: &mut Mesh, triangles: impl IntoIterator<Item = [u32; 3]>, surface: Surface) {
    let first = mesh.triangles.len();
    mesh.triangles.extend(triangles);
    mesh.patches.push(Patch {
        triangles: first..mesh.triangles.len(),
        surface,
        solid: Some(0),
    });
}

/// Returns the patches that may enclose nothing, and so need a thickness of their own: those
/// beside a wide hole, and those on an edge that more than two triangles share.
fn mend(body: &mut Mesh, thickness: f64) -> Vec<usize> {
    let faces = body.patches.len();
    let mut uses: FxHashMap<[u32; 2], u32> = FxHashMap::default();
    for edge in body.triangles.iter().flat_map(sides) {
        *uses.entry(edge).or_default() += 1;
    }
    let is_long =
        |&[a, b]: &[u32; 2]| body.points[a as usize].distance(body.points[b as usize]) > thickness;
    let mut faulty: FxHashSet<[u32; 2]> = uses
        .into_iter()
        .filter(|(edge, count)| *count > 1 && is_long(edge))
        .map(|(edge, _)| edge)
        .collect();
    for rim in rims(&body.triangles) {
        let edges: Vec<[u32; 2]> = flat::edges(&rim).map(Into::into).collect();
        let length: f64 = edges
            .iter()
            .map(|&[a, b]| body.points[a as usize].distance(body.points[b as usize]))
            .sum();
        let mut lid = Vec::new();
        zip(&body.points, rim, &mut lid);
        if body.area_of(&lid) > thickness * length {
            faulty.extend(edges);
        }
        add_face(body, lid, Surface::Free);
    }
    let is_flap = |patch: &usize| {
        body.triangles_of(&body.patches[*patch])
            .iter()
            .flat_map(sides)
            .any(|edge| faulty.contains(&edge))
    };
    let flaps = (0..faces)
        .filter(|patch| !faulty.is_empty() && is_flap(patch))
        .collect();
    turn_right_side_out(body);
    flaps
}

fn sides(&[a, b, c]: &[u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

fn turn_right_side_out(body: &mut Mesh) {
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
            .for_each(|patch| patch.surface = patch.surface.reversed());
    }
}

/// Closes a rim by cutting off its corner with the shortest chord, again and again. That zips up
/// a crack along its length, where a fan would span the whole face beside it.
fn zip(points: &[DVec3], rim: Vec<u32>, lid: &mut Vec<[u32; 3]>) {
    let count = rim.len();
    let mut links: Vec<[usize; 2]> = (0..count)
        .map(|at| [(at + count - 1) % count, (at + 1) % count])
        .collect();
    let chord = |at: usize, [before, after]: [usize; 2]| {
        let length = points[rim[before] as usize].distance_squared(points[rim[after] as usize]);
        Reverse((length.to_bits(), at, [before, after]))
    };
    let mut corners: BinaryHeap<_> = (0..count).map(|at| chord(at, links[at])).collect();
    while let Some(Reverse((_, at, [before, after]))) = corners.pop() {
        if links[at] == [before, after] && before != after {
            lid.push([rim[after], rim[at], rim[before]]);
            (links[at], links[before][1], links[after][0]) = ([at, at], after, before);
            corners.extend([before, after].map(|corner| chord(corner, links[corner])));
        }
    }
}

fn thickened(sheet: &Mesh, thickness: f64) -> Mesh {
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
    add_face(&mut slab, sheet.triangles.iter().copied(), shifted(surface));
    let turned = sheet
        .triangles
        .iter()
        .map(|&[a, b, c]| [a + back, c + back, b + back]);
    add_face(&mut slab, turned, shifted(surface.reversed()));
    let edges = open_edges(&sheet.triangles).into_iter();
    add_face(
        &mut slab,
        edges.flat_map(|[a, b]| [[b, a, a + back], [b, a + back, b + back]]),
        Surface::Free,
    );
    slab
}

fn rims(triangles: &[[u32; 3]]) -> Vec<Vec<u32>> {
    loops_of(triangles.iter().flat_map(sides))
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
