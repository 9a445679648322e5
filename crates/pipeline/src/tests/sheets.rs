//! Faces that bound no solid.

use glam::{DVec3, dvec3};

use super::support::*;
use geometry::inside;
use geometry::model::{Recipe, Surface};
use kernel::Shape;

/// The faces of a solid whose surfaces pass a test, as one part.
fn faces_of(recipe: &Recipe, wanted: impl Fn(Surface) -> bool) -> Piece {
    let mut faces = kernel::evaluate(recipe, 0.0).unwrap().faces().unwrap();
    faces.retain(|face| wanted(face.mesh(0.1).unwrap().0.patches[0].surface));
    Piece::of("sheet", &Shape::compound(&faces).unwrap())
}

#[track_caller]
fn assert_is_a_solid_around(result: &Outcome, points: &[DVec3]) {
    assert_eq!(result.warnings(), []);
    assert_eq!(result.report.metrics.contains_original, Some(true));
    assert!(result.volume("sheet") > 0.0);
    assert_eq!(
        inside(&result.mesh("sheet"), points),
        vec![true; points.len()]
    );
}

#[test]
fn one_flat_face_gets_a_small_thickness() {
    let is_top = |surface: Surface| surface.direction().is_some_and(|normal| normal.z > 0.5);
    let input = Input::of(&faces_of(&cuboid([0.0; 3], [80.0, 60.0, 10.0]), is_top));
    for method in ["alpha_sim", "box", "hull"] {
        let result = input.simplify(json!({"method": method}));
        assert_is_a_solid_around(&result, &[dvec3(0.1, 0.1, 10.0), dvec3(79.9, 59.9, 10.0)]);
        assert_eq!(result.parts(), [("sheet", 6)]);
        assert!(result.volume("sheet") < 80.0 * 60.0 * 1.0);
        assert_eq!(result.report.metrics.volume_before, 0.0);
        assert_near(result.report.metrics.surface_area_before, 4800.0, 1e-9);
    }
}

#[test]
fn a_bare_cylinder_gets_a_wall() {
    let tube = faces_of(
        &Recipe::cylinder(DVec3::ZERO, DVec3::Z * 50.0, 20.0),
        |surface| surface.axis().is_some(),
    );
    let result = simplify(&tube, json!({}));
    assert_eq!(result.report.metrics.contains_original, Some(true));
    assert_eq!(
        result.holds("sheet", [[0.0, 0.0, 25.0], [25.0, 0.0, 25.0]]),
        [false, false]
    );
    // Its wall is thinner than the feature size, 1.6 mm.
    assert!((0.0..std::f64::consts::TAU * 20.0 * 50.0 * 1.6).contains(&result.volume("sheet")));
}

#[test]
fn unsewn_faces_get_one_envelope() {
    let result = simplify(
        &faces_of(&cuboid([0.0; 3], [80.0, 60.0, 40.0]), |_| true),
        json!({}),
    );
    assert_is_a_solid_around(
        &result,
        &[
            dvec3(40.0, 30.0, 0.001),
            dvec3(79.999, 30.0, 20.0),
            dvec3(40.0, 30.0, 20.0),
        ],
    );
    assert_eq!(result.parts(), [("sheet", 6)]);
}

#[test]
fn a_shell_that_has_lost_a_face_gets_an_envelope() {
    let text = Input::of(&block("sheet", [80.0, 60.0, 40.0])).text();
    let (before, faces) = text.split_once("CLOSED_SHELL('',(").unwrap();
    let open = format!(
        "{before}CLOSED_SHELL('',({}",
        faces.split_once(',').unwrap().1
    );
    let result = Input::holding(open).simplify(json!({}));
    assert_eq!(result.report.metrics.faces_before, 6);
    assert_is_a_solid_around(
        &result,
        &[dvec3(0.01, 0.01, 0.01), dvec3(79.99, 59.99, 39.99)],
    );
}
