//! Modelled threads, whose flanks are free-form and wind round their core many times.

use std::f64::consts::{PI, TAU};

use super::*;

/// A core of radius 3, and a tooth that winds round it four times in 8 mm.
#[test]
fn a_threaded_rod_becomes_its_core() {
    let (half_angle, tip) = (PI / 6.0, 3.8);
    let [x, y] = (DVec2::from_angle(half_angle) * 3.0).to_array();
    let section = with_arc(polygon(&[[x, -y], [tip, 0.0], [x, y]]), 2, [0.0, 0.0], 3.0);
    let sketch = Sketch {
        loops: vec![section],
    };
    let specimen = Specimen::from(Shape::twisted(&sketch, 8.0, 4.0 * TAU).unwrap(), false);

    // The kite from the axis to the tip, less the core's sector.
    let tooth = tip * y - 9.0 * half_angle;
    specimen.assert_has(&[(Kind::Thread, tooth * 8.0)]);
    let dimensions = specimen.found.features[0].dimensions;
    assert!((dimensions.diameter.unwrap() - 2.0 * tip).abs() < 1e-3);
    assert!((dimensions.length.unwrap() - 8.0).abs() < 1e-3);
    specimen.assert_base(3, PI * 9.0 * 8.0);
}

#[test]
fn a_stack_of_equal_grooves_is_one_thread() {
    let grooves = (1..=6).rev().flat_map(|ring| {
        let middle = 2.0 * f64::from(ring);
        [[middle + 0.5, 5.0], [middle, 4.0], [middle - 0.5, 5.0]]
    });
    let outline: Vec<[f64; 2]> = [[0.0, 0.0], [30.0, 0.0], [30.0, 5.0]]
        .into_iter()
        .chain(grooves)
        .chain([[0.0, 5.0]])
        .collect();
    let specimen = Specimen::of(&turned(0.0, 0.0, polygon(&outline)));
    // By Pappus: a triangle of 0.5 mm², whose centroid lies a third of its depth down.
    specimen.assert_has(&[(Kind::Thread, -6.0 * 0.5 * TAU * (5.0 - 1.0 / 3.0))]);
    specimen.assert_base(3, PI * 25.0 * 30.0);
}
