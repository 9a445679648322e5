use glam::{DVec3, dvec3};
use proptest::prelude::*;

use super::{box_bounds, box_mesh, motions, seeded, vectors};
use alphasim_geometry::model::{Bounds, Mesh, Surface};
use alphasim_geometry::{MeshIndex, Ray};

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_nearest_point_of_a_box_is_the_point_clamped_to_it(size in vectors(1.0..100.0), point in vectors(-200.0..200.0), motion in motions()) {
        prop_assume!(!box_bounds(size).contains(point));
        let (mesh, foot) = (box_mesh(size).moved(motion), point.clamp(DVec3::ZERO, size));
        let (index, moved) = (MeshIndex::new(&mesh), motion.transform_point3(point));
        let hit = index.nearest(moved).unwrap();
        prop_assert!(hit.point.distance(motion.transform_point3(foot)) < 1e-9);
        prop_assert!(mesh.patches[hit.patch].triangles.contains(&hit.triangle));
        // The faces come axis by axis, the lower one first.
        let axis = hit.patch / 2;
        prop_assert_eq!(foot[axis], [0.0, size[axis]][hit.patch % 2]);
        let within = |share: f64| index.nearest_within(moved, share * point.distance(foot)).is_some();
        prop_assert_eq!([within(0.99), within(1.01)], [false, true]);
    }

    #[test]
    fn a_ray_leaves_a_box_by_the_side_that_it_reaches_first(size in vectors(1.0..100.0), towards in vectors(-1.0..1.0)) {
        let towards = towards.normalize();
        let reaches = size / 2.0 / towards.abs();
        let axis = reaches.min_position();
        let hit = MeshIndex::new(&box_mesh(size)).cast(size / 2.0, towards).unwrap();
        prop_assert!((hit.distance - reaches[axis]).abs() < 1e-9);
        prop_assert!(hit.normal.distance(DVec3::AXES[axis] * towards[axis].signum()) < 1e-12);
    }

    #[test]
    fn overlaps_are_those_that_trying_every_triangle_finds(places in prop::collection::vec(motions(), 1..20), corners in [vectors(-500.0..500.0), vectors(-500.0..500.0)]) {
        let (mut mesh, bounds) = (Mesh::default(), Bounds::around(corners));
        for place in places {
            mesh.append(&box_mesh(DVec3::splat(200.0)), place);
        }
        let mut found: Vec<u32> = MeshIndex::new(&mesh).overlapping(bounds).map(|each| each.number).collect();
        found.sort_unstable();
        let overlaps = |number: &u32| Bounds::around(mesh.corners(mesh.triangles[*number as usize])).overlaps(&bounds);
        prop_assert_eq!(found, Vec::from_iter((0..mesh.triangles.len() as u32).filter(overlaps)));
    }
}

#[test]
fn a_ray_in_the_side_of_a_box_meets_its_edge() {
    let index = MeshIndex::new(&box_mesh(DVec3::splat(8.0)));
    for (y, zero) in [(0.0, 0.0), (0.0, -0.0), (8.0, 0.0), (8.0, -0.0)] {
        let (from, towards) = (dvec3(-3.0, y, 4.0), dvec3(1.0, zero, zero));
        let cast = |limit| Some(index.cast_within(Ray { from, towards }, limit)?.0);
        assert_eq!([cast(2.0), cast(4.0)], [None, Some(3.0)]);
    }
}

#[test]
fn triangles_keep_their_numbers_where_others_are_left_out() {
    let mut mesh = Mesh::default();
    mesh.add_patch(DVec3::AXES, [[0, 1, 1], [0, 1, 2]], Surface::Free, None);
    mesh.add_patch(DVec3::AXES, [[0, 1, 2]], Surface::Free, None);
    let numbers =
        |index: MeshIndex| Vec::from_iter(index.triangles().iter().map(|each| each.number));
    assert_eq!(numbers(MeshIndex::of_all(&mesh, 0.0)), [0, 1, 2]);
    assert_eq!(numbers(MeshIndex::new(&mesh)), [1, 2]);
    assert_eq!(numbers(MeshIndex::of_patches(&mesh, |at| at == 1)), [2]);
    let none = MeshIndex::of_patches(&mesh, |_| false);
    assert!(none.nearest(DVec3::ZERO).is_none() && none.bounds().is_empty());
}
