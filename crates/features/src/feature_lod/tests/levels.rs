//! Which features a quota takes.

use super::*;

#[test]
fn a_row_of_equal_holes_is_finished_if_that_takes_few_more() {
    // Ten holes: radii of 1, 1.1 and 1.2, then four of 2, then 3, 3.1 and 3.2.
    let radii = [1.0, 1.1, 1.2, 2.0, 2.0, 2.0, 2.0, 3.0, 3.1, 3.2];
    let drills = (1..).zip(radii);
    let specimen = Specimen::of(&cut(
        block(),
        drills.map(|(at, radius)| upright(9.0 * f64::from(at), 30.0, radius, -1.0, 21.0)),
    ));
    let order = specimen.order();
    let rounded = (0..=10).map(|quota| order.with_pattern_finished(&specimen.found, quota));
    assert_eq!(Vec::from_iter(rounded), [0, 1, 2, 3, 4, 5, 7, 7, 8, 9, 10]);
}

#[test]
fn only_a_modest_feature_takes_the_place_of_one_that_fails() {
    for (radius, removed) in [(2.0, 1), (15.0, 0)] {
        let drills = [(10.0, 1.0), (50.0, radius)];
        let mut specimen = Specimen::of(&cut(
            block(),
            drills.map(|(x, radius)| upright(x, 30.0, radius, -1.0, 21.0)),
        ));
        let first = specimen.order().features[0];
        // No removal changes the volume by this much.
        specimen.found.features[first].volume *= 0.8;
        let reduced = specimen.without(1);
        assert_eq!((reduced.failed.len(), reduced.removed.len()), (1, removed));
    }
}

#[test]
fn levels_that_are_made_together_are_those_made_one_by_one() {
    let drills = (1..=4).map(|at| upright(18.0 * f64::from(at), 30.0, f64::from(at), -1.0, 21.0));
    let notch = Recipe::cuboid(dvec3(40.0, -1.0, 15.0), dvec3(50.0, 4.0, 21.0));
    let specimen = Specimen::of(&cut(block(), drills.chain([notch])));
    let goals = (0..=5).map(|quota| Goal {
        quota,
        join_faces: false,
    });
    let all = Reduction {
        goals: goals.collect(),
        ..specimen.reduction(specimen.order(), 0)
    };
    let levels = all.apply(
        &specimen.shape.to_part().unwrap(),
        DEFLECTION,
        &corners_outside,
    );
    for (quota, level) in levels.unwrap().into_iter().enumerate() {
        let (alone, shape) = (
            specimen.without(quota),
            Shape::from_brep(&level.part.brep).unwrap(),
        );
        assert_eq!(
            (level.removed.len(), &level.removed, level.part.faces),
            (quota, &alone.removed, alone.part.faces)
        );
        let lost: f64 = level
            .removed
            .iter()
            .map(|&index| specimen.found.features[index].volume)
            .sum();
        assert!(
            shape.is_valid()
                && (shape.volume().unwrap() + lost - specimen.found.volume).abs() < 1.0
        );
    }
}
