//! Parts that keep their own faces, with small features filled and skins closed, and those that get lofts.

use std::f64::consts::{PI, TAU};

use super::*;

fn best(shape: &Shape, feature_size: f64) -> Envelope {
    wrap(shape, feature_size, Choices::default(), true)
}

/// One free-form face, through the points that two shares give.
fn sheet(point: impl Fn(f64, f64) -> DVec3) -> Shape {
    let row = |u: u32| {
        (0..=12)
            .map(|v| point(f64::from(u) / 12.0, f64::from(v) / 12.0))
            .collect()
    };
    Shape::face_through(&Vec::from_iter((0..=12).map(row))).unwrap()
}

/// Along x, in two halves, with oval sections that swell in the middle.
fn duct(radius: f64) -> Vec<Shape> {
    let half = |start: f64| {
        sheet(move |u, v| {
            let spoke = DVec2::from_angle(start + PI * v) * radius * (1.0 + 0.3 * (PI * u).sin());
            DVec3::new(200.0 * u, 1.3 * spoke.x, spoke.y)
        })
    };
    vec![half(0.0), half(TAU / 2.0)]
}

#[test]
fn a_drafted_tub_loses_only_its_pinholes() {
    let (outer, inner) = (
        [[35.0, 20.0, 0.0], [45.0, 30.0, 40.0]],
        [[33.0, 18.0, 3.0], [42.25, 27.25, 40.0]],
    );
    let result = best(
        &shape(&less(frustum(outer), pinholes().chain([frustum(inner)]))),
        2.0,
    );
    assert_is(&result, 11, frustum_volume(outer) - frustum_volume(inner));
    assert_eq!(result.small_hole, None);
}

#[test]
fn a_hole_that_a_cable_passes_is_not_filled() {
    let outer = [[35.0, 20.0, 0.0], [45.0, 30.0, 40.0]];
    let tools = [
        frustum([[33.0, 18.0, 3.0], [42.25, 27.25, 40.0]]),
        rod([20.0, 0.0, -1.0], [20.0, 0.0, 4.0], 2.0),
    ];
    assert_eq!(
        cylinder_radii(&best(
            &shape(&less(frustum(outer), pinholes().chain(tools))),
            2.0
        )),
        [2.0]
    );
}

#[test]
fn a_narrow_skin_is_sewn_and_capped() {
    let result = best(&Shape::compound(&duct(4.0)).unwrap(), 4.0);
    // The mean of (1 + 0.3 sin)² over half a turn.
    let volume = PI * 1.3 * 16.0 * 200.0 * (1.0 + 1.2 / PI + 0.045);
    assert_eq!((result.part.faces, result.part.solids), (4, 1));
    assert!(
        (result.meshed.volume / volume - 1.0).abs() < 5e-3,
        "{}",
        result.meshed.volume
    );
}

#[test]
fn a_wide_duct_gets_no_lids_but_two_lofts() {
    let result = best(&Shape::compound(&duct(40.0)).unwrap(), 4.0);
    assert_eq!(
        (result.part.faces, result.part.solids, result.stays_near()),
        (4, 1, true)
    );
    assert!(!covers(&result, [100.0, 0.0, 40.0]) && covers(&result, [100.0, 0.0, 52.0]));
}

#[test]
fn a_doubly_curved_sheet_gets_one_thin_loft() {
    let height = |u: f64, v: f64| 30.0 * (PI * v).sin() * (1.0 - 0.4 * u) + 20.0 * (PI * u).sin();
    let result = best(
        &sheet(|u, v| DVec3::new(200.0 * u, 120.0 * v, height(u, v))),
        4.0,
    );
    assert_eq!((result.part.faces, result.stays_near()), (3, true));
    assert!(!covers(&result, [100.0, 60.0, height(0.5, 0.5) - 6.0]));
}
