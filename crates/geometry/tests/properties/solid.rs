use glam::{DAffine3, DVec3, dvec3};
use proptest::prelude::*;

use super::{box_bounds, box_mesh, motions, seeded, vectors};
use alphasim_geometry::{Solid, inside, scatter};

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_point_is_inside_a_turned_box_where_arithmetic_says_so(size in vectors(1.0..100.0), motion in motions()) {
        let bounds = box_bounds(size);
        let own = scatter(bounds.grown(0.3 * size.min_element()), 400);
        let turned: Vec<DVec3> = own.iter().map(|&point| motion.transform_point3(point)).collect();
        let expected: Vec<bool> = own.iter().map(|&point| bounds.contains(point)).collect();
        prop_assert_eq!(inside(&box_mesh(size).moved(motion), &turned), expected);
    }
}

#[test]
fn lines_along_the_edges_of_triangles_are_counted_once() {
    let diagonal = [-0.5, 0.25, 0.5, 0.75, 1.5].map(DVec3::splat);
    assert_eq!(
        inside(&box_mesh(DVec3::ONE), &diagonal),
        [false, true, true, true, false]
    );
}

#[test]
fn where_two_solids_overlap_is_inside() {
    let mut mesh = box_mesh(DVec3::splat(2.0));
    mesh.append(&mesh.clone(), DAffine3::from_translation(DVec3::ONE));
    assert_eq!(
        inside(&mesh, &[dvec3(1.5, 1.4, 1.3), dvec3(2.5, 0.5, 0.4)]),
        [true, false]
    );
}

#[test]
fn distances_and_rays_reach_the_nearest_face() {
    let mesh = box_mesh(DVec3::splat(10.0));
    let solid = Solid::new(&mesh);
    assert!((solid.distance(dvec3(13.0, 14.0, 5.0)) - 5.0).abs() < 1e-12);
    assert!((solid.distance(dvec3(2.0, 5.0, 6.0)) - 2.0).abs() < 1e-12);
    assert_eq!(solid.cast(dvec3(-3.0, 4.0, 5.0), DVec3::X), Some(3.0));
    assert_eq!(solid.cast(dvec3(-3.0, 4.0, 5.0), DVec3::NEG_X), None);
}
