use glam::dvec3;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::history::booleans::solids;

/// Boxes and upright cylinders on a slab. Their tops and bottoms often lie in one plane.
fn steps() -> impl Strategy<Value = Vec<(bool, Recipe)>> {
    let step = (
        any::<bool>(),
        any::<bool>(),
        [0.0..40.0, 0.0..30.0],
        [4.0..20.0, 4.0..20.0],
        0..3,
        1..4,
    );
    let recipe = |(adds, is_round, [x, y], [a, b], floor, height): (
        bool,
        bool,
        [f64; 2],
        [f64; 2],
        i32,
        i32,
    )| {
        let [low, high] = [floor, floor + height].map(|level| 5.0 * f64::from(level));
        match is_round {
            true => (
                adds,
                Recipe::cylinder(dvec3(x, y, low), dvec3(x, y, high), a / 2.0),
            ),
            false => (adds, block([x, y, low], [x + a, y + b, high])),
        }
    };
    prop::collection::vec(step.prop_map(recipe), 5).prop_map(|mut steps| {
        steps.insert(0, (true, block([0.0; 3], [50.0, 40.0, 10.0])));
        steps
    })
}

/// The level after each feature, by plain Booleans on effective volumes.
fn by_selective_booleans(history: &History, order: &[usize]) -> Vec<Shape> {
    let volume = |step: usize| Shape::compound(&solids(&history.steps[step]).unwrap()).unwrap();
    let is_empty = |shape: &Shape| shape.solids().unwrap().is_empty();
    let (mut part, mut levels) = (Shape::compound(&[]).unwrap(), Vec::new());
    for (place, &step) in order.iter().enumerate() {
        let (adds, mut effective) = (history.steps[step].adds, volume(step));
        for &other in &order[..place] {
            if other > step && history.steps[other].adds != adds && !is_empty(&effective) {
                effective = effective.with(&volume(other), false, 0.0).unwrap();
            }
        }
        if is_empty(&part) && adds {
            part = effective;
        } else if !is_empty(&part) && !is_empty(&effective) {
            part = part.with(&effective, adds, 0.0).unwrap();
        }
        levels.push(part.clone());
    }
    levels
}

proptest! {
    #![proptest_config(Config { cases: 16, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_order_ends_in_the_original_and_cells_agree_with_booleans(
        steps in steps(),
        order in Just(Vec::from_iter(0..6usize)).prop_shuffle(),
    ) {
        let history = history(steps);
        let (set, original) = (merged(&history).0, by_booleans(&history).unwrap());
        for (place, expected) in by_selective_booleans(&history, &order).iter().enumerate() {
            let found = level(&set, &order[..=place]);
            assert_near(found.volume().unwrap(), expected.volume().unwrap());
            assert_near(found.area().unwrap(), expected.area().unwrap());
        }
        let last = level(&set, &order);
        for (a, b) in [(&last, &original), (&original, &last)] {
            assert_near(a.with(b, false, 0.0).unwrap().volume().unwrap(), 0.0);
        }
    }

    #[test]
    fn every_level_of_a_ranking_is_valid_and_in_no_more_pieces_than_the_part(steps in steps()) {
        let (set, part) = merged(&history(steps));
        let mut kept = Vec::from_iter(0..set.items.len());
        for gone in by_volume(&set) {
            kept.retain(|&item| item != gone);
            let found = level(&set, &kept);
            prop_assert!(found.is_valid());
            prop_assert!((1..=part.solids().unwrap().len()).contains(&found.solids().unwrap().len()));
        }
    }
}
