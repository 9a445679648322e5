//! What the report says of the stand-off, and what is copied as it came.

use glam::DVec3;

use super::support::*;
use kernel::Shape;

/// An L of two legs, 60 long and 10 thick. The far corner of its box is 50 mm from either leg.
fn angle() -> Piece {
    let corners = [
        [0.0, 0.0],
        [60.0, 0.0],
        [60.0, 10.0],
        [10.0, 10.0],
        [10.0, 60.0],
        [0.0, 60.0],
    ];
    part("angle", &prism(&corners, 20.0))
}

#[test]
fn a_face_budget_that_overrides_the_standoff_is_named() {
    let model = group(
        "rack",
        [angle().at(100.0, 0.0, 0.0), block("cube", [10.0; 3])],
    );
    let budget = json!({"alpha_sim": {"feature_size": 2, "max_faces": 6, "shapes": ["extrude"], "splits": "none"}});
    let result = simplify(&model, budget);
    assert_eq!(result.warnings(), [("standoff_exceeded", "rack/angle")]);
    assert!(result.report.warnings[0].message.contains("`max_faces`"));
}

#[test]
fn the_job_has_the_standoff_of_its_farthest_component_in_the_models_axes() {
    let model = group(
        "rack",
        [angle().at(100.0, 0.0, 0.0), block("cube", [10.0; 3])],
    );
    let result = simplify(&model, json!({"method": "box", "keep": ["cube"]}));
    let (job, components) = (&result.report.metrics, &result.report.components);
    assert_near(job.standoff.unwrap(), 50.0, 1e-3);
    assert!(
        DVec3::from(job.standoff_at.unwrap())
            .truncate()
            .distance([160.0, 60.0].into())
            < 2.0
    );
    let each = Vec::from_iter(components.iter().map(|each| each.metrics.standoff));
    assert_eq!(each, [job.standoff, Some(0.0)]);
    assert_eq!(result.warnings(), [("standoff_exceeded", "rack/angle")]);

    let allowed = simplify(
        &model,
        json!({"method": "box", "alpha_sim": {"max_standoff": 51}}),
    );
    assert_eq!(allowed.warnings(), []);
}

#[test]
fn a_method_that_makes_no_envelope_states_no_standoff() {
    let result = simplify(&drilled_plate("plate"), json!({"method": "feature_lod"}));
    assert_eq!(result.report.metrics.standoff, None);
}

#[test]
fn parts_that_bound_a_solid_only_together_become_that_solid() {
    let faces = kernel::evaluate(&cuboid([0.0; 3], [80.0, 60.0, 40.0]), 0.0)
        .unwrap()
        .faces()
        .unwrap();
    let piece = |name: &str, faces: &[Shape]| Piece::of(name, &Shape::compound(faces).unwrap());
    let result = simplify(
        &group(
            "pod",
            [piece("left", &faces[..3]), piece("right", &faces[3..])],
        ),
        json!({}),
    );
    assert_eq!(result.parts(), [("pod", 6)]);
    assert_near(result.report.metrics.volume_after, 80.0 * 60.0 * 40.0, 1e-6);
}
