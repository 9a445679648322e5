//! The envelopes of meshes are drawn on the faces that they were meshed from.

use std::f64::consts::PI;

use glam::{DAffine3, DQuat, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::files::*;
use crate::tests::support::*;
use geometry::Solid;
use testing::Sampled;

/// The envelope, after a check that it holds every corner and every side's middle.
#[track_caller]
fn wrapped(triangles: &Triangles) -> Outcome {
    let result = Input::holding(binary_stl("", triangles)).simplify(json!({}));
    assert_eq!(
        (result.warnings(), result.report.metrics.contains_original),
        (vec![], Some(true))
    );
    let points = triangles
        .iter()
        .flat_map(|&[a, b, c]| [a, a.midpoint(b), b.midpoint(c)]);
    let (mesh, _) = result.shape("in").mesh(0.002).unwrap();
    let allowance = 3e-4 * mesh.bounds().diagonal();
    assert_eq!(
        Solid::new(&mesh).worst_escape(&points.collect::<Vec<_>>(), 0.0, allowance),
        None
    );
    result
}

fn rod(radius: f64, length: f64, steps: usize) -> Triangles {
    turned(
        &[[0.0, 0.0], [radius, 0.0], [radius, length], [0.0, length]],
        steps,
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_meshed_cylinder_gets_that_cylinder(
        radius in 2.0..30.0, length in 3.0..100.0, steps in 10..200usize,
        turn in prop::array::uniform3(-2.0..2.0f64), shift in prop::array::uniform3(-200.0..200.0f64),
    ) {
        let motion = DAffine3::from_rotation_translation(DQuat::from_scaled_axis(turn.into()), shift.into());
        let result = wrapped(&moved(&rod(radius, length, steps), motion));
        prop_assert_eq!(result.parts(), [("in", 3)]);
        assert_near(result.volume("in"), PI * radius * radius * length, 1e-3);
    }
}

#[test]
fn a_hexagon_stays_one() {
    let result = wrapped(&rod(20.0, 10.0, 6));
    assert_eq!(result.parts(), [("in", 8)]);
    assert_near(result.volume("in"), 1.5 * 3f64.sqrt() * 4000.0, 1e-4);
}

#[test]
fn a_faceted_bore_gets_the_circle_that_its_facets_touch() {
    let result = wrapped(&turned(
        &[[12.0, 0.0], [20.0, 0.0], [20.0, 30.0], [12.0, 30.0]],
        16,
    ));
    let bore = 12.0 * (PI / 16.0).cos();
    assert_eq!(result.parts(), [("in", 4)]);
    assert_near(result.volume("in"), PI * (400.0 - bore * bore) * 30.0, 1e-3);
}

#[test]
fn a_shaft_with_a_cone_is_revolved() {
    let outline = [
        [0.0, 0.0],
        [20.0, 0.0],
        [20.0, 20.0],
        [8.0, 40.0],
        [8.0, 90.0],
        [0.0, 90.0],
    ];
    let result = wrapped(&moved(&turned(&outline, 24), tilt()));
    assert_eq!(result.parts(), [("in", 5)]);
    let cone = 20.0 * (400.0 + 160.0 + 64.0) / 3.0;
    assert_near(result.volume("in"), PI * (8000.0 + cone + 3200.0), 0.01);
}

#[test]
fn a_part_thirty_metres_out_is_as_round_as_one_at_the_origin() {
    let result = wrapped(&shifted(
        &rod(10.0, 40.0, 32),
        [30_000.0, -30_000.0, 30_000.0],
    ));
    assert_eq!(result.parts(), [("in", 3)]);
    assert_near(result.volume("in"), PI * 4000.0, 1e-3);
}

#[test]
fn a_mesh_with_a_hole_in_it_is_still_a_solid() {
    let mut leaky = rod(10.0, 40.0, 32);
    leaky.remove(40);
    let result = wrapped(&leaky);
    assert_eq!(result.holds("in", [[0.0, 0.0, 20.0]]), [true]);
    assert_near(result.volume("in"), PI * 4000.0, 0.03);
}

#[test]
fn a_sheet_gets_a_thin_solid() {
    let corners = [DVec3::ZERO, DVec3::X * 100.0, DVec3::Y * 100.0];
    let result = wrapped(&vec![corners]);
    assert!((1.0..5000.0).contains(&result.volume("in")));
}
