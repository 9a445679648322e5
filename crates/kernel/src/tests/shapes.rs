use std::sync::Arc;

use glam::DVec3;
use proptest::prelude::*;
use serde_bytes::ByteBuf;

use super::{assert_measures, solid};
use crate::Shape;
use geometry::model::{Bounds, Brep, Recipe};
use testing::{motions, seeded, vectors};

fn cube(from: f64, to: f64) -> Recipe {
    Recipe::cuboid(DVec3::splat(from), DVec3::splat(to))
}

#[test]
fn a_closed_cavity_is_filled() {
    let hollow = solid(&Recipe::Subtract(vec![cube(0.0, 4.0), cube(1.0, 3.0)]));
    assert_measures(&hollow, 12, 56.0);
    assert_measures(&hollow.filled_solids().unwrap()[0], 6, 64.0);
}

#[test]
fn loose_faces_count_as_area_but_not_as_volume() {
    let sheet = solid(&cube(5.0, 8.0)).faces().unwrap().remove(0);
    let both = Shape::compound(&[solid(&cube(0.0, 2.0)), sheet]).unwrap();
    assert_measures(&both, 7, 8.0);
    assert_eq!(both.loose_faces().unwrap().len(), 1);
    assert!((both.area().unwrap() - 33.0).abs() < 1e-9);
}

#[test]
fn bytes_that_are_no_shape_are_an_error() {
    assert!(Shape::from_brep(&Brep(Arc::new(ByteBuf::from("not a shape")))).is_err());
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_moved_shape_travels_as_bytes_and_stays_in_its_place(size in vectors(1.0..100.0), motion in motions()) {
        let part = solid(&Recipe::cuboid(DVec3::ZERO, size)).moved(motion).unwrap().to_part().unwrap();
        let shape = Shape::from_brep(&part.brep).unwrap();
        assert_measures(&shape, 6, size.element_product());
        prop_assert_eq!((part.faces, part.solids), (6, 1));
        let corners = Bounds::around([DVec3::ZERO, size]).corners();
        let expected = Bounds::around(corners.map(|corner| motion.transform_point3(corner)));
        for found in [part.bounds, shape.outer_bounds().unwrap()] {
            prop_assert!(found.min.abs_diff_eq(expected.min, 1e-5) && found.max.abs_diff_eq(expected.max, 1e-5));
        }
    }
}
