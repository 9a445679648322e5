use std::f64::consts::PI;

use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};
use proptest::prelude::*;

use super::{assert_measures, solid};
use crate::{Shape, evaluate};
use geometry::model::{Curve, Loop, Recipe, Segment, Sketch};
use testing::{enclosed_volume, motions, seeded, vectors};

const FRAME: DAffine3 = DAffine3::IDENTITY;

fn extruded(sketch: Sketch) -> Recipe {
    Recipe::Extrude {
        frame: FRAME,
        sketch,
        from: -1.0,
        to: 4.0,
    }
}

#[test]
fn an_extrusion_has_the_area_of_its_lines_arcs_splines_and_holes() {
    let outline = Loop(vec![
        Segment {
            start: dvec2(3.0, 0.0),
            curve: Curve::Arc {
                centre: DVec2::ZERO,
                radius: 3.0,
            },
        },
        Segment {
            start: dvec2(-3.0, 0.0),
            curve: Curve::Line,
        },
        Segment {
            start: dvec2(-3.0, -2.0),
            curve: Curve::Spline(vec![dvec2(0.0, -5.0)]),
        },
        Segment {
            start: dvec2(3.0, -2.0),
            curve: Curve::Line,
        },
    ]);
    let sketch = Sketch {
        loops: vec![outline, Loop::circle(DVec2::ZERO, -1.0)],
    };
    let area = 4.5 * PI + 12.0 + 2.0 / 3.0 * 9.0 - PI;
    assert_measures(&solid(&extruded(sketch)), 7, 5.0 * area);
}

#[test]
fn a_revolution_obeys_pappus() {
    let revolved = |sketch| {
        solid(&Recipe::Revolve {
            frame: FRAME,
            sketch,
        })
    };
    assert_measures(
        &revolved(Sketch::disc(dvec2(0.0, 5.0), 2.0)),
        1,
        4.0 * PI * 10.0 * PI,
    );
    assert_measures(
        &revolved(Sketch::polygon([
            DVec2::ZERO,
            dvec2(6.0, 0.0),
            dvec2(0.0, 2.0),
        ])),
        2,
        4.0 * PI * 6.0 / 3.0,
    );
}

#[test]
fn a_loft_between_similar_sections_is_a_frustum() {
    // The square through the middles of its sides, and four parabolas of two thirds of a corner each.
    let poles = [
        (1.0, 0.0),
        (1.0, 1.0),
        (-1.0, 1.0),
        (-1.0, -1.0),
        (1.0, -1.0),
        (1.0, 0.0),
    ];
    let area = 2.0 + 4.0 * 2.0 / 3.0 * 0.5;
    let row = |scale: f64, z: f64| {
        poles
            .map(|pole| (DVec2::from(pole) * scale).extend(z))
            .to_vec()
    };
    let loft = solid(&Recipe::Loft {
        frame: FRAME,
        rows: vec![row(2.0, 0.0), row(1.0, 9.0)],
    });
    assert_eq!(loft.faces().unwrap().len(), 3);
    // The kernel's own integration steps over a spline's knots, so a fine mesh is the better measure.
    let volume = enclosed_volume(&loft.mesh(1e-3).unwrap().0);
    assert!(
        (volume / (9.0 / 3.0 * area * (4.0 + 2.0 + 1.0)) - 1.0).abs() < 2e-3,
        "{volume}"
    );
}

#[test]
fn a_twist_keeps_the_volume_of_its_prism() {
    let twisted = Shape::twisted(
        &Sketch::rectangle(dvec2(1.0, 1.0), dvec2(4.0, 3.0)),
        10.0,
        -1.0,
    )
    .unwrap();
    assert!(twisted.is_valid());
    assert_measures(&twisted, 6, 60.0);
}

#[test]
fn a_polyhedron_must_close() {
    let [o, x, y, z] = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
    let faces = [[o, y, x], [o, x, z], [o, z, y], [x, y, z]].map(Vec::from);
    assert_measures(&solid(&Recipe::Polyhedron(faces.to_vec())), 4, 1.0 / 6.0);
    assert!(evaluate(&Recipe::Polyhedron(faces[..3].to_vec()), 0.0).is_err());
}

#[test]
fn a_union_merges_faces_that_lie_in_one_plane() {
    let halves = [0.0, 1.0].map(|x| Recipe::cuboid(dvec3(x, 0.0, 0.0), dvec3(x + 1.0, 3.0, 4.0)));
    assert_measures(&solid(&Recipe::Unite(halves.to_vec())), 6, 24.0);
}

#[test]
fn an_intersection_is_of_all_its_members() {
    let bars = DVec3::AXES
        .map(|axis| Recipe::cuboid(DVec3::ZERO, DVec3::ONE + DVec3::splat(4.0) * (1.0 - axis)));
    assert_measures(&solid(&Recipe::Intersect(bars.to_vec())), 6, 1.0);
}

#[test]
fn a_senseless_recipe_is_an_error_and_no_crash() {
    let no_sketch = extruded(Sketch { loops: Vec::new() });
    let one_point = extruded(Sketch::polygon([DVec2::ONE; 3]));
    for recipe in [
        no_sketch,
        one_point,
        Recipe::Unite(Vec::new()),
        Recipe::Loft {
            frame: FRAME,
            rows: Vec::new(),
        },
    ] {
        assert!(evaluate(&recipe, 0.0).is_err(), "{recipe:?}");
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn booleans_of_two_boxes_add_up(size in vectors(10.0..20.0), shift in vectors(1.0..9.0), motion in motions()) {
        let boxes = [DVec3::ZERO, shift].map(|min| Recipe::cuboid(min, min + size).moved(motion)).to_vec();
        let (one, shared) = (size.element_product(), (size - shift).element_product());
        assert_measures(&solid(&Recipe::Intersect(boxes.clone())), 6, shared);
        assert_measures(&solid(&Recipe::Subtract(boxes.clone())), 9, one - shared);
        assert_measures(&solid(&Recipe::Unite(boxes)), 12, 2.0 * one - shared);
    }
}
