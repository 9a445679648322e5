//! Finds holes that are too small for a ball: places with walls on all four sides.

use std::f64::consts::PI;

use geometry::model::{Mesh, Patch};
use geometry::{MeshIndex, Ray, points_on};
use glam::DVec3;

/// Points on each face.
const SAMPLES: usize = 3;
/// Directions across the gap in which the other two walls are looked for.
const TURNS: u32 = 6;
/// Walls face each other if the cosine between their normals is below this.
const OPPOSITE: f64 = -0.9;

/// The middle of a hole or a pocket within one solid, into which no ball of `radius` fits.
/// A slot that is longer than two such balls is no hole.
pub fn small_hole(mesh: &Mesh, radius: f64) -> Option<DVec3> {
    let index = MeshIndex::new(mesh);
    let in_face = |patch: &Patch| {
        let wall = |from: DVec3, towards: DVec3, reach: f64| {
            let (distance, hit) = index.cast_within(Ray { from, towards }, reach)?;
            let is_own = mesh.patches[hit.patch as usize].solid == patch.solid;
            (is_own && hit.normal().dot(towards) < OPPOSITE).then_some(distance)
        };
        let samples = points_on(mesh, mesh.triangles_of(patch), SAMPLES);
        samples.into_iter().find_map(|(point, triangle)| {
            let normal = mesh.area_vector(triangle).try_normalize()?;
            let width = wall(point + normal * 1e-3 * radius, normal, 2.0 * radius)?;
            let (middle, (u, v)) = (point + normal * width / 2.0, normal.any_orthonormal_pair());
            let is_walled = |turn: u32| {
                let (sine, cosine) = (PI * f64::from(turn) / f64::from(TURNS)).sin_cos();
                let across = u * cosine + v * sine;
                [across, -across]
                    .iter()
                    .all(|&way| wall(middle, way, 2.0 * radius).is_some())
            };
            (0..TURNS).any(is_walled).then_some(middle)
        })
    };
    mesh.patches.iter().find_map(in_face)
}

#[cfg(test)]
mod tests {
    use geometry::model::Recipe;
    use glam::dvec3;

    use super::*;

    fn plate_less(tool: Recipe) -> Mesh {
        let plate = Recipe::cuboid(dvec3(-30.0, -20.0, 0.0), dvec3(30.0, 20.0, 5.0));
        let solid = kernel::evaluate(&Recipe::Subtract(vec![plate, tool]), 0.0).unwrap();
        solid.mesh_and_losses(0.01).unwrap().0
    }

    #[test]
    fn a_bore_is_a_small_hole_only_for_a_larger_ball() {
        let drilled = plate_less(Recipe::cylinder(DVec3::NEG_Z, DVec3::Z * 6.0, 2.0));
        assert!(small_hole(&drilled, 2.2).unwrap().truncate().length() < 0.5);
        assert_eq!(small_hole(&drilled, 1.8), None);
    }

    #[test]
    fn a_square_window_is_one_but_a_groove_is_not() {
        let cut = |length: f64| Recipe::cuboid(dvec3(-1.0, -length, 2.0), dvec3(1.0, length, 6.0));
        assert!(small_hole(&plate_less(cut(1.0)), 2.0).is_some());
        assert_eq!(small_hole(&plate_less(cut(25.0)), 2.0), None);
    }
}
