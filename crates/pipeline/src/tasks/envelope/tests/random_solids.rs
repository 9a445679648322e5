//! Random solids are held against their envelopes by the kernel's own subtraction, which shares
//! nothing with the mesh-based check that the product makes.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn point(reach: f64) -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-reach..reach).prop_map(DVec3::from)
}

/// A block or a rod near the origin, along the axes or not.
fn primitive() -> impl Strategy<Value = Recipe> {
    let turn = prop_oneof![2 => Just(DVec3::ZERO), 1 => point(2.0)];
    (
        point(18.0),
        prop::array::uniform3(3.0..16.0),
        any::<bool>(),
        turn,
    )
        .prop_map(|(centre, half, is_round, turn): (_, [f64; 3], _, _)| {
            let half = DVec3::from(half);
            let body = if is_round {
                Recipe::cylinder(
                    -DVec3::Z * 2.0 * half.z,
                    DVec3::Z * 2.0 * half.z,
                    half.x / 2.0,
                )
            } else {
                Recipe::cuboid(-half, half)
            };
            body.moved(DAffine3::from_rotation_translation(
                DQuat::from_scaled_axis(turn),
                centre,
            ))
        })
}

fn solid() -> impl Strategy<Value = Recipe> {
    (
        prop::collection::vec(primitive(), 1..4),
        prop::collection::vec(primitive(), 0..3),
    )
        .prop_map(|(mut added, taken)| {
            added.push(block([-25.0, -20.0, -22.0], [25.0, 20.0, -12.0]));
            less(Recipe::Unite(added), taken)
        })
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn a_random_solid_lies_inside_its_envelope(recipe in solid(), feature_size in 1.5..6.0) {
        let original = shape(&recipe);
        prop_assume!(original.is_valid());
        let result = wrap(&original, feature_size, Choices::default(), false);
        prop_assert_eq!(result.method.as_str(), "alpha_sim");
        let built = Shape::from_brep(&result.part.brep).unwrap();
        prop_assert!(built.is_valid());
        let outside = original.without(&built, 1e-5).unwrap().volume().unwrap();
        prop_assert!(outside.abs() < 1e-4 * original.volume().unwrap(), "{outside} mm³ stick out");
        let (seen, bound) = (standoff::sampled_standoff(&result, &original), result.standoff.unwrap().bound);
        prop_assert!(seen <= bound + 0.01 && bound <= 1.5 * feature_size, "{seen} mm seen, {bound} mm stated");
    }
}

proptest! {
    #![proptest_config(config(5))]

    #[test]
    fn a_clearance_holds_everywhere(recipe in solid(), clearance in 0.5..3.0) {
        let original = shape(&recipe);
        let result = wrap(&original, 3.0, Choices { clearance, ..Choices::default() }, false);
        prop_assert_eq!(result.method.as_str(), "alpha_sim");
        let (corners, grown) = (original.mesh(0.05).unwrap().0.points, Solid::new(&result.meshed.mesh));
        prop_assert!(grown.inside(&corners).into_iter().all(|is_inside| is_inside));
        let least = corners.iter().map(|&corner| grown.distance(corner)).fold(f64::INFINITY, f64::min);
        prop_assert!(least > clearance - 0.02, "{least} mm of {clearance}");
    }

    #[test]
    fn a_part_turned_in_space_gets_the_same_envelope(turn in point(3.0)) {
        let part = less(Recipe::Unite(vec![geared_motor(), block([20.0, -20.0, 0.0], [45.0, 5.0, 4.0])]), [rod([35.0, -8.0, -1.0], [35.0, -8.0, 5.0], 1.0)]);
        let (upright, tilted) = (envelope(&part, 2.5), envelope(&part.clone().moved(DAffine3::from_quat(DQuat::from_scaled_axis(turn))), 2.5));
        assert_is(&tilted, upright.part.faces, upright.meshed.volume);
    }
}
