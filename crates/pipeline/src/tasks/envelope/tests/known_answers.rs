use std::f64::consts::{PI, TAU};

use super::*;

#[test]
fn a_box_in_any_orientation_is_the_same_box() {
    let turns = [
        DAffine3::IDENTITY,
        askew(),
        DAffine3::from_rotation_z(0.01),
        askew().inverse(),
    ];
    for turn in turns {
        assert_is(
            &envelope(&block([0.0; 3], [40.0, 25.0, 10.0]).moved(turn), 1.0),
            6,
            10_000.0,
        );
    }
}

#[test]
fn a_cylinder_stays_a_true_cylinder() {
    let result = envelope(&rod([0.0; 3], [0.0, 0.0, 50.0], 8.0).moved(askew()), 1.0);
    assert_is(&result, 3, PI * 64.0 * 50.0);
    assert_eq!(cylinder_radii(&result), [8.0]);
}

#[test]
fn a_tube_stays_a_tube() {
    let result = envelope(
        &turned(&[[0.0, 6.0], [50.0, 6.0], [50.0, 8.0], [0.0, 8.0]]).moved(askew()),
        1.0,
    );
    assert_is(&result, 4, PI * (64.0 - 36.0) * 50.0);
    assert_eq!(cylinder_radii(&result), [6.0, 8.0]);
}

#[test]
fn a_stepped_shaft_keeps_its_steps() {
    let profile = [
        [0.0, 0.0],
        [90.0, 0.0],
        [90.0, 5.0],
        [60.0, 5.0],
        [60.0, 12.0],
        [25.0, 12.0],
        [25.0, 8.0],
        [0.0, 8.0],
    ];
    let result = envelope(&turned(&profile).moved(askew()), 2.0);
    assert_is(&result, 7, PI * (25.0 * 30.0 + 144.0 * 35.0 + 64.0 * 25.0));
    assert_eq!(cylinder_radii(&result), [5.0, 8.0, 12.0]);
}

/// Through the leg along x and the leg along y.
fn rivet_holes() -> impl Iterator<Item = Recipe> {
    let places = [12.0, 24.0, 36.0]
        .into_iter()
        .flat_map(|along| [(along, 10.0), (along, 30.0)]);
    places.flat_map(|(along, z)| {
        [
            rod([along, -1.0, z], [along, 4.0, z], 0.8),
            rod([-1.0, along, z], [4.0, along, z], 0.8),
        ]
    })
}

#[test]
fn an_l_bracket_loses_its_rivet_holes_and_keeps_a_sharp_corner() {
    let section = [
        [0.0, 0.0],
        [60.0, 0.0],
        [60.0, 3.0],
        [3.0, 3.0],
        [3.0, 45.0],
        [0.0, 45.0],
    ];
    for turn in [DAffine3::IDENTITY, askew()] {
        let bracket = less(prism(&section, 0.0, 40.0), rivet_holes()).moved(turn);
        assert_is(
            &envelope(&bracket, 2.0),
            8,
            (60.0 * 3.0 + 42.0 * 3.0) * 40.0,
        );
    }
}

#[test]
fn a_u_bracket_loses_its_rivet_holes() {
    let section = [
        [0.0, 0.0],
        [60.0, 0.0],
        [60.0, 45.0],
        [57.0, 45.0],
        [57.0, 3.0],
        [3.0, 3.0],
        [3.0, 45.0],
        [0.0, 45.0],
    ];
    let bracket = less(prism(&section, 0.0, 40.0), rivet_holes());
    assert_is(
        &envelope(&bracket, 2.0),
        10,
        (60.0 * 3.0 + 2.0 * 42.0 * 3.0) * 40.0,
    );
}

/// The paper's figure 7, whose best area error is 0.015%.
#[test]
fn a_hole_of_the_feature_size_stays_and_a_smaller_one_closes() {
    let holes = [
        rod([10.0, 10.0, -1.0], [10.0, 10.0, 3.0], 1.0),
        rod([22.0, 10.0, -1.0], [22.0, 10.0, 3.0], 2.0),
    ];
    let result = envelope(&less(block([0.0; 3], [30.0, 20.0, 2.0]), holes), 2.0);
    assert_is(&result, 7, (600.0 - PI * 4.0) * 2.0);
    assert_eq!(cylinder_radii(&result), [2.0]);
    assert!(
        result.area_error.share() <= 0.015e-2,
        "{}",
        result.area_error.share()
    );
}

#[test]
fn a_threaded_hex_bolt_is_a_head_and_a_round_shank() {
    let teeth = (0..20).flat_map(|tooth| {
        [
            [30.0 - 1.25 * f64::from(tooth), 3.2],
            [29.375 - 1.25 * f64::from(tooth), 4.0],
        ]
    });
    let profile: Vec<[f64; 2]> = [[0.0, 0.0], [30.0, 0.0]]
        .into_iter()
        .chain(teeth)
        .chain([[5.0, 3.2], [4.4, 4.0], [0.0, 4.0]])
        .collect();
    let hexagon: Vec<[f64; 2]> = (0..6)
        .map(|corner| (DVec2::from_angle(TAU * f64::from(corner) / 6.0) * 7.5).into())
        .collect();
    let head = prism(&hexagon, -5.3, 0.0).moved(DAffine3::from_rotation_y(PI / 2.0));
    let result = envelope(&Recipe::Unite(vec![head, turned(&profile)]), 0.8);
    assert!(
        result.part.faces < 16 && result.why.is_none(),
        "{} faces",
        result.part.faces
    );
    assert_eq!(cylinder_radii(&result), [4.0]);
    assert!(covers(&result, [15.0, 3.9, 0.0]) && !covers(&result, [15.0, 3.0, 3.0]));
}

#[test]
fn a_motor_shaft_is_round_and_the_space_around_it_free() {
    let result = envelope(&geared_motor(), 2.5);
    assert_is(&result, 10, 64_000.0 + PI * (256.0 * 50.0 + 9.0 * 35.0));
    assert_eq!(cylinder_radii(&result), [3.0, 16.0]);
}

fn housing(cavity_top: f64) -> Recipe {
    less(
        block([0.0; 3], [80.0, 60.0, 40.0]),
        [block([8.0; 3], [72.0, 52.0, cavity_top])],
    )
}

#[test]
fn an_open_box_keeps_its_cavity_free() {
    assert_is(
        &envelope(&housing(41.0), 2.0),
        11,
        192_000.0 - 64.0 * 44.0 * 32.0,
    );
}

#[test]
fn a_closed_box_is_filled_even_if_it_has_a_vent() {
    assert_is(&envelope(&housing(32.0), 2.0), 6, 192_000.0);
    assert_is(
        &envelope(
            &less(
                housing(32.0),
                [rod([40.0, 30.0, 30.0], [40.0, 30.0, 41.0], 1.0)],
            ),
            2.0,
        ),
        6,
        192_000.0,
    );
}

#[test]
fn a_tapered_wing_is_one_lofted_skin() {
    let section = |span: f64, chord: f64, sweep: f64| -> Vec<DVec3> {
        let rim = [
            [0.5, 0.1],
            [0.1, 0.1],
            [-0.05, 0.0],
            [0.1, -0.06],
            [0.6, -0.05],
            [1.1, 0.0],
            [0.9, 0.1],
            [0.5, 0.1],
        ];
        rim.iter()
            .map(|[x, y]| DVec3::new(sweep + chord * x, chord * y, span))
            .collect()
    };
    let wing = Recipe::Loft {
        frame: DAffine3::IDENTITY,
        rows: vec![section(0.0, 200.0, 0.0), section(400.0, 90.0, 120.0)],
    };
    let result = envelope(&wing, 10.0);
    assert_eq!((result.part.faces, result.why.as_deref()), (3, None));
    assert!(result.meshed.volume < 1.1 * shape(&wing).volume().unwrap());
}

#[test]
fn a_solid_as_plain_as_its_envelope_is_passed_on_with_its_voids_filled() {
    let cone = turned(&[[0.0, 0.0], [30.0, 0.0], [30.0, 6.0], [0.0, 15.0]]);
    let hollow = less(cone, [block([5.0, -3.0, -3.0], [15.0, 3.0, 3.0])]);
    let result = wrap(&shape(&hollow), 1.0, Choices::default(), true);
    assert_is(&result, 3, PI * 30.0 * (225.0 + 90.0 + 36.0) / 3.0);
}

#[test]
fn a_sheet_gets_a_small_thickness() {
    let faces = shape(&block([0.0; 3], [80.0, 60.0, 1.0])).faces().unwrap();
    let sheet = faces
        .into_iter()
        .find(|face| face.area().unwrap() > 4000.0)
        .unwrap();
    let result = wrap(&sheet, 2.0, Choices::default(), true);
    assert_eq!((result.part.faces, result.part.solids), (6, 1));
    // A twentieth of the feature size.
    assert!((result.meshed.volume / 4800.0 - 0.1).abs() < 1e-3);
}
