use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DVec2, DVec3, dvec2, dvec3};
use proptest::prelude::*;

use super::{motions, seeded};
use alphasim_geometry::model::{Meridian, Surface};

/// About z: a plane, a cylinder, a cone, a sphere and a torus.
fn upright() -> [Surface; 5] {
    let (origin, normal) = (DVec3::ZERO, DVec3::Z);
    let line = |radius, slope| Surface::round(origin, normal, Meridian::Line { radius, slope });
    let circle = |major, minor| Surface::round(origin, normal, Meridian::Circle { major, minor });
    let plane = Surface::Plane { origin, normal };
    [
        plane,
        line(5.0, 0.0),
        line(4.0, 0.75),
        circle(0.0, 5.0),
        circle(9.0, 2.0),
    ]
}

#[test]
fn heights_are_those_of_right_triangles() {
    // 12-5-13 from the sphere's centre, 3-4-5 along the cone, and 3 by 5 from the torus's core.
    let heights = [5.0, 7.0, (12.0 - 7.75) * 0.8, 8.0, 34f64.sqrt() - 2.0];
    for (surface, height) in upright().into_iter().zip(heights) {
        let found = surface.project(dvec3(0.0, 12.0, 5.0)).unwrap();
        assert!((found.height - height).abs() < 1e-12, "{surface:?}");
    }
}

#[test]
fn u_turns_from_x_to_y() {
    let [.., torus] = upright();
    let [top, ..] = torus.at(DVec2::splat(FRAC_PI_2), &DMat3::IDENTITY).unwrap();
    assert!(top.abs_diff_eq(dvec3(0.0, 9.0, 2.0), 1e-12));
}

#[test]
fn a_surface_that_is_not_analytic_gives_no_point() {
    let (origin, axis) = (DVec3::ZERO, DVec3::Z);
    for surface in [Surface::Revolved { origin, axis }, Surface::Free] {
        assert!(surface.project(DVec3::ONE).is_none());
        assert!(surface.locate(DVec3::ONE, &DMat3::IDENTITY).is_none());
        assert!(surface.at(DVec2::ONE, &DMat3::IDENTITY).is_none());
    }
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn a_point_raised_along_the_normal_falls_back(u in -3.0..3.0, v in -1.5..1.5, height in -1.0..1.0f64, motion in motions()) {
        let (uv, axes) = (dvec2(u, v), motion.matrix3);
        for surface in upright().map(|surface| surface.moved(motion)) {
            let [point, du, dv] = surface.at(uv, &axes).unwrap();
            let step = |by: DVec2| (surface.at(uv + by * 1e-6, &axes).unwrap()[0] - point) / 1e-6;
            prop_assert!(step(DVec2::X).abs_diff_eq(du, 1e-4) && step(DVec2::Y).abs_diff_eq(dv, 1e-4));
            let normal = du.cross(dv).normalize();
            let raised = point + normal * height;
            let found = surface.project(raised).unwrap();
            prop_assert!(found.point.abs_diff_eq(point, 1e-9) && found.normal.abs_diff_eq(normal, 1e-9), "{surface:?}");
            prop_assert!((found.height - height).abs() < 1e-9);
            prop_assert!(surface.locate(raised, &axes).unwrap().abs_diff_eq(uv, 1e-9));
        }
    }
}
