//! Drafted walls, slanted arms and bent pipes, designed without the original's own solid.

use std::f64::consts::PI;

use geometry::model::{Curve, Loop, Segment, Unit};
use proptest::prelude::*;
use testing::seeded;

use super::*;
use crate::tasks::mesh_part::mesh_step;
use crate::tasks::write_step::as_step;

/// The designed envelope of a part that is read from STEP, as a user's is.
fn designed(recipe: &Recipe, choices: Choices) -> Envelope {
    let mut task = task(&shape(recipe), 2.0, choices, false);
    let text = as_step(&shape(recipe), &[], Unit::Mm, false).unwrap().file;
    let meshed = mesh_step(&text, Some(task.scene.deflection()), 0.0).unwrap();
    task.scene = Scene::from_iter([(&meshed.into(), &text, DAffine3::IDENTITY)]);
    let envelope = task.run().unwrap();
    assert!(envelope.verdict.is_proven());
    envelope
}

fn surfaces(envelope: &Envelope) -> [usize; 4] {
    let count = |is_it: fn(&Surface) -> bool| {
        envelope
            .meshed
            .mesh
            .patches
            .iter()
            .filter(|patch| is_it(&patch.surface))
            .count()
    };
    [
        count(|surface| matches!(surface, Surface::Plane { .. })),
        count(|surface| matches!(surface, Surface::Cylinder { .. })),
        count(|surface| matches!(surface, Surface::Sphere { .. })),
        count(|surface| matches!(surface, Surface::Torus { .. })),
    ]
}

fn ball(centre: DVec3, radius: f64) -> Recipe {
    let half_disc = Loop(vec![
        Segment {
            start: DVec2::X * radius,
            curve: Curve::Arc {
                centre: DVec2::ZERO,
                radius,
            },
        },
        Segment {
            start: DVec2::NEG_X * radius,
            curve: Curve::Line,
        },
    ]);
    Recipe::Revolve {
        frame: DAffine3::from_translation(centre),
        sketch: Sketch {
            loops: vec![half_disc],
        },
    }
}

/// Along x, round a quarter circle of radius 30, and 60 mm along y. It starts at z = 0, and is then tilted.
fn elbow(radius: f64, beyond: f64) -> Recipe {
    let ring = Recipe::Revolve {
        frame: DAffine3::from_cols(DVec3::Z, DVec3::NEG_X, DVec3::NEG_Y, DVec3::Y * 30.0),
        sketch: Sketch::disc(DVec2::Y * 30.0, radius),
    };
    Recipe::Unite(vec![
        rod([-60.0 - beyond, 0.0, 0.0], [0.0; 3], radius),
        Recipe::Intersect(vec![ring, block([0.0, -20.0, -20.0], [50.0, 30.0, 20.0])]),
        rod([30.0, 30.0, 0.0], [30.0, 90.0 + beyond, 0.0], radius),
    ])
}

fn flanged(pipe: Recipe) -> Recipe {
    Recipe::Unite(vec![
        pipe,
        rod([-65.0, 0.0, 0.0], [-60.0, 0.0, 0.0], 20.0),
        rod([30.0, 90.0, 0.0], [30.0, 95.0, 0.0], 20.0),
    ])
}

const ELBOW: f64 = 120.0 + 15.0 * PI;

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn drafted_walls_stay_the_planes_that_they_are(along in 3.0..14.0, across in 3.0..12.0) {
        let ends = [[40.0, 25.0, 0.0], [40.0 - along, 25.0 - across, 30.0]];
        assert_is(&envelope(&less(frustum(ends), pinholes()), 2.0), 6, frustum_volume(ends));
    }

    #[test]
    fn a_slanted_arm_is_a_cylinder(tilt in 0.3..0.7, turn in 0.3..1.2) {
        let along = DQuat::from_rotation_z(turn) * DQuat::from_rotation_y(tilt) * DVec3::Z;
        let root = DVec3::Z * 10.0;
        let part = Recipe::Unite(vec![
            block([-30.0, -25.0, 0.0], [30.0, 25.0, 20.0]),
            Recipe::cylinder(root, root + along * 70.0, 5.0),
        ]);
        // A slanted cut through a cylinder leaves it the length of its axis.
        assert_is(&envelope(&less(part, pinholes()), 2.0), 8, 60_000.0 + PI * 25.0 * (70.0 - 10.0 / along.z));
    }
}

#[test]
fn a_ball_on_a_slanted_arm_is_a_sphere_and_a_cylinder() {
    let tip = DVec3::new(30.0, 20.0, 70.0);
    let part = Recipe::Unite(vec![
        block([-30.0, -25.0, 0.0], [30.0, 25.0, 20.0]),
        Recipe::cylinder(DVec3::Z * 10.0, tip, 5.0),
        ball(tip, 14.0),
    ]);
    let result = wrap(
        &shape(&less(part, pinholes())),
        2.0,
        Choices::default(),
        true,
    );
    assert_eq!(surfaces(&result), [6, 1, 1, 0]);
}

#[test]
fn a_slanted_port_keeps_its_wall_and_its_bore() {
    let (from, along) = (DVec3::Z * 30.0, DVec3::new(2.0, 1.0, 6.0).normalize());
    let body = Recipe::Unite(vec![
        block([-40.0, -35.0, 0.0], [40.0, 35.0, 40.0]),
        Recipe::cylinder(from, from + along * 50.0, 12.0),
    ]);
    let result = envelope(
        &less(
            body,
            [Recipe::cylinder(
                from - along * 60.0,
                from + along * 60.0,
                8.0,
            )],
        ),
        2.0,
    );
    assert_eq!(cylinder_radii(&result), [8.0, 12.0]);
    assert_is(
        &result,
        9,
        224_000.0 + PI * 144.0 * (50.0 - 10.0 / along.z) - PI * 64.0 * (50.0 + 30.0 / along.z),
    );
}

#[test]
fn a_flanged_pipe_is_swept_along_its_centre_line() {
    let bolt_holes = [-15.0, 15.0].map(|z| rod([-70.0, 0.0, z], [-55.0, 0.0, z], 1.0));
    let result = designed(
        &less(flanged(elbow(8.0, 0.0)), bolt_holes).moved(askew()),
        Choices::default(),
    );
    assert_eq!(surfaces(&result), [4, 4, 0, 1]);
    assert_is(&result, 9, PI * (64.0 * ELBOW + 2.0 * 400.0 * 5.0));
}

#[test]
fn a_wide_bore_stays_open_through_a_bend() {
    let result = designed(
        &less(flanged(elbow(10.0, 0.0)), [elbow(7.0, 6.0)]),
        Choices::default(),
    );
    assert_is(&result, 12, PI * (51.0 * ELBOW + 2.0 * 351.0 * 5.0));
}

#[test]
fn a_clearance_thickens_a_pipe_by_just_that_much() {
    let choices = Choices {
        clearance: 1.5,
        ..Choices::default()
    };
    assert_is(
        &designed(&elbow(8.0, 0.0), choices),
        5,
        PI * 9.5 * 9.5 * (ELBOW + 3.0),
    );
}
