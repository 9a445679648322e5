use std::f64::consts::PI;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use geometry::MeshIndex;

/// Exactly these thicknesses, each with this area in all, and valid sheets that hang together.
#[track_caller]
fn assert_walls(found: &Abstraction, expected: &[(f64, f64)], share: f64) {
    let of = |thickness: f64| {
        found
            .sheets
            .iter()
            .filter(move |sheet| (sheet.thickness / thickness - 1.0).abs() <= share)
    };
    let all: Vec<_> = found
        .sheets
        .iter()
        .map(|sheet| (sheet.thickness, sheet.area))
        .collect();
    assert_eq!(
        expected
            .iter()
            .map(|wall| of(wall.0).count())
            .sum::<usize>(),
        all.len(),
        "{all:?}"
    );
    for &(thickness, area) in expected {
        assert_near(of(thickness).map(|sheet| sheet.area).sum(), area, share);
    }
    let meshes: Vec<_> = found
        .sheets
        .iter()
        .map(|sheet| sheet.shell.mesh(0.002).unwrap().0)
        .collect();
    for (index, sheet) in found.sheets.iter().enumerate() {
        assert!(sheet.shell.is_valid());
        let touches = |a: usize, b: usize| {
            let probe = MeshIndex::new(&meshes[b]);
            meshes[a]
                .points
                .iter()
                .any(|&point| probe.nearest(point).unwrap().distance < 0.02)
        };
        let mut others = (0..meshes.len()).filter(|&other| other != index);
        assert!(
            meshes.len() == 1 || others.any(|other| touches(index, other) || touches(other, index)),
            "{all:?}"
        );
    }
}

#[test]
fn a_plate_keeps_its_outline_and_its_hole() {
    let plate = Recipe::Subtract(vec![
        block([0.0; 3], [100.0, 60.0, 2.0]),
        rod([30.0, 30.0, -1.0], [30.0, 30.0, 3.0], 5.0),
    ]);
    let found = thinned(&plate);
    assert_walls(&found, &[(2.0, 6000.0 - 25.0 * PI)], 1e-6);
    let bounds = found.sheets[0].shell.edge_bounds().unwrap();
    assert!(
        bounds.min.abs_diff_eq(DVec3::Z, 1e-9)
            && bounds.max.abs_diff_eq(dvec3(100.0, 60.0, 1.0), 1e-9)
    );
    assert!(found.solids.is_empty() && found.beam.is_none());
}

#[test]
fn a_bent_bracket_is_one_sheet_of_two_planes_and_a_cylinder() {
    let found = thinned(&extruded(bent_ell(), 50.0).moved(askew()));
    assert_walls(&found, &[(2.0, 50.0 * (54.0 + 34.0 + 2.5 * PI))], 1e-6);
    assert_eq!(
        (
            found.sheets.len(),
            found.sheets[0].shell.faces().unwrap().len()
        ),
        (1, 3)
    );
}

#[test]
fn the_walls_of_a_sharp_corner_meet_where_their_middles_cross() {
    let ell = Recipe::Unite(vec![
        block([0.0; 3], [60.0, 50.0, 2.0]),
        block([0.0; 3], [4.0, 50.0, 40.0]),
    ]);
    assert_walls(
        &thinned(&ell),
        &[(2.0, 58.0 * 50.0), (4.0, 39.0 * 50.0)],
        1e-6,
    );
}

#[test]
fn a_wide_round_outside_a_sharp_corner_is_a_bend() {
    let ell = outline([
        line(3.0, 0.0),
        line(60.0, 0.0),
        line(60.0, 2.0),
        line(2.0, 2.0),
        line(2.0, 40.0),
        line(0.0, 40.0),
        arc(0.0, 3.0, [3.0, 3.0], 3.0),
    ]);
    assert_walls(
        &thinned(&extruded(ell, 50.0)),
        &[(2.0, 50.0 * (57.0 + 37.0 + PI))],
        1e-6,
    );
}

#[test]
fn a_bend_between_two_thicknesses_is_tangent_to_both_middles() {
    let ell = outline([
        line(10.0, 0.0),
        line(60.0, 0.0),
        line(60.0, 2.0),
        arc(11.0, 2.0, [11.0, 12.0], -10.0),
        line(1.0, 12.0),
        line(1.0, 40.0),
        line(0.0, 40.0),
        arc(0.0, 10.0, [10.0, 10.0], 10.0),
    ]);
    // It runs about (10.5, 11), and is 2 cos φ + sin φ thick, which is 6 / π on average.
    assert_walls(
        &thinned(&extruded(ell, 50.0)),
        &[
            (2.0, 49.5 * 50.0),
            (1.0, 29.0 * 50.0),
            (6.0 / PI, 250.0 * PI),
        ],
        0.01,
    );
}

#[test]
fn a_wide_recess_is_a_level_and_a_scratch_is_not() {
    let cuts = [
        block([20.0, 20.0, 3.0], [60.0, 50.0, 5.0]),
        block([80.0, 5.0, 3.5], [83.0, 75.0, 5.0]),
    ];
    let plate = Recipe::Subtract(
        [block([0.0; 3], [120.0, 80.0, 4.0])]
            .into_iter()
            .chain(cuts)
            .collect(),
    );
    assert_walls(
        &thinned(&plate),
        &[(4.0, 9600.0 - 1200.0), (3.0, 1200.0 + 0.5 * 140.0)],
        1e-6,
    );
}

#[test]
fn the_stem_of_a_tee_reaches_the_middle_of_its_flange() {
    let tee = Recipe::Unite(vec![
        block([0.0; 3], [80.0, 50.0, 4.0]),
        block([39.0, 0.0, 0.0], [41.0, 50.0, 34.0]),
    ]);
    let found = thinned(&tee);
    assert_walls(&found, &[(4.0, 4000.0), (2.0, 32.0 * 50.0)], 1e-6);
    // The flange has an edge for the stem.
    assert_eq!(found.sheets[0].shell.faces().unwrap().len(), 2);
}

#[test]
fn fillets_at_its_foot_change_nothing() {
    let tee = outline([
        line(0.0, 0.0),
        line(80.0, 0.0),
        line(80.0, 4.0),
        arc(44.0, 4.0, [44.0, 7.0], -3.0),
        line(41.0, 7.0),
        line(41.0, 34.0),
        line(39.0, 34.0),
        arc(39.0, 7.0, [36.0, 7.0], -3.0),
        line(36.0, 4.0),
        line(0.0, 4.0),
    ]);
    assert_walls(
        &thinned(&extruded(tee, 50.0)),
        &[(4.0, 4000.0), (2.0, 32.0 * 50.0)],
        1e-6,
    );
}

#[test]
fn a_tube_is_a_cylinder_of_the_mean_radius() {
    let tube = Recipe::Subtract(vec![
        rod([0.0; 3], [0.0, 0.0, 100.0], 20.0),
        rod([0.0, 0.0, -1.0], [0.0, 0.0, 101.0], 18.0),
    ]);
    assert_walls(&thinned(&tube), &[(2.0, 2.0 * PI * 19.0 * 100.0)], 1e-6);
}

#[test]
fn a_cup_has_its_floor_joined_to_its_side() {
    let cup = Recipe::Subtract(vec![
        rod([0.0; 3], [0.0, 0.0, 60.0], 30.0),
        rod([0.0, 0.0, 4.0], [0.0, 0.0, 61.0], 28.0),
    ]);
    assert_walls(
        &thinned(&cup),
        &[(2.0, 2.0 * PI * 29.0 * 58.0), (4.0, PI * 29.0 * 29.0)],
        1e-5,
    );
}

#[test]
fn an_open_box_with_crossed_ribs_closes_at_every_junction() {
    let tub = Recipe::Subtract(vec![
        block([0.0; 3], [102.0, 82.0, 41.0]),
        block([2.0; 3], [100.0, 80.0, 50.0]),
    ]);
    let ribs = [
        block([50.0, 1.0, 1.0], [52.0, 81.0, 21.0]),
        block([1.0, 40.0, 1.0], [101.0, 42.0, 21.0]),
    ];
    let found = thinned(&Recipe::Unite([tub].into_iter().chain(ribs).collect()));
    assert_walls(
        &found,
        &[(2.0, 100.0 * 80.0 + 360.0 * 40.0 + 180.0 * 20.0)],
        1e-6,
    );
}

/// A parabola y = x² / 100 from −50 to 50, thickened by 2, is 50 (√2 + asinh 1) long in its middle.
fn parabolic_shell() -> Recipe {
    let side = |by: f64| -> Vec<DVec2> {
        let at = |x: f64| dvec2(x, x * x / 100.0) + dvec2(-x / 50.0, 1.0).normalize() * by;
        // The inner poles of a quadratic spline lie where the tangents at its knots meet.
        let pole = |step: i32| {
            let [a, b] = [step, step + 1].map(|knot| -50.0 + 5.0 * f64::from(knot));
            let [along_a, along_b] = [a, b].map(|x| dvec2(1.0, x / 50.0));
            at(a) + along_a * (at(b) - at(a)).perp_dot(along_b) / along_a.perp_dot(along_b)
        };
        [at(-50.0)]
            .into_iter()
            .chain((0..20).map(pole))
            .chain([at(50.0)])
            .collect()
    };
    let (below, above) = (side(-1.0), Vec::from_iter(side(1.0).into_iter().rev()));
    let curves = [below, above].map(|points| {
        [
            Segment {
                start: points[0],
                curve: Curve::Spline(points[1..21].to_vec()),
            },
            line(points[21].x, points[21].y),
        ]
    });
    extruded(outline(curves.concat()), 80.0)
}

#[test]
fn a_free_form_wall_is_offset() {
    let length = 50.0 * (2f64.sqrt() + 1f64.asinh());
    assert_walls(&thinned(&parabolic_shell()), &[(2.0, 80.0 * length)], 5e-3);
}

#[test]
fn a_rib_reaches_into_a_free_form_wall() {
    let ribbed = Recipe::Unite(vec![
        parabolic_shell(),
        block([-1.5, -30.0, 0.0], [1.5, 0.0, 80.0]),
    ]);
    let length = 50.0 * (2f64.sqrt() + 1f64.asinh());
    assert_walls(
        &thinned(&ribbed),
        &[(2.0, 80.0 * length), (3.0, 80.0 * 30.0)],
        5e-3,
    );
}

#[test]
fn a_block_on_a_plate_stays_solid_and_the_plate_ends_at_it() {
    let part = Recipe::Unite(vec![
        block([0.0; 3], [120.0, 80.0, 2.0]),
        block([40.0, 20.0, 0.0], [70.0, 50.0, 30.0]),
    ]);
    let found = thinned(&part);
    assert_walls(&found, &[(2.0, 9600.0 - 900.0)], 1e-6);
    assert_eq!(found.solids.len(), 1);
    assert_near(found.solids[0].volume().unwrap(), 27_000.0, 1e-6);
    assert_near(found.thinned_volume, 2.0 * 8700.0, 1e-6);
}

#[test]
fn the_levels_of_a_stepped_plate_each_have_their_thickness() {
    let plate = Recipe::Unite(vec![
        block([0.0; 3], [120.0, 80.0, 2.0]),
        block([0.0; 3], [50.0, 80.0, 5.0]),
    ]);
    assert_walls(
        &thinned(&plate),
        &[(2.0, 70.0 * 80.0 + 1.5 * 80.0), (5.0, 4000.0)],
        1e-6,
    );
}

#[test]
fn what_is_thick_stays_as_it_is() {
    assert!(
        abstracted(&solid(&block([0.0; 3], [30.0, 20.0, 10.0])), &USUAL)
            .unwrap()
            .is_none()
    );
    let only_foil = Options {
        max_thickness: Some(1.0),
        ..USUAL
    };
    assert!(
        abstracted(&solid(&block([0.0; 3], [100.0, 60.0, 2.0])), &only_foil)
            .unwrap()
            .is_none()
    );
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Config::default() })]

    #[test]
    fn ribs_of_any_size_and_in_any_axes_reach_the_middle_of_their_plate(
        ribs in prop::collection::vec((0.8..3.0, 20.0..40.0, 0.0..15.0), 1..4),
        turn in prop::array::uniform3(-2.0..2.0),
    ) {
        let (mut blocks, mut volume) = (vec![block([0.0; 3], [120.0, 70.0, 4.0])], 120.0 * 70.0 * 4.0);
        for (place, (thickness, height, inset)) in (1..).zip(ribs) {
            let x = 30.0 * f64::from(place);
            blocks.push(block([x, inset, 0.0], [x + thickness, 70.0, height]));
            volume += thickness * (70.0 - inset) * (height - 2.0);
        }
        let turned = DAffine3::from_quat(DQuat::from_scaled_axis(turn.into()));
        let found = thinned(&Recipe::Unite(blocks).moved(turned));
        assert_near(found.sheets.iter().map(|sheet| sheet.area * sheet.thickness).sum(), volume, 1e-5);
        prop_assert!(found.solids.is_empty());
    }
}
