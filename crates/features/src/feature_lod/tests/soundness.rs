//! What no removal may do.

use std::f64::consts::PI;

use super::*;
use crate::feature_lod::body::Body;
use crate::feature_lod::find::removal;

#[test]
fn the_bar_of_a_dumbbell_stays() {
    let weights = [0.0, 40.0].map(|z| cuboid([0.0, 0.0, z], [30.0, 30.0, z + 20.0]));
    let specimen = Specimen::of(&Recipe::Unite(
        [&weights[..], &[upright(15.0, 15.0, 2.0, 20.0, 40.0)]].concat(),
    ));
    assert!(
        specimen
            .found
            .features
            .iter()
            .all(|feature| !feature.is_additive()),
        "{:?}",
        specimen.found.features
    );
    assert!(
        volume_of(&specimen.without(specimen.found.features.len())) >= 36_000.0 + PI * 80.0 - 1e-6
    );
}

#[test]
fn a_bump_waits_for_the_dent_inside_it() {
    let stock = Recipe::Unite(vec![
        cuboid([0.0; 3], [100.0, 60.0, 2.0]),
        cuboid([40.0, 20.0, 2.0], [60.0, 40.0, 6.0]),
    ]);
    let specimen = Specimen::of(&cut(stock, [cuboid([42.0, 22.0, -1.0], [58.0, 38.0, 4.0])]));
    specimen.assert_has(&[(Kind::Pocket, -1024.0), (Kind::Boss, 1600.0)]);
    let boss = specimen
        .found
        .features
        .iter()
        .position(|feature| feature.kind == Kind::Boss)
        .unwrap();
    // The boss fails at first, and is tried again after the pocket.
    let reduced = specimen.reduced(
        Order {
            features: vec![boss, 1 - boss],
            unwanted: 0,
        },
        2,
    );
    assert_eq!(
        (reduced.removed.clone(), reduced.failed.len()),
        (vec![1 - boss, boss], 0)
    );
    assert!((volume_of(&reduced) - 12_000.0).abs() < 1e-6);
}

#[test]
fn enclose_fills_a_pocket_round_a_short_pin_but_keeps_a_tall_one() {
    for (height, volume) in [(18.0, 120_000.0), (25.0, 120_000.0 + PI * 4.0 * 5.0)] {
        let pocket = cut(block(), [cuboid([30.0, 20.0, 15.0], [50.0, 40.0, 21.0])]);
        let specimen = Specimen::new(
            &Recipe::Unite(vec![pocket, upright(40.0, 30.0, 2.0, 15.0, height)]),
            true,
        );
        let reduced = specimen.without(specimen.found.features.len());
        assert!(
            volume_of(&reduced) >= volume - 1e-6,
            "{height}: {}",
            volume_of(&reduced)
        );
        assert!(reduced.part.bounds.max.z >= height - 1e-6);
    }
}

#[test]
fn with_no_time_there_are_no_features_and_a_reason() {
    let specimen = Specimen::of(&cut(block(), [upright(10.0, 10.0, 3.0, -1.0, 21.0)]));
    let found = recognise(&specimen.shape, false, Instant::now()).unwrap();
    assert!(found.features.is_empty() && found.trouble.is_some());
}

#[test]
fn a_face_does_not_grow_until_its_loops_touch() {
    // Without the tab, the boss's foot would lie on the block's edge.
    let stock = Recipe::Unite(vec![
        block(),
        cuboid([40.0, -5.0, 0.0], [60.0, 0.0, 20.0]),
        cuboid([45.0, 0.0, 20.0], [55.0, 10.0, 30.0]),
    ]);
    let specimen = Specimen::of(&stock);
    let tab = specimen
        .found
        .features
        .iter()
        .position(|feature| feature.bounds.min.y < -1.0)
        .unwrap();
    let mut body = Body::of(&specimen.shape).unwrap();
    assert!(removal(&mut body, &specimen.found.features[tab].faces, false).is_err());
    specimen.assert_base(6, 120_000.0);
}

#[test]
fn a_short_flat_on_a_shaft_is_filled_and_not_extended() {
    let shaft = upright(0.0, 0.0, 20.0, 0.0, 100.0);
    let specimen = Specimen::of(&cut(
        shaft,
        [cuboid([18.0, -30.0, 98.0], [30.0, 30.0, 101.0])],
    ));
    // A circle's segment, 2 mm high.
    let segment = 400.0 * 0.9_f64.acos() - 18.0 * 76.0_f64.sqrt();
    let volumes = specimen.found.features.iter().map(|each| each.volume);
    assert!(
        matches!(volumes.collect::<Vec<_>>()[..], [only] if (only / segment + 2.0).abs() < 0.02),
        "{:?}",
        specimen.found.features
    );
    specimen.assert_base(3, PI * 400.0 * 100.0);
}

#[test]
fn filling_a_wide_hole_in_a_thin_tube_slices_nothing() {
    let drill = Recipe::cylinder(dvec3(0.0, 0.0, 50.0), dvec3(0.0, 30.0, 50.0), 5.0);
    let bore = upright(0.0, 0.0, 19.5, -1.0, 101.0);
    let specimen = Specimen::of(&cut(upright(0.0, 0.0, 20.0, 0.0, 100.0), [bore, drill]));
    let mut body = Body::of(&specimen.shape).unwrap().merged(&[]);
    let is_hole = |face: &usize| body.faces[*face].bounds.diagonal() < 20.0;
    let hole: Vec<usize> = body.live_faces().filter(is_hole).collect();
    let patch = removal(&mut body, &hole, false).unwrap();
    // The walls gain ten times the area of the hole's own face.
    assert!((patch.volume / (-PI * 25.0 * 0.5) - 1.0).abs() < 0.1);
    assert!(!patch.slices_through(&body));
}

#[test]
fn an_edge_with_four_faces_pins_only_those() {
    // Two square holes that touch at one corner, and a round one elsewhere.
    let windows = [20.0, 30.0].map(|at| cuboid([at, at, -1.0], [at + 10.0, at + 10.0, 21.0]));
    let cross = Recipe::cylinder(dvec3(70.0, -1.0, 10.0), dvec3(70.0, 61.0, 10.0), 3.0);
    let specimen = Specimen::of(&cut(block(), [&windows[..], &[cross]].concat()));
    let holes = specimen
        .found
        .features
        .iter()
        .filter(|each| each.kind.is_hole());
    assert_eq!(holes.count(), 1);
    assert!(volume_of(&specimen.without(specimen.found.features.len())) >= 116_000.0 - 1e-6);
}
