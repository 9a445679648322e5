use glam::{DVec3, dvec3};

use super::{box_bounds, box_mesh};
use alphasim_geometry::{scatter, sphere_directions, surface_points};

#[test]
fn a_thin_layer_gets_its_share_of_scattered_points() {
    let bounds = box_bounds(dvec3(100.0, 50.0, 10.0));
    let points = scatter(bounds, 10_000);
    assert!(points.iter().all(|&point| bounds.contains(point)));
    let in_a_hundredth = points
        .iter()
        .filter(|point| (3.0..3.1).contains(&point.z))
        .count();
    assert!((90..=110).contains(&in_a_hundredth), "{in_a_hundredth}");
}

#[test]
fn surface_points_are_spread_by_area() {
    let size = dvec3(1.0, 2.0, 3.0);
    let points = surface_points(&box_mesh(size), 2200);
    assert!(
        points
            .iter()
            .all(|(point, _)| box_bounds(size).grown(1e-12).contains(*point))
    );
    let on_face = |axis: usize| {
        points
            .iter()
            .filter(|(point, _)| point[axis] == 0.0)
            .count()
    };
    assert_eq!([0, 1, 2].map(on_face), [600, 300, 200]);
}

#[test]
fn directions_leave_no_wide_gap() {
    let directions: Vec<DVec3> = sphere_directions(200).collect();
    assert!(directions.iter().all(|direction| direction.is_normalized()));
    // Each has a 200th of the sphere, which is a square of a quarter of a radian.
    for probe in scatter(box_bounds(DVec3::ONE), 500) {
        assert!(
            directions
                .iter()
                .any(|direction| direction.angle_between(probe - 0.5) < 0.25)
        );
    }
}
