use std::f64::consts::PI;

use super::*;
use envelope::alpha_sim::Splits;
use geometry::Plane;

fn with(recipe: &Recipe, feature_size: f64, choices: Choices) -> Envelope {
    wrap(&shape(recipe), feature_size, choices, false)
}

/// A 100 × 60 × 5 plate with a large, a middling and a small block on it.
fn board() -> Recipe {
    Recipe::Unite(vec![
        block([0.0; 3], [100.0, 60.0, 5.0]),
        block([10.0, 10.0, 5.0], [40.0, 50.0, 45.0]),
        block([55.0, 12.0, 5.0], [70.0, 26.0, 20.0]),
        block([80.0, 40.0, 5.0], [88.0, 48.0, 12.0]),
    ])
}

#[test]
fn a_face_budget_gives_up_the_least_useful_detail_first() {
    assert_is(
        &envelope(&board(), 2.0),
        21,
        30_000.0 + 48_000.0 + 3150.0 + 448.0,
    );
    let mut last_volume = 0.0;
    for most in [18, 12, 6] {
        let result = with(
            &board(),
            2.0,
            Choices {
                max_faces: Some(most),
                ..Choices::default()
            },
        );
        assert!(
            result.part.faces <= most as u64 && result.meshed.volume >= last_volume,
            "{} faces",
            result.part.faces
        );
        assert_eq!(
            covers(&result, [80.0, 30.0, 40.0]),
            most == 6,
            "the space above the small blocks, with {most} faces"
        );
        last_volume = result.meshed.volume;
    }
}

#[test]
fn a_larger_feature_size_gives_a_plainer_result() {
    let faces = [1.0, 6.0, 40.0].map(|size| envelope(&board(), size).part.faces);
    assert!(
        faces[0] >= faces[1] && faces[1] >= faces[2] && faces[0] > faces[2],
        "{faces:?}"
    );
}

#[test]
fn a_clearance_moves_planes_and_cylinders_out_by_just_that_much() {
    let clear = || Choices {
        clearance: 1.0,
        ..Choices::default()
    };
    assert_is(
        &with(&block([0.0; 3], [60.0, 40.0, 20.0]), 2.0, clear()),
        6,
        62.0 * 42.0 * 22.0,
    );
    let tube = with(
        &turned(&[[0.0, 10.0], [50.0, 10.0], [50.0, 15.0], [0.0, 15.0]]),
        2.0,
        clear(),
    );
    assert_is(&tube, 4, PI * (256.0 - 81.0) * 52.0);
    assert_eq!(
        cylinder_radii(&with(&geared_motor(), 2.5, clear())),
        [4.0, 17.0]
    );
}

#[test]
fn only_the_given_views_are_used() {
    let along_z = Choices {
        views: Some(vec![DVec3::Z]),
        splits: Splits::Given(Vec::new()),
        revolve: false,
        ..Choices::default()
    };
    assert_is(&with(&board(), 2.0, along_z), 6, 100.0 * 60.0 * 45.0);
}

#[test]
fn an_auxiliary_plane_shows_a_slanted_bore() {
    let bored = less(
        block([-30.0; 3], [30.0; 3]),
        [rod([-40.0, -20.0, 0.0], [40.0, 20.0, 0.0], 8.0)],
    );
    let views = vec![
        DVec3::X,
        DVec3::Y,
        DVec3::Z,
        DVec3::new(2.0, 1.0, 0.0).normalize(),
    ];
    let result = with(
        &bored,
        2.0,
        Choices {
            views: Some(views),
            splits: Splits::Given(Vec::new()),
            ..Choices::default()
        },
    );
    assert_eq!(cylinder_radii(&result), [8.0]);
    assert!(!covers(&result, [20.0, 10.0, 0.0]));
}

#[test]
fn given_splits_are_made_even_on_a_slant() {
    let square = Plane::through(DVec3::Z * 5.0, DVec3::Z);
    let slanted = Plane::through(DVec3::X * 47.0, DVec3::new(1.0, 0.1, 0.0).normalize());
    for planes in [vec![square], vec![square, slanted]] {
        let result = with(
            &board(),
            2.0,
            Choices {
                splits: Splits::Given(planes),
                ..Choices::default()
            },
        );
        assert!(
            result.why.is_none()
                && !covers(&result, [62.0, 20.0, 25.0])
                && !covers(&result, [25.0, 5.0, 10.0])
        );
    }
}
