//! Blocks with features of random kinds and sizes, each in a cell of its own.

use std::f64::consts::PI;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// The feature's solid, its type and its volume.
fn feature(cell: usize, (kind, radius, depth): (u8, f64, f64)) -> (Recipe, Kind, f64) {
    let (x, y) = (
        20.0 + 30.0 * (cell % 3) as f64,
        18.0 + 24.0 * (cell / 3) as f64,
    );
    let square =
        |from: f64, to: f64| cuboid([x - radius, y - radius, from], [x + radius, y + radius, to]);
    let (disc, tile) = (PI * radius * radius, 4.0 * radius * radius);
    match kind {
        0 => (
            upright(x, y, radius, -1.0, 21.0),
            Kind::ThroughHole,
            -disc * 20.0,
        ),
        1 => (
            upright(x, y, radius, 20.0 - depth, 21.0),
            Kind::BlindHole,
            -disc * depth,
        ),
        2 => (square(20.0 - depth, 21.0), Kind::Pocket, -tile * depth),
        3 => (
            upright(x, y, radius, 20.0, 20.0 + depth),
            Kind::Boss,
            disc * depth,
        ),
        _ => (square(20.0, 20.0 + depth), Kind::Boss, tile * depth),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn all_are_found_and_a_lower_level_never_brings_one_back(
        choices in prop::collection::vec((0..5u8, 1.0..7.0, 1.0..12.0), 1..=6),
        fillet in 0.5..6.0,
        chamfer in 0.5..6.0,
        turn in prop::array::uniform3(-2.0..2.0),
    ) {
        let outline = polygon(&[[0.0, 0.0], [100.0 - chamfer, 0.0], [100.0, chamfer], [100.0, 60.0], [fillet, 60.0], [0.0, 60.0 - fillet]]);
        let mut recipe = extruded(with_arc(outline, 4, [fillet, 60.0 - fillet], fillet), 0.0, 20.0);
        let mut expected = vec![(Kind::Fillet, -20.0 * fillet * fillet * (1.0 - PI / 4.0)), (Kind::Chamfer, -10.0 * chamfer * chamfer)];
        for (solid, kind, volume) in choices.into_iter().enumerate().map(|(cell, choice)| feature(cell, choice)) {
            recipe = if volume > 0.0 { Recipe::Unite(vec![recipe, solid]) } else { cut(recipe, [solid]) };
            expected.push((kind, volume));
        }
        let specimen = Specimen::of(&recipe.moved(DAffine3::from_quat(glam::DQuat::from_scaled_axis(turn.into()))));
        specimen.assert_has(&expected);
        specimen.assert_base(6, 120_000.0);

        let mut gone = Vec::new();
        for quota in 0..expected.len() {
            let reduced = specimen.without(quota);
            prop_assert!(reduced.removed.len() == quota && reduced.removed.starts_with(&gone));
            let left = (0..expected.len()).filter(|index| !reduced.removed.contains(index));
            let volume = 120_000.0 + left.map(|index| specimen.found.features[index].volume).sum::<f64>();
            prop_assert!((volume_of(&reduced) - volume).abs() < 0.5);
            gone = reduced.removed;
        }
    }
}
