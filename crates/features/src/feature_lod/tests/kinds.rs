//! Each type of feature is found, measured and removed.

use std::f64::consts::PI;

use super::*;

#[test]
fn a_block_with_known_features_has_exactly_those() {
    let outline = polygon(&[
        [0.0, 0.0],
        [97.0, 0.0],
        [100.0, 3.0],
        [100.0, 56.0],
        [96.0, 60.0],
        [0.0, 60.0],
    ]);
    let stock = extruded(with_arc(outline, 3, [96.0, 56.0], 4.0), 0.0, 20.0);
    let stock = Recipe::Unite(vec![stock, upright(80.0, 30.0, 6.0, 20.0, 28.0)]);
    let tools = [
        upright(10.0, 10.0, 3.0, -1.0, 21.0),
        upright(10.0, 50.0, 2.0, 12.0, 21.0),
        cuboid([30.0, 20.0, 15.0], [50.0, 35.0, 21.0]),
    ];
    let specimen = Specimen::of(&cut(stock, tools));
    specimen.assert_has(&[
        (Kind::ThroughHole, -PI * 9.0 * 20.0),
        (Kind::BlindHole, -PI * 4.0 * 8.0),
        (Kind::Pocket, -20.0 * 15.0 * 5.0),
        (Kind::Boss, PI * 36.0 * 8.0),
        (Kind::Fillet, -16.0 * (1.0 - PI / 4.0) * 20.0),
        (Kind::Chamfer, -4.5 * 20.0),
    ]);
    let size = |kind| {
        specimen
            .found
            .features
            .iter()
            .find(|feature| feature.kind == kind)
            .unwrap()
            .dimensions
    };
    let sizes = [
        size(Kind::BlindHole).diameter,
        size(Kind::BlindHole).depth,
        size(Kind::Fillet).radius,
        size(Kind::Chamfer).section_area,
        size(Kind::Pocket).width,
    ];
    for (found, expected) in sizes.into_iter().zip([4.0, 8.0, 4.0, 4.5, 15.0]) {
        assert!((found.unwrap() - expected).abs() < 1e-6, "{sizes:?}");
    }
    specimen.assert_base(6, 120_000.0);
    assert_eq!(
        specimen.without(0).part.brep.0,
        specimen.shape.to_part().unwrap().brep.0
    );
}

#[test]
fn counterbores_and_countersinks_are_one_hole_each() {
    let bored = turned(
        20.0,
        30.0,
        polygon(&[
            [-1.0, 0.0],
            [21.0, 0.0],
            [21.0, 5.0],
            [15.0, 5.0],
            [15.0, 3.0],
            [-1.0, 3.0],
        ]),
    );
    let sunk = turned(
        60.0,
        30.0,
        polygon(&[
            [-1.0, 0.0],
            [21.0, 0.0],
            [21.0, 6.0],
            [17.0, 2.0],
            [-1.0, 2.0],
        ]),
    );
    let specimen = Specimen::of(&cut(block(), [bored, sunk]));
    specimen.assert_has(&[
        (Kind::CounterboredHole, -PI * (25.0 * 5.0 + 9.0 * 15.0)),
        (
            Kind::CountersunkHole,
            -PI * (4.0 * 17.0 + 25.0 + 10.0 + 4.0),
        ),
    ]);
    specimen.assert_base(6, 120_000.0);
}

#[test]
fn features_that_break_through_edges() {
    let slot = cuboid([20.0, -1.0, 16.0], [26.0, 61.0, 21.0]);
    let step = cuboid([95.0, -1.0, 17.0], [101.0, 61.0, 21.0]);
    let notch = cuboid([50.0, -1.0, -1.0], [58.0, 4.0, 3.0]);
    let specimen = Specimen::of(&cut(block(), [slot, step, notch]));
    specimen.assert_has(&[
        (Kind::Slot, -6.0 * 4.0 * 60.0),
        (Kind::Step, -5.0 * 3.0 * 60.0),
        (Kind::Notch, -8.0 * 4.0 * 3.0),
    ]);
    specimen.assert_base(6, 120_000.0);
}

#[test]
fn a_rib_from_side_to_side_and_a_void() {
    let stock = Recipe::Unite(vec![block(), cuboid([40.0, 0.0, 20.0], [42.0, 60.0, 26.0])]);
    let specimen = Specimen::of(&cut(stock, [cuboid([70.0, 20.0, 5.0], [80.0, 30.0, 10.0])]));
    specimen.assert_has(&[(Kind::Rib, 2.0 * 6.0 * 60.0), (Kind::Void, -500.0)]);
    specimen.assert_base(6, 120_000.0);
}

#[test]
fn a_shaft_with_a_groove_and_a_cross_hole() {
    let outline = [
        [0.0, 0.0],
        [80.0, 0.0],
        [80.0, 10.0],
        [23.0, 10.0],
        [23.0, 8.0],
        [20.0, 8.0],
        [20.0, 10.0],
        [0.0, 10.0],
    ];
    let drill = Recipe::cylinder(dvec3(-11.0, 0.0, 50.0), dvec3(11.0, 0.0, 50.0), 1.0);
    let specimen = Specimen::of(&cut(turned(0.0, 0.0, polygon(&outline)), [drill]));
    // The hole is shorter than the shaft is thick by r² / 8R², which is 0.1%.
    specimen.assert_has(&[
        (Kind::Groove, -PI * 36.0 * 3.0),
        (Kind::ThroughHole, -PI * 20.0),
    ]);
    specimen.assert_base(3, PI * 100.0 * 80.0);
}

#[test]
fn sunk_letters_are_text_and_an_o_is_one_of_them() {
    let letter = |x: f64, corners: &[[f64; 2]]| {
        extruded(polygon(corners), 19.5, 21.0)
            .moved(DAffine3::from_translation(dvec3(x, 20.0, 0.0)))
    };
    let l = letter(
        10.0,
        &[
            [0.0, 0.0],
            [5.0, 0.0],
            [5.0, 1.0],
            [1.0, 1.0],
            [1.0, 8.0],
            [0.0, 8.0],
        ],
    );
    let t = letter(
        30.0,
        &[
            [2.0, 0.0],
            [3.0, 0.0],
            [3.0, 7.0],
            [5.0, 7.0],
            [5.0, 8.0],
            [0.0, 8.0],
            [0.0, 7.0],
            [2.0, 7.0],
        ],
    );
    let o = cut(
        cuboid([20.0, 20.0, 19.5], [25.0, 28.0, 21.0]),
        [cuboid([21.0, 21.0, 19.0], [24.0, 27.0, 22.0])],
    );
    let specimen = Specimen::of(&cut(block(), [l, o, t]));
    specimen.assert_has(&[(Kind::Text, -6.0), (Kind::Text, -11.0), (Kind::Text, -6.0)]);
    specimen.assert_base(6, 120_000.0);
}

#[test]
fn a_hole_in_two_halves_is_one_hole() {
    let halves = with_arc(
        with_arc(
            polygon(&[[33.0, 30.0], [27.0, 30.0]]),
            0,
            [30.0, 30.0],
            -3.0,
        ),
        1,
        [30.0, 30.0],
        -3.0,
    );
    let mut sketch = Sketch::rectangle(DVec2::ZERO, dvec2(100.0, 60.0));
    sketch.loops.push(halves);
    let specimen = Specimen::of(&Recipe::Extrude {
        frame: DAffine3::IDENTITY,
        sketch,
        from: 0.0,
        to: 20.0,
    });
    specimen.assert_has(&[(Kind::ThroughHole, -PI * 9.0 * 20.0)]);
    assert_eq!(specimen.found.features[0].faces.len(), 2);
    let mut joining = specimen.reduction(Order::default(), 0);
    joining.goals[0].join_faces = true;
    assert_eq!(
        (
            specimen.without(0).part.faces,
            specimen.apply(joining).part.faces
        ),
        (8, 7)
    );
}

#[test]
fn a_hole_written_as_a_spline_is_still_a_hole() {
    // With many poles, a quadratic spline is a circle to within the solid's tolerance.
    const POLES: u32 = 160;
    let (step, radius) = (2.0 * PI / f64::from(POLES), 3.0);
    let pole =
        |at: u32| DVec2::from_angle(step * (f64::from(at) + 0.5)) * radius / (step / 2.0).cos();
    let ring: Vec<DVec2> = [DVec2::X * radius]
        .into_iter()
        .chain((0..POLES).map(pole))
        .chain([DVec2::X * radius])
        .collect();
    let rows = [-1.0, 21.0]
        .map(|z| ring.iter().map(|point| (*point + 30.0).extend(z)).collect())
        .to_vec();
    let specimen = Specimen::of(&cut(
        block(),
        [Recipe::Loft {
            frame: DAffine3::IDENTITY,
            rows,
        }],
    ));
    specimen.assert_has(&[(Kind::ThroughHole, -PI * 9.0 * 20.0)]);
    specimen.assert_base(6, 120_000.0);
}

#[test]
fn a_hole_in_a_boss_depends_on_it() {
    let stock = Recipe::Unite(vec![block(), upright(50.0, 30.0, 6.0, 20.0, 25.0)]);
    let specimen = Specimen::of(&cut(stock, [upright(50.0, 30.0, 4.0, 22.0, 26.0)]));
    specimen.assert_has(&[
        (Kind::BlindHole, -PI * 16.0 * 3.0),
        (Kind::Boss, PI * 36.0 * 5.0),
    ]);
    let [hole, boss] = &specimen.found.features[..] else {
        panic!()
    };
    assert_eq!(
        (&hole.depends_on[..], &boss.depends_on[..]),
        (&[1][..], &[][..])
    );
    assert_eq!(specimen.order().features, [0, 1]);
}
