use glam::{DAffine3, DVec2, DVec3, dvec2};
use proptest::prelude::*;

use super::{box_bounds, plane_points, seeded, vectors};
use alphasim_geometry::model::Bounds;
use alphasim_geometry::{Circle, flat, hull_2d, hull_points, placed_hull_points, scatter};

#[test]
fn the_hull_of_a_grid_is_its_four_corners() {
    let grid = (0..32).map(|index| dvec2(f64::from(index % 4), f64::from(index / 4 % 4)));
    assert_eq!(
        hull_2d(grid.collect()),
        [(0.0, 0.0), (3.0, 0.0), (3.0, 3.0), (0.0, 3.0)].map(DVec2::from)
    );
}

#[test]
fn the_circle_through_a_right_triangle_has_its_hypotenuse_as_diameter() {
    let circle = Circle::through(dvec2(1.0, 1.0), dvec2(7.0, 1.0), dvec2(1.0, 9.0));
    assert_eq!(
        circle,
        Some(Circle {
            centre: dvec2(4.0, 5.0),
            radius: 5.0
        })
    );
    assert_eq!(
        Circle::through(DVec2::ZERO, DVec2::ONE, DVec2::splat(3.0)),
        None
    );
}

#[test]
fn points_that_span_no_volume_keep_their_extent() {
    let square = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::X + DVec3::Y];
    for points in [&square[..1], &square[..2], &square[..]] {
        let hull = hull_points(points);
        assert!(
            points
                .iter()
                .all(|point| hull.iter().any(|corner| corner.distance(*point) < 1e-9))
        );
    }
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn every_point_is_left_of_every_edge_of_its_hull(points in plane_points(3..60)) {
        let hull = hull_2d(points.clone());
        prop_assert!(hull.len() >= 3 && hull.iter().all(|corner| points.contains(corner)));
        for (a, b) in flat::edges(&hull) {
            prop_assert!(points.iter().all(|point| (b - a).perp_dot(point - a) > -1e-9));
        }
    }

    #[test]
    fn the_enclosing_circle_is_the_smallest_of_all_candidates(points in plane_points(2..10)) {
        let mut least = f64::INFINITY;
        for (&a, &b) in points.iter().flat_map(|a| points.iter().map(move |b| (a, b))) {
            let centres = points.iter().filter_map(|&c| Some(Circle::through(a, b, c)?.centre));
            for centre in centres.chain([a.midpoint(b)]) {
                least = least.min(points.iter().map(|point| point.distance(centre)).fold(0.0, f64::max));
            }
        }
        prop_assert!((Circle::enclosing(&points).radius - least).abs() < 1e-6);
    }

    #[test]
    fn the_hull_of_a_filled_box_is_its_corners(size in vectors(1.0..100.0)) {
        let bounds = box_bounds(size);
        let hull = hull_points(&scatter(bounds, 200).into_iter().chain(bounds.corners()).collect::<Vec<_>>());
        prop_assert_eq!(hull.len(), 8);
        prop_assert!(bounds.corners().all(|corner| hull.iter().any(|found| found.distance(corner) < 1e-9)));
    }
}

#[test]
fn many_copies_give_few_points_with_the_same_hull() {
    let cube = Bounds::around([DVec3::ZERO, DVec3::ONE]);
    let on_grid = |at: u32| DVec3::new((at % 300).into(), (at / 300).into(), 0.0);
    let mut places =
        Vec::from_iter((0..90_000).map(|at| (0, DAffine3::from_translation(on_grid(at)))));
    // One in the middle is turned over, and so hangs below.
    places[45_150].1 *= DAffine3::from_rotation_x(std::f64::consts::PI);

    let points = placed_hull_points(&[Vec::from_iter(cube.corners())], &places);

    assert!(points.len() < 10_000, "{}", points.len());
    for corner in [
        [0.0; 3],
        [300.0, 0.0, 1.0],
        [300.0, 300.0, 0.0],
        [0.0, 300.0, 1.0],
        [150.0, 150.0, -1.0],
    ] {
        assert!(
            points
                .iter()
                .any(|point| point.distance(corner.into()) < 1e-6),
            "{corner:?}"
        );
    }
}
