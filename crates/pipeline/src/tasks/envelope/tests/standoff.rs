//! The second promise: an envelope stays near its original.

use proptest::prelude::*;
use testing::seeded;

use super::*;

/// The farthest of many points on the envelope, by the kernel's mesh of the original.
pub fn sampled_standoff(envelope: &Envelope, original: &Shape) -> f64 {
    let mesh = original.mesh(0.01).unwrap().0;
    let (original, points) = (
        Solid::new(&mesh),
        geometry::surface_points(&envelope.meshed.mesh, 3000),
    );
    let points = points
        .into_iter()
        .map(|(point, _)| point)
        .chain(envelope.meshed.mesh.points.iter().copied());
    points
        .map(|point| original.distance(point))
        .fold(0.0, f64::max)
}

/// A thin, narrow board under a coil. As a disc about the coil it would add next to no volume.
fn coil_on_a_board(length: f64) -> Recipe {
    Recipe::Unite(vec![
        block([-length, -16.0, 0.0], [length, 16.0, 0.3]),
        rod([0.0, 0.0, 0.3], [0.0, 0.0, 40.0], 15.0),
    ])
}

/// A notch of 20 by 20 mm in a thin plate, beside a block that makes faces dear.
fn notched() -> Recipe {
    let plate = less(
        block([0.0; 3], [100.0, 60.0, 0.2]),
        [block([70.0, 40.0, -1.0], [90.0, 61.0, 1.0])],
    );
    Recipe::Unite(vec![plate, block([0.0; 3], [50.0, 60.0, 60.0])])
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn a_thin_board_grows_no_blade(length in 20.0..45.0, feature_size in 1.5..4.0) {
        let original = shape(&coil_on_a_board(length));
        let result = wrap(&original, feature_size, Choices::default(), false);
        let (seen, bound) = (sampled_standoff(&result, &original), result.standoff.unwrap().bound);
        prop_assert!(seen <= bound + 0.01 && bound <= 1.5 * feature_size, "{seen} {bound}");
    }
}

#[test]
fn the_setting_decides_whether_a_notch_closes() {
    let with = |max_standoff| {
        wrap(
            &shape(&notched()),
            10.0,
            Choices {
                max_standoff,
                ..Choices::default()
            },
            false,
        )
    };
    let (loose, tight) = (with(Some(40.0)), with(Some(4.0)));
    assert!(covers(&loose, [80.0, 55.0, 0.1]) && !covers(&tight, [80.0, 55.0, 0.1]));
    assert!(loose.standoff.unwrap().bound >= 10.0 && tight.standoff.unwrap().bound <= 4.0);
}

#[test]
fn a_large_clearance_gets_its_corners_cut() {
    let (original, clearance) = (shape(&block([0.0; 3], [60.0, 40.0, 20.0])), 5.0);
    // Square corners would stand off by 5√3 = 8.66.
    let result = wrap(
        &original,
        2.0,
        Choices {
            clearance,
            ..Choices::default()
        },
        false,
    );
    assert!(result.stays_near() && sampled_standoff(&result, &original) <= 8.0);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let text = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            envelope(
                &Recipe::Unite(vec![
                    notched(),
                    geared_motor().moved(DAffine3::from_rotation_x(0.4)),
                ]),
                3.0,
            )
            .meshed
            .mesh
            .points
            .clone()
        })
    };
    assert_eq!(text(1), text(4));
}
