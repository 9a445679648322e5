use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec2, DVec3, dvec2};
use proptest::prelude::*;

use super::solid;
use crate::Shape;
use geometry::model::{Recipe, Sketch, Surface};
use geometry::{closed, surface_points};
use testing::{enclosed_volume, motions, seeded};

#[test]
fn each_patch_knows_its_solid() {
    let cube = solid(&Recipe::cuboid(DVec3::ZERO, DVec3::ONE));
    let other = cube
        .moved(DAffine3::from_translation(DVec3::splat(3.0)))
        .unwrap();
    let sheet = other
        .moved(DAffine3::from_translation(DVec3::splat(3.0)))
        .unwrap()
        .faces()
        .unwrap()
        .remove(0);
    let (mesh, area) = Shape::compound(&[cube, sheet, other])
        .unwrap()
        .mesh(0.1)
        .unwrap();
    let solids: Vec<_> = mesh.patches.iter().map(|patch| patch.solid).collect();
    assert_eq!(solids, [&[Some(0); 6][..], &[Some(1); 6], &[None]].concat());
    assert!((area - 13.0).abs() < 1e-9);
}

#[test]
fn a_torus_is_meshed_within_twice_the_deflection() {
    let torus = solid(&Recipe::Revolve {
        frame: DAffine3::IDENTITY,
        sketch: Sketch::disc(dvec2(0.0, 30.0), 10.0),
    });
    let (mesh, area) = torus.mesh(0.05).unwrap();
    assert!((area / (TAU * 30.0 * TAU * 10.0) - 1.0).abs() < 1e-6);
    for (point, _) in surface_points(&mesh, 2000) {
        let from_core = dvec2(point.x, point.y.hypot(point.z) - 30.0).length();
        assert!((from_core - 10.0).abs() <= 0.1, "{from_core}");
    }
}

#[test]
fn a_patch_knows_its_torus() {
    let arc = [dvec2(0.0, 40.0), dvec2(10.0, 30.0), dvec2(0.0, 20.0)].map(|at| at.extend(0.0));
    let arc = Shape::curve_through(&arc).unwrap();
    let face = arc.turned(DVec3::ZERO, DVec3::X, PI).unwrap();
    let torus = face.mesh(0.5).unwrap().0.patches[0].surface;
    let nearest = torus.project(DVec3::Y * 5.0).unwrap().point;
    assert!(nearest.abs_diff_eq(DVec3::Y * 20.0, 1e-9), "{torus:?}");
}

#[test]
fn a_cone_is_meshed_up_to_its_apex() {
    let sketch = Sketch::polygon([DVec2::ZERO, dvec2(40.0, 0.0), dvec2(0.0, 30.0)]);
    let (mesh, _) = solid(&Recipe::Revolve {
        frame: DAffine3::IDENTITY,
        sketch,
    })
    .mesh(0.02)
    .unwrap();
    let (volume, area) = (PI * 900.0 * 40.0 / 3.0, PI * 30.0 * 80.0);
    assert!((volume - 0.02 * area..volume).contains(&enclosed_volume(&mesh)));
    assert!((mesh.bounds().max.x - 40.0).abs() < 1e-9);
    // The altitude of a right triangle with sides of 30, 40 and 50.
    let cone = mesh.patches.iter().find(|patch| !patch.surface.is_plane());
    let base = cone.unwrap().surface.project(DVec3::ZERO).unwrap();
    assert!((base.height + 24.0).abs() < 1e-9);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_cylinders_mesh_faces_outwards_and_names_its_surfaces(radius in 1.0..80.0f64, height in 1.0..80.0f64, motion in motions()) {
        const DEFLECTION: f64 = 0.02;
        let shape = solid(&Recipe::cylinder(DVec3::ZERO, DVec3::Z * height, radius).moved(motion));
        let mesh = shape.mesh(DEFLECTION).unwrap().0.moved(motion.inverse());
        let volume = |radius: f64| PI * radius * radius * height;
        prop_assert!((volume(radius - DEFLECTION)..volume(radius)).contains(&enclosed_volume(&closed(&mesh, 0.1))));
        prop_assert!(enclosed_volume(&mesh) > 0.0);
        for patch in &mesh.patches {
            prop_assert!(match patch.surface {
                Surface::Plane { origin, normal } => normal.abs_diff_eq(DVec3::Z * (origin.z - height / 2.0).signum(), 1e-9),
                Surface::Cylinder { axis, radius: found, .. } => axis.truncate().length() < 1e-9 && (found - radius).abs() < 1e-9,
                _ => false,
            }, "{:?}", patch.surface);
        }
    }
}
