//! Solids whose areas and volumes are known, as the kernel writes them and as other exporters do.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DQuat, DVec3, dvec2, dvec3};
use proptest::prelude::*;

use super::{Faceted, facet, outer_bounds, outline};
use crate::step::{Index, top_representations};
use geometry::loops_of;
use geometry::model::{Loop, Recipe, Sketch, Unit};
use kernel::{Shape, step};

const DEFLECTION: f64 = 0.01;

/// Without any help from the kernel.
fn faceted(file: &[u8]) -> Faceted {
    let index = Index::new(file).unwrap();
    facet(&top_representations(&index), DEFLECTION, |_| None).expect("nothing is left over")
}

fn written(shape: &Shape) -> Vec<u8> {
    step::write(shape, &[], Unit::Mm, false).unwrap().file
}

fn built(recipe: &Recipe) -> Vec<u8> {
    written(&kernel::evaluate(recipe, 0.0).unwrap())
}

#[track_caller]
fn assert_solid(found: &Faceted, area: f64, volume: f64) {
    assert!(
        (found.area / area - 1.0).abs() < 1e-4,
        "{} for {area}",
        found.area
    );
    assert!(
        (found.moments.volume / volume - 1.0).abs() < 1e-4,
        "{} for {volume}",
        found.moments.volume
    );
    let corners = |&triangle| {
        found
            .mesh
            .corners(triangle)
            .map(|point| (point + 0.0).to_array().map(f64::to_bits))
    };
    let sides = found
        .mesh
        .triangles
        .iter()
        .map(corners)
        .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
    assert_eq!(loops_of(sides).len(), 0, "the mesh has cracks");
    // Triangles within the deflection enclose the same volume, give or take a skin that thick.
    let cone = |&triangle: &[u32; 3]| {
        found
            .mesh
            .area_vector(triangle)
            .dot(found.mesh.corners(triangle)[0] - found.mesh.points[0])
            / 3.0
    };
    assert!(
        (found.mesh.triangles.iter().map(cone).sum::<f64>() - volume).abs() < area * DEFLECTION
    );
}

fn revolved(frame: DAffine3, sketch: Sketch) -> Recipe {
    Recipe::Revolve { frame, sketch }
}

/// A solid of faces without seams. The entities up to #9 are given: the axes at the origin are #4,
/// and those 10 above it #6. Each of `rims` is a whole circle's axes and radius; its edge is #(10n + 13).
fn seamless(rims: &[(u32, f64)], rest: &str, faces: &str) -> Vec<u8> {
    let mut data = String::from(
        "#1=CARTESIAN_POINT('',(0.,0.,0.));#2=DIRECTION('',(0.,0.,1.));#3=DIRECTION('',(1.,0.,0.));\
         #4=AXIS2_PLACEMENT_3D('',#1,#2,#3);#5=CARTESIAN_POINT('',(0.,0.,10.));#6=AXIS2_PLACEMENT_3D('',#5,#2,#3);\
         #7=PLANE('',#4);#8=PLANE('',#6);",
    );
    for (n, (axes, radius)) in (1..).zip(rims) {
        // Each starts at an angle of its own, so that no seam is straight.
        let (start, z) = (
            glam::DVec2::from_angle(f64::from(n)) * radius,
            if *axes == 6 { 10 } else { 0 },
        );
        data += &format!(
            "#{n}0=CARTESIAN_POINT('',({:?},{:?},{z}.));#{n}1=VERTEX_POINT('',#{n}0);#{n}2=CIRCLE('',#{axes},{radius:?});\
             #{n}3=EDGE_CURVE('',#{n}1,#{n}1,#{n}2,.T.);#{n}4=ORIENTED_EDGE('',*,*,#{n}3,.T.);#{n}5=EDGE_LOOP('',(#{n}4));\
             #{n}6=FACE_BOUND('',#{n}5,.T.);#{n}7=FACE_BOUND('',#{n}5,.F.);",
            start.x, start.y
        );
    }
    format!(
        "ISO-10303-21;DATA;{data}{rest}#900=CLOSED_SHELL('',({faces}));#901=MANIFOLD_SOLID_BREP('',#900);\
         #902=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#901),$);ENDSEC;"
    )
    .into_bytes()
}

const BOTTOM: &str = "#100=ADVANCED_FACE('',(#17),#7,.F.);";

#[test]
fn a_cylinder_without_a_seam_is_cut_open() {
    let rest = "#101=ADVANCED_FACE('',(#26),#8,.T.);#102=CYLINDRICAL_SURFACE('',#4,3.);#103=ADVANCED_FACE('',(#16,#27),#102,.T.);";
    let found = faceted(&seamless(
        &[(4, 3.0), (6, 3.0)],
        &[BOTTOM, rest].concat(),
        "#100,#101,#103",
    ));
    assert_solid(&found, TAU * 3.0 * 13.0, PI * 90.0);
    assert!((found.moments.first / found.moments.volume).abs_diff_eq(DVec3::Z * 5.0, 1e-6));
    // About its axis, a cylinder's inertia is half its mass times the radius squared.
    let about_axis = found.moments.second.x_axis.x + found.moments.second.y_axis.y;
    assert!((about_axis / (PI * 90.0 * 4.5) - 1.0).abs() < 1e-4);
}

#[test]
fn only_planes_and_cylinders_with_level_ends_have_a_slab() {
    let heights = |found: Faceted| {
        let of_face = |face: &geometry::RoughFace| {
            let slab = face.slab.filter(|slab| slab.up.z.abs() == 1.0)?;
            Some([slab.low, slab.high].map(|height| (height * 1e3).round().abs() / 1e3))
        };
        Vec::from_iter(found.faces.iter().map(of_face))
    };
    let rest = "#101=ADVANCED_FACE('',(#26),#8,.T.);#102=CYLINDRICAL_SURFACE('',#4,3.);#103=ADVANCED_FACE('',(#16,#27),#102,.T.);";
    let cylinder = seamless(
        &[(4, 3.0), (6, 3.0)],
        &[BOTTOM, rest].concat(),
        "#100,#101,#103",
    );
    assert_eq!(
        heights(faceted(&cylinder)),
        [[0.0; 2], [10.0; 2], [0.0, 10.0]].map(Some)
    );

    // A rim that is tilted by a thousandth may be highest between the points of its chords.
    let tilted = String::from_utf8(cylinder).unwrap().replace(
        "#22=CIRCLE('',#6,",
        "#90=DIRECTION('',(0.001,0.,1.));#91=AXIS2_PLACEMENT_3D('',#5,#90,#3);#22=CIRCLE('',#91,",
    );
    assert_eq!(
        heights(faceted(tilted.as_bytes())),
        [Some([0.0; 2]), None, None]
    );

    let dome =
        format!("{BOTTOM}#101=SPHERICAL_SURFACE('',#4,3.);#102=ADVANCED_FACE('',(#16),#101,.T.);");
    assert_eq!(
        heights(faceted(&seamless(&[(4, 3.0)], &dome, "#100,#102"))),
        [Some([0.0; 2]), None]
    );
}

#[test]
fn a_cone_and_a_dome_with_one_loop_are_closed_at_their_poles() {
    let side =
        |surface: &str| format!("{BOTTOM}#101={surface};#102=ADVANCED_FACE('',(#16),#101,.T.);");
    let cone = side(&format!(
        "CONICAL_SURFACE('',#4,3.,{:?})",
        -(0.75f64.atan())
    ));
    assert_solid(
        &faceted(&seamless(&[(4, 3.0)], &cone, "#100,#102")),
        PI * 3.0 * 8.0,
        PI * 12.0,
    );
    let dome = faceted(&seamless(
        &[(4, 3.0)],
        &side("SPHERICAL_SURFACE('',#4,3.)"),
        "#100,#102",
    ));
    assert_solid(&dome, PI * 27.0, PI * 18.0);
    assert!((dome.mesh.bounds().max.z - 3.0).abs() < DEFLECTION);
}

#[test]
fn the_loops_of_a_torus_say_which_of_its_sides_is_meant() {
    let rest = "#100=ADVANCED_FACE('',(#17,#26),#7,.F.);#101=TOROIDAL_SURFACE('',#4,4.,1.);#102=ADVANCED_FACE('',(#16,#27),#101,.T.);";
    let found = faceted(&seamless(&[(4, 5.0), (4, 3.0)], rest, "#100,#102"));
    assert_solid(&found, TAU * 4.0 * (PI + 2.0), TAU * 4.0 * PI / 2.0);
    assert!(found.mesh.bounds().min.z > -1e-9);
}

#[test]
fn a_ball_without_edges_is_meshed_and_boxed() {
    let file = seamless(
        &[],
        "#100=SPHERICAL_SURFACE('',#6,2.);#101=ADVANCED_FACE('',(),#100,.T.);",
        "#101",
    );
    assert_solid(&faceted(&file), PI * 16.0, PI * 32.0 / 3.0);
    let index = Index::new(&file).unwrap();
    let bodies = top_representations(&index);
    assert_eq!(outer_bounds(&bodies).max, dvec3(2.0, 2.0, 12.0));
    assert_eq!(outline(&bodies).unwrap().bounds.size(), DVec3::splat(4.0));
}

#[test]
fn a_ring_without_edges_is_meshed_and_has_its_size() {
    let turned = "#96=CARTESIAN_POINT('',(5.,0.,0.));#97=AXIS2_PLACEMENT_3D('',#96,#98,#3);#98=DIRECTION('',(0.,1.,0.));\
                  #99=CIRCLE('',#97,1.);#95=AXIS1_PLACEMENT('',#1,#2);#100=SURFACE_OF_REVOLUTION('',#99,#95);";
    for surface in [turned, "#100=TOROIDAL_SURFACE('',#4,5.,1.);"] {
        let file = seamless(
            &[],
            &format!("{surface}#101=ADVANCED_FACE('',(),#100,.T.);"),
            "#101",
        );
        assert_solid(&faceted(&file), TAU * 5.0 * TAU, TAU * 5.0 * PI);
        let index = Index::new(&file).unwrap();
        assert!(
            (12.0..13.0).contains(
                &outline(&top_representations(&index))
                    .unwrap()
                    .bounds
                    .size()
                    .x
            )
        );
    }
}

#[test]
fn spline_faces_are_measured_as_the_prism_that_they_twist() {
    let twisted = Shape::twisted(
        &Sketch::rectangle(dvec2(-2.0, -1.0), dvec2(2.0, 1.0)),
        10.0,
        2.0,
    )
    .unwrap();
    let found = faceted(&written(&twisted));
    // By Cavalieri's principle the twist changes no volume.
    assert_solid(&found, twisted.area().unwrap(), 80.0);
}

#[test]
fn a_void_takes_its_volume_away() {
    let hollow = Recipe::Subtract(vec![
        Recipe::cuboid(DVec3::ZERO, DVec3::splat(4.0)),
        Recipe::cuboid(DVec3::ONE, DVec3::splat(3.0)),
    ]);
    assert_solid(&faceted(&built(&hollow)), 96.0 + 24.0, 56.0);
}

#[test]
fn a_face_that_is_not_understood_is_left_to_the_kernel_alone() {
    let file = String::from_utf8(built(&Recipe::cuboid(DVec3::ZERO, DVec3::ONE))).unwrap();
    let index = Index::new(file.replacen("PLANE(", "OFFSET_SURFACE(", 1).as_bytes()).unwrap();
    let found = facet(&top_representations(&index), DEFLECTION, |left| {
        assert_eq!(left.items[0].kind(), "ADVANCED_FACE");
        Some(Faceted {
            area: 100.0,
            ..Faceted::default()
        })
    });
    assert!((found.unwrap().area - 105.0).abs() < 1e-9);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, rng_seed: proptest::test_runner::RngSeed::Fixed(21), ..ProptestConfig::default() })]

    /// Pappus's theorems give the ring's figures.
    #[test]
    fn a_ring_anywhere_is_within_the_deflection(minor in 0.3..3.0f64, gap in 0.2..9.0f64, turn in [-3.0..3.0f64, -3.0..3.0, -3.0..3.0], far in 0.0..3e4f64) {
        let (major, frame) = (minor + gap, DAffine3::from_rotation_translation(DQuat::from_scaled_axis(turn.into()), DVec3::splat(far)));
        let found = faceted(&built(&revolved(frame, Sketch { loops: vec![Loop::circle(dvec2(0.0, major), minor)] })));
        assert_solid(&found, TAU * major * TAU * minor, TAU * major * PI * minor * minor);
        let (centre, axis) = found.mesh.patches[0].surface.axis().unwrap();
        for &triangle in &found.mesh.triangles {
            let middle = found.mesh.corners(triangle).iter().sum::<DVec3>() / 3.0 - centre;
            let off = (axis.cross(middle).length() - major).hypot(axis.dot(middle)) - minor;
            prop_assert!(off.abs() < 1.05 * DEFLECTION);
        }
    }

    #[test]
    fn a_plate_loses_its_holes(radii in proptest::collection::vec(0.05..4.9f64, 1..6), thickness in 0.1..20.0f64) {
        let length = 10.0 * radii.len() as f64;
        let mut sketch = Sketch::rectangle(dvec2(0.0, -5.0), dvec2(length, 5.0));
        sketch.loops.extend((0..).zip(&radii).map(|(at, radius)| Loop::circle(dvec2(5.0 + 10.0 * f64::from(at), 0.0), -radius)));
        let found = faceted(&built(&Recipe::Extrude { frame: DAffine3::IDENTITY, sketch, from: 0.0, to: thickness }));
        let top = 10.0 * length - PI * radii.iter().map(|radius| radius * radius).sum::<f64>();
        let rim = 2.0 * (10.0 + length) + TAU * radii.iter().sum::<f64>();
        assert_solid(&found, 2.0 * top + rim * thickness, top * thickness);
    }
}
