//! Evenly spread points that are the same on every run.

use std::f64::consts::PI;

use glam::DVec3;

use crate::model::{Bounds, Mesh};

/// Inverse powers of the root of x⁴ = x + 1: the steps of Roberts's R3 low-discrepancy sequence.
const STEPS: DVec3 = DVec3::new(
    0.819_172_513_396_164_5,
    0.671_043_606_703_789_3,
    0.549_700_477_901_970_3,
);

fn unit_point(index: usize) -> DVec3 {
    (STEPS * index as f64 + 0.5).fract()
}

/// Points in a box. Unlike a lattice's, no two share a coordinate, so thin layers get their share.
pub fn scatter(bounds: Bounds, count: usize) -> Vec<DVec3> {
    (1..=count)
        .map(|index| bounds.min + unit_point(index) * bounds.size())
        .collect()
}

/// About `count` points on a mesh, spread by area, each with its triangle.
pub fn surface_points(mesh: &Mesh, count: usize) -> Vec<(DVec3, [u32; 3])> {
    points_on(mesh, &mesh.triangles, count)
}

/// The same, on some of its triangles.
pub fn points_on(mesh: &Mesh, triangles: &[[u32; 3]], count: usize) -> Vec<(DVec3, [u32; 3])> {
    let density = count as f64 / mesh.area_of(triangles).max(f64::MIN_POSITIVE);
    let (mut points, mut due) = (Vec::with_capacity(count + 1), 0.5);
    for &triangle in triangles {
        due += mesh.area_vector(triangle).length() * density;
        let [a, b, c] = mesh.corners(triangle);
        while ((points.len() + 1) as f64) <= due {
            let unit = unit_point(points.len());
            let (u, v) = if unit.x + unit.y > 1.0 {
                (1.0 - unit.x, 1.0 - unit.y)
            } else {
                (unit.x, unit.y)
            };
            points.push((a + u * (b - a) + v * (c - a), triangle));
        }
    }
    points
}

/// Unit vectors on a Fibonacci spiral.
pub fn sphere_directions(count: usize) -> impl Iterator<Item = DVec3> + Clone {
    (0..count).map(move |index| {
        let z = 1.0 - (2 * index + 1) as f64 / count as f64;
        let (sin, cos) = (PI * (3.0 - 5f64.sqrt()) * (index as f64 + 0.3)).sin_cos();
        let ring = (1.0 - z * z).sqrt();
        DVec3::new(ring * cos, ring * sin, z)
    })
}
