use std::f64::consts::PI;

use super::*;

#[test]
fn a_screwdriver_slot_leaves_no_bore_behind() {
    let screw = turned(&[[0.0, 0.0], [20.0, 0.0], [20.0, 3.0], [3.0, 3.0], [0.0, 6.0]]);
    let slotted = shape(&less(screw, [block([-1.0, -0.8, -7.0], [1.6, 0.8, 7.0])]));
    let only_revolve = Choices {
        extrude: false,
        loft: false,
        splits: envelope::alpha_sim::Splits::Given(Vec::new()),
        ..Choices::default()
    };
    assert_is(
        &wrap(&slotted, 0.5, only_revolve, false),
        4,
        PI * (9.0 * 17.0 + 36.0 + 18.0 + 9.0),
    );
}

#[test]
fn a_thin_lid_follows_the_chamfers_of_its_walls() {
    let octagon = |half: f64, cut: f64| {
        [
            [-half + cut, -half],
            [half - cut, -half],
            [half, -half + cut],
            [half, half - cut],
            [half - cut, half],
            [-half + cut, half],
            [-half, half - cut],
            [-half, -half + cut],
        ]
    };
    let cover = less(
        prism(&octagon(50.0, 8.0), 0.0, 30.0),
        [prism(&octagon(47.0, 7.0), -1.0, 29.0)],
    );
    let result = envelope(&cover, 2.5);
    assert!(!covers(&result, [49.0, 49.0, 29.5]) && !covers(&result, [0.0, 0.0, 15.0]));
}

#[test]
fn two_small_pins_side_by_side_are_not_lost() {
    let pins = [
        rod([20.0, 20.0, 5.0], [20.0, 20.0, 25.0], 0.6),
        rod([22.5, 21.0, 5.0], [22.5, 21.0, 25.0], 0.6),
    ];
    let result = envelope(
        &Recipe::Unite(
            [block([0.0; 3], [60.0, 40.0, 5.0])]
                .into_iter()
                .chain(pins)
                .collect(),
        ),
        3.0,
    );
    assert!(result.why.is_none() && !covers(&result, [50.0, 30.0, 20.0]));
}

/// With a stand-off that spans the gap between two teeth.
fn allowing_teeth(gear: &Recipe) -> Envelope {
    let choices = Choices {
        max_standoff: Some(15.0),
        ..Choices::default()
    };
    wrap(&shape(gear), 1.0, choices, false)
}

#[test]
fn a_gear_becomes_its_tip_circle_even_if_a_cable_would_fit_between_its_teeth() {
    let corner = |step: u32| {
        (DVec2::from_angle(PI * f64::from(step) / 24.0) * if step % 4 < 2 { 30.0 } else { 22.0 })
            .into()
    };
    let gear = prism(&(0..48).map(corner).collect::<Vec<_>>(), 0.0, 15.0);
    assert!(envelope(&gear, 1.0).stays_near());
    let result = allowing_teeth(&gear);
    assert_eq!(result.part.faces, 3);
    assert!((cylinder_radii(&result)[0] - 30.0).abs() < 0.05);
}

#[test]
fn a_gear_that_shows_no_teeth_along_its_axis_becomes_a_cylinder_too() {
    let staggered = |layer: u32| {
        let corner = |step: u32| {
            let radius = if step % 4 < 2 { 30.0 } else { 19.0 };
            (DVec2::from_angle(PI * (f64::from(step) + 0.9 * f64::from(layer)) / 16.0) * radius)
                .into()
        };
        let from = 12.0 * f64::from(layer);
        prism(&Vec::from_iter((0..32).map(corner)), from, from + 12.0)
    };
    let hub = rod([0.0, 0.0, -15.0], [0.0; 3], 30.5);
    let gear = Recipe::Unite((0..3).map(staggered).chain([hub]).collect());
    let result = allowing_teeth(&gear);
    assert!(result.part.faces <= 5, "{} faces", result.part.faces);
    assert!(result.meshed.volume < 1.001 * PI * 30.5 * 30.5 * 51.0);
}

#[test]
fn a_hair_thin_step_between_neighbours_is_levelled() {
    let stack = Recipe::Unite(vec![
        block([0.0; 3], [60.0, 40.0, 20.0]),
        block([0.02, 10.0, 20.0], [20.0, 30.0, 50.0]),
    ]);
    // The upper block's side moves out into the lower one's.
    assert_is(&envelope(&stack, 2.0), 10, 48_000.0 + 20.0 * 20.0 * 30.0);
}

#[test]
fn a_solid_that_lacks_a_face_is_enveloped_as_if_it_had_it() {
    let mut mesh = shape(&block([0.0; 3], [10.0, 20.0, 30.0]))
        .mesh(0.01)
        .unwrap()
        .0;
    let lost = mesh.patches.pop().unwrap();
    mesh.triangles.truncate(lost.triangles.start);
    let body = geometry::closed(&mesh, 0.1);
    assert_eq!(
        geometry::inside(
            &body,
            &[DVec3::new(5.1, 9.0, 14.0), DVec3::new(5.1, 9.0, 31.0)]
        ),
        [true, false]
    );
}

/// Half a ball about x, of radius 50.
fn dome() -> Recipe {
    let mut profile = Sketch::polygon([DVec2::ZERO, DVec2::X * 50.0, DVec2::Y * 50.0]);
    profile.loops[0].0[1].curve = geometry::model::Curve::Arc {
        centre: DVec2::ZERO,
        radius: 50.0,
    };
    Recipe::Revolve {
        frame: DAffine3::IDENTITY,
        sketch: profile,
    }
}

#[test]
fn a_dome_is_round_up_to_its_pole() {
    let volume = 2.0 / 3.0 * std::f64::consts::PI * 50f64.powi(3);
    assert_is(&envelope(&dome(), 3.0), 2, volume);
}

#[test]
fn a_slotted_dome_stays_round() {
    let slotted = less(dome(), [block([20.0, -10.0, -60.0], [60.0, 10.0, 60.0])]);
    let volume = shape(&slotted).volume().unwrap();
    assert_is(&envelope(&slotted, 3.0), 5, volume);
}
