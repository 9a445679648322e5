use std::f64::consts::PI;

use super::*;
use crate::midsurface::Beam;

#[track_caller]
fn beam(recipe: &Recipe, curves: usize, length: f64) -> Beam {
    let beam = thinned(recipe).beam.unwrap();
    assert_near(beam.length, length, 1e-4);
    assert_eq!(beam.wire.edges().unwrap().len(), curves);
    beam
}

/// About the x axis.
fn ring(major: f64, minor: f64) -> Recipe {
    Recipe::Revolve {
        frame: DAffine3::IDENTITY,
        sketch: Sketch::disc(dvec2(0.0, major), minor),
    }
}

#[test]
fn a_bent_pipe_is_two_lines_and_an_arc() {
    let pipe = |radius: f64, beyond: f64| {
        Recipe::Unite(vec![
            Recipe::Intersect(vec![
                ring(30.0, radius),
                block([-9.0, 0.0, 0.0], [9.0, 50.0, 50.0]),
            ]),
            rod([0.0, 30.0, 0.0], [0.0, 30.0, -100.0 - beyond], radius),
            rod([0.0, 0.0, 30.0], [0.0, -60.0 - beyond, 30.0], radius),
        ])
    };
    let found = beam(
        &Recipe::Subtract(vec![pipe(5.0, 0.0), pipe(4.0, 1.0)]),
        3,
        160.0 + 15.0 * PI,
    );
    assert_eq!(
        found.section.label(),
        "tube 10.000 x 10.000 mm, wall 1.000 mm, area 28.274 mm2"
    );
    assert_near(
        found.section.second_moments[0],
        PI / 4.0 * (625.0 - 256.0),
        1e-4,
    );
    assert!(
        found
            .ends
            .iter()
            .any(|end| end.abs_diff_eq(dvec3(0.0, 30.0, -100.0), 1e-2))
    );
}

#[test]
fn a_bar_has_its_sides_and_second_moments() {
    let found = beam(
        &block([0.0; 3], [300.0, 20.0, 10.0]).moved(askew()),
        1,
        300.0,
    )
    .section;
    assert_eq!(
        found.label(),
        "rectangle 20.000 x 10.000 mm, area 200.000 mm2"
    );
    assert_near(found.second_moments[0], 10.0 * 8000.0 / 12.0, 1e-6);
    assert_near(found.second_moments[1], 20.0 * 1000.0 / 12.0, 1e-6);
    assert_near(
        DVec3::from(found.across).dot(askew().matrix3.y_axis).abs(),
        1.0,
        1e-6,
    );
}

#[test]
fn a_drilled_box_section_runs_from_end_to_end() {
    let holes = (1..5).map(|at| {
        rod(
            [100.0 * f64::from(at), 20.0, -1.0],
            [100.0 * f64::from(at), 20.0, 21.0],
            4.0,
        )
    });
    let tube = [
        block([0.0; 3], [500.0, 40.0, 20.0]),
        block([-1.0, 2.0, 2.0], [501.0, 38.0, 18.0]),
    ];
    let found = beam(
        &Recipe::Subtract(tube.into_iter().chain(holes).collect()),
        1,
        500.0,
    );
    assert_eq!(
        found.section.label(),
        "rectangular tube 40.000 x 20.000 mm, wall 2.000 mm, area 224.000 mm2"
    );
}

#[test]
fn an_angle_runs_through_its_centroid() {
    let angle = Recipe::Unite(vec![
        block([0.0; 3], [400.0, 30.0, 2.0]),
        block([0.0; 3], [400.0, 2.0, 30.0]),
    ]);
    // (60 × 1 + 56 × 16) / 116
    assert_near(beam(&angle, 1, 400.0).ends[0].y, 956.0 / 116.0, 1e-6);
}

#[test]
fn a_bent_strip_turns_about_its_bend() {
    beam(&extruded(bent_ell(), 3.0), 3, 88.0 + 2.5 * PI);
}

#[test]
fn a_ring_closes() {
    let found = thinned(&ring(40.0, 2.0)).beam.unwrap();
    assert_near(found.length, 80.0 * PI, 1e-4);
    assert!(found.ends[0].abs_diff_eq(found.ends[1], 1e-6));
}

#[test]
fn a_mitred_cable_has_a_corner() {
    let side = |sense: f64| {
        extruded(
            Sketch::polygon(
                [[-200.0, -200.0], [200.0, 200.0], [-200.0, 200.0]]
                    .map(|[x, y]| dvec2(x, y) * sense),
            ),
            20.0,
        )
        .moved(DAffine3::from_translation(DVec3::Z * -10.0))
    };
    let cable = Recipe::Unite(vec![
        Recipe::Intersect(vec![
            rod([-9.0, 0.0, 0.0], [70.0, 0.0, 0.0], 3.0),
            side(-1.0),
        ]),
        Recipe::Intersect(vec![
            rod([0.0, -9.0, 0.0], [0.0, 50.0, 0.0], 3.0),
            side(1.0),
        ]),
    ]);
    beam(&cable, 2, 120.0);
}

#[test]
fn a_free_form_cable_is_followed_step_by_step() {
    // One turn of a steep helix, of radius 5 and pitch 200.
    let cable = Shape::twisted(&Sketch::disc(dvec2(5.0, 0.0), 3.0), 200.0, 2.0 * PI).unwrap();
    let found = abstracted(&cable.solids().unwrap()[0], &USUAL)
        .unwrap()
        .unwrap()
        .beam
        .unwrap();
    assert_near(found.length, 200f64.hypot(10.0 * PI), 5e-3);
}

#[test]
fn a_stub_and_a_stepped_shaft_are_no_beams() {
    let shaft = Recipe::Unite(vec![
        rod([0.0; 3], [200.0, 0.0, 0.0], 5.0),
        rod([0.0; 3], [60.0, 0.0, 0.0], 9.0),
    ]);
    for recipe in [rod([0.0; 3], [50.0, 0.0, 0.0], 5.0), shaft] {
        assert!(abstracted(&solid(&recipe), &USUAL).unwrap().is_none());
    }
}
