//! Gaps that can be worked out on paper, against meshes that the kernel has no part in.

use std::f64::consts::TAU;

use glam::{DAffine3, DQuat, DVec3, dvec3};
use proptest::prelude::*;

use super::*;
use geometry::model::{Mesh, Surface};
use testing::{cuboid_mesh, meshed, seeded, vectors};

fn route(points: &[[f64; 3]], radius: f64, gap: f64) -> Route {
    Route {
        name: "W1".into(),
        points: points.to_vec(),
        radius,
        gap,
    }
}

fn against(model: &Meshed, route: Route) -> Clearance {
    check(model, &[route]).unwrap().remove(0)
}

fn cube() -> Meshed {
    meshed(
        cuboid_mesh(DVec3::ZERO, DVec3::splat(10.0)),
        &[DAffine3::IDENTITY],
    )
}

#[test]
fn a_gap_is_measured_from_the_cables_skin_to_a_face_an_edge_or_a_corner() {
    let over_a_face = against(
        &cube(),
        route(&[[5.0, 5.0, 40.0], [5.0, 5.0, 20.0]], 3.0, 7.0),
    );
    assert_eq!((over_a_face.clear, over_a_face.gap), (true, 7.0));
    assert_eq!(
        (over_a_face.at, over_a_face.nearest),
        ([5.0, 5.0, 20.0], [5.0, 5.0, 10.0])
    );
    let past_an_edge = against(
        &cube(),
        route(&[[13.0, -50.0, 14.0], [13.0, 50.0, 14.0]], 1.0, 5.0),
    );
    assert_eq!((past_an_edge.clear, past_an_edge.gap), (false, 4.0));
    let off_a_corner = against(
        &cube(),
        route(&[[12.0, 13.0, 16.0], [20.0, 20.0, 20.0]], 0.0, 0.0),
    );
    assert_eq!((off_a_corner.gap, off_a_corner.nearest), (7.0, [10.0; 3]));
}

#[test]
fn a_cable_wholly_inside_a_solid_collides_in_every_segment() {
    let inside = [[4.0, 5.0, 5.0], [5.0, 5.0, 5.0], [5.0, 6.0, 5.0]];
    for radius in [0.0, 1.0] {
        let found = against(&cube(), route(&inside, radius, 0.0));
        assert_eq!((found.clear, found.gap), (false, -radius));
        assert_eq!(found.violations.len(), 2);
    }
}

#[test]
fn only_the_segments_that_come_too_close_are_violations() {
    let heights = [
        [-30.0, 30.0],
        [-9.0, 30.0],
        [5.0, 12.0],
        [19.0, 30.0],
        [40.0, 30.0],
    ];
    let found = against(&cube(), route(&heights.map(|[x, z]| [x, 5.0, z]), 1.0, 2.0));
    let violations: Vec<_> = (found.violations.iter())
        .map(|each| (each.segment, each.gap, each.at))
        .collect();
    assert_eq!(
        violations,
        [1, 2].map(|segment| (segment, 1.0, [5.0, 5.0, 12.0]))
    );
}

#[test]
fn the_nearest_instance_is_named() {
    let places = [0.0, 100.0, 200.0].map(|x| DAffine3::from_translation(DVec3::X * x));
    let model = meshed(cuboid_mesh(DVec3::ZERO, DVec3::splat(10.0)), &places);
    let found = against(
        &model,
        route(&[[0.0, 5.0, 90.0], [105.0, 5.0, 19.0]], 0.0, 0.0),
    );
    assert_eq!(
        (found.component.as_str(), found.gap),
        ("model/part[2]", 9.0)
    );
}

/// A tube of radius 10 along z, with only five flat sides.
fn coarse_tube() -> Meshed {
    let corner = |index: u32| {
        let (sine, cosine) = (f64::from(index / 2) * TAU / 5.0).sin_cos();
        dvec3(10.0 * cosine, 10.0 * sine, f64::from(index % 2) * 30.0)
    };
    let sides = (0..5)
        .flat_map(|side| [[0, 2, 3], [0, 3, 1]].map(|each| each.map(|at| (2 * side + at) % 10)));
    let surface = Surface::Cylinder {
        origin: DVec3::ZERO,
        axis: DVec3::Z,
        radius: 10.0,
    };
    let mut mesh = Mesh::default();
    mesh.add_patch((0..10).map(corner), sides, surface, None);
    meshed(mesh, &[DAffine3::IDENTITY])
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn a_cylinder_is_exact_however_coarse_its_mesh(angle in 0.0..TAU, distance in 0.0..40f64) {
        let [x, y] = [f64::cos(angle), f64::sin(angle)].map(|share| share * distance);
        let found = against(&coarse_tube(), route(&[[x, y, 5.0], [x, y, 25.0]], 0.0, 0.0));
        prop_assert!((found.gap - (distance - 10.0).abs()).abs() <= 1e-3, "{found:?}");
    }

    #[test]
    fn a_turned_box_gives_the_least_distance_along_the_segment(from in vectors(-40.0..40.0), to in vectors(-40.0..40.0), turn in vectors(-3.0..3.0)) {
        let half = dvec3(12.0, 7.0, 3.0);
        let place = DAffine3::from_rotation_translation(DQuat::from_scaled_axis(turn), dvec3(3e4, -20.0, 5.0));
        let ends = [from, to].map(|end| place.transform_point3(end).to_array());
        let found = against(&meshed(cuboid_mesh(-half, half), &[place]), route(&ends, 0.0, 0.0));
        // The distance to a convex body is convex along a line, so a ternary search finds its least.
        let distance = |share: f64| (from.lerp(to, share).abs() - half).max(DVec3::ZERO).length();
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..80 {
            let third = (high - low) / 3.0;
            if distance(low + third) < distance(high - third) { high -= third } else { low += third }
        }
        prop_assert!((found.gap - distance(low)).abs() <= 1e-3, "{found:?}, not {}", distance(low));
    }
}

#[test]
fn deviation_finds_a_pocket_in_the_middle_of_a_flat_face() {
    let lid = meshed(
        cuboid_mesh(DVec3::ZERO, dvec3(30.0, 10.0, 10.0)),
        &[DAffine3::IDENTITY],
    );
    let posts = [0.0, 20.0].map(|x| DAffine3::from_translation(DVec3::X * x));
    let posts = meshed(cuboid_mesh(DVec3::ZERO, DVec3::splat(10.0)), &posts);
    let surface = deviation(&lid, &posts).remove(0);
    for (point, found) in surface.points.iter().zip(&surface.distances) {
        assert!(
            (found - (5.0 - (point.x - 15.0).abs()).max(0.0)).abs() < 1e-9,
            "{point}: {found}"
        );
    }
    assert!(surface.distances.contains(&5.0));
}

#[test]
fn deviation_is_measured_once_for_instances_in_like_surroundings() {
    let shifted = |x: f64| DAffine3::from_translation(DVec3::X * x);
    let places = Vec::from_iter((0..50).map(|at| shifted(100.0 * f64::from(at))));
    let envelopes = meshed(cuboid_mesh(DVec3::ZERO, dvec3(30.0, 10.0, 10.0)), &places);
    // A post fills the near end of each. One more stands 2 mm beyond the far end of the last.
    let posts = [&places[..], &[shifted(4932.0)]].concat();
    let posts = meshed(cuboid_mesh(DVec3::ZERO, DVec3::splat(10.0)), &posts);

    let surfaces = deviation(&envelopes, &posts);

    let distinct =
        std::collections::BTreeSet::from_iter(surfaces.iter().map(std::sync::Arc::as_ptr));
    assert!(distinct.len() <= 3, "{}", distinct.len());
    for (at, surface) in surfaces.iter().enumerate() {
        for (point, found) in surface.points.iter().zip(&surface.distances) {
            let beyond = if at == 49 { 32.0 - point.x } else { f64::MAX };
            assert!(
                (found - (point.x - 10.0).clamp(0.0, beyond)).abs() < 1e-9,
                "{at}: {point}"
            );
        }
    }
}

#[test]
fn faulty_routes_are_refused_by_name() {
    let cases = [
        ("", "write them as"),
        (r#"{"routes": []}"#, "`routes` is empty"),
        (
            r#"{"routes": [{"points": [[0, 0, 0]]}]}"#,
            "\"route 1\" needs at least two",
        ),
        (
            r#"{"routes": [{"points": [[0, 0], [1, 1]]}]}"#,
            "routes[0].points[0]",
        ),
        (
            r#"{"routes": [{"points": [[0, 0, 0], [1e30, 0, 0]]}]}"#,
            "1,000 km",
        ),
        (
            r#"{"routes": [{"name": "W", "points": [[0, 0, 0], [1, 0, 0]], "gap": -1}]}"#,
            "\"W\" needs a `radius`",
        ),
        (
            r#"{"routes": [{"points": [], "raduis": 1}]}"#,
            "unknown field `raduis`",
        ),
    ];
    for (json, expected) in cases {
        let error = Routes::from_json(json.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    let with_a_mark = "\u{feff}{\"routes\": [{\"points\": [[0, 0, 0], [0, 0, 0]]}]}";
    assert!(Routes::from_json(with_a_mark.as_bytes()).is_ok());
}
