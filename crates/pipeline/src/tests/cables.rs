//! Wires that bend in space, in a group with their connector.

use std::f64::consts::PI;

use glam::{DAffine3, DVec2, DVec3, dvec3};

use super::support::*;
use geometry::model::{Recipe, Sketch, Surface};
use kernel::Shape;

/// Three straight runs of 100 mm, and two quarter circles of radius 20 mm.
const LENGTH: f64 = 300.0 + 20.0 * PI;

/// Of radius 1 mm, from (-100, 0, 0) along x, then y, then z.
fn wire() -> Shape {
    let bend = |centre: DVec3, axis: DVec3, [low, high]: [[f64; 3]; 2]| {
        let (y, z) = axis.any_orthonormal_pair();
        let ring = Recipe::Revolve {
            frame: DAffine3::from_cols(axis, y, z, centre),
            sketch: Sketch::disc(DVec2::new(0.0, 20.0), 1.0),
        };
        Recipe::Intersect(vec![ring, cuboid(low, high)])
    };
    let run = |from: DVec3, way: DVec3| Recipe::cylinder(from, from + 100.0 * way, 1.0);
    let recipe = Recipe::Unite(vec![
        run(dvec3(-100.0, 0.0, 0.0), DVec3::X),
        bend(
            dvec3(0.0, 20.0, 0.0),
            DVec3::Z,
            [[0.0, -5.0, -5.0], [25.0, 20.0, 5.0]],
        ),
        run(dvec3(20.0, 20.0, 0.0), DVec3::Y),
        bend(
            dvec3(20.0, 120.0, 20.0),
            DVec3::X,
            [[15.0, 120.0, -5.0], [25.0, 145.0, 20.0]],
        ),
        run(dvec3(20.0, 140.0, 20.0), DVec3::Z),
    ]);
    kernel::evaluate(&recipe, 0.0).unwrap()
}

fn harness(wire: &Shape) -> Input {
    let plug = drilled_plate("plug").at(-140.0, -10.0, -2.0);
    Input::of(&group("harness", [Piece::of("wire", wire), plug]))
}

fn skin(wire: &Shape) -> Vec<Shape> {
    let mut faces = wire.faces().unwrap();
    faces.retain(|face| {
        let surface = face.mesh(0.1).unwrap().0.patches[0].surface;
        !matches!(surface, Surface::Plane { .. })
    });
    faces
}

#[test]
fn a_wire_stays_a_wire_whether_it_is_a_solid_or_a_bare_tube() {
    let tube = |wire: &Shape| Shape::shell_of(&skin(wire)).unwrap();
    let branch = wire().moved(DAffine3::from_rotation_x(PI)).unwrap();
    let from_one_rim = Shape::compound(&[tube(&wire()), tube(&branch)]).unwrap();
    let loose = Shape::compound(&skin(&wire())).unwrap();
    // The branches are united. They share their first run, and a few mm of the bend after it.
    let branched = (from_one_rim, 2.0 * LENGTH - 100.0, 2e-3);
    for (wires, length, share) in [(wire(), LENGTH, 1e-4), (loose, LENGTH, 1e-4), branched] {
        let result = harness(&wires).simplify(json!({"group": "whole"}));
        let metrics = &result.report.metrics;
        assert_eq!(metrics.contains_original, Some(true));
        assert_near(metrics.volume_after, 6000.0 + PI * length, share);
    }
}

#[test]
fn a_clearance_and_a_face_budget_hold_for_a_wire_too() {
    let input = harness(&wire());
    let wrap = |alpha_sim| input.simplify(json!({"group": "whole", "alpha_sim": alpha_sim}));
    let grown = wrap(json!({"clearance": 2}));
    assert_eq!(
        grown.holds("harness", [[22.9, 70.0, 0.0], [20.0, 70.0, 2.9]]),
        [true, true]
    );
    assert!(wrap(json!({"max_faces": 10})).report.metrics.faces_after <= 10);
}
