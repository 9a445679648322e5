//! The survey's figures 4 to 7: F0, F2 and F4 add, F2 overlaps F1, and F4 overlaps F3.

use super::*;

const V0: f64 = 100.0 * 60.0 * 20.0;
const V1: f64 = 30.0 * 30.0 * 10.0;
const V2: f64 = 20.0 * 20.0 * 40.0;
const V3: f64 = 20.0 * 10.0 * 6.0;
const V4: f64 = 10.0 * 10.0 * 16.0;
/// What F2 has in common with F1, and F4 with F3. They have the same in common with F0.
const V1_AND_V2: f64 = 20.0 * 20.0 * 10.0;
const V3_AND_V4: f64 = 10.0 * 10.0 * 6.0;

fn example() -> History {
    history([
        (true, block([0.0; 3], [100.0, 60.0, 20.0])),
        (false, block([10.0, 10.0, 10.0], [40.0, 40.0, 20.0])),
        (true, block([15.0, 15.0, 10.0], [35.0, 35.0, 50.0])),
        (false, block([60.0, 20.0, 14.0], [80.0, 30.0, 20.0])),
        (true, block([60.0, 20.0, 14.0], [70.0, 30.0, 30.0])),
    ])
}

/// The effective volumes, and the volume after each feature.
fn assert_arrangement(order: [usize; 5], effective: [f64; 5], levels: [f64; 5]) {
    let (set, part) = merged(&example());
    let volumes = Arrangement::new(&set, &order).effective_volumes();
    for place in 0..5 {
        assert_near(
            volumes[order[place]]
                .iter()
                .map(|&cell| set.cells[cell].volume)
                .sum(),
            effective[place],
        );
        let solid = level(&set, &order[..=place]);
        assert!(solid.is_valid() && solid.solids().unwrap().len() == 1);
        assert_near(solid.volume().unwrap(), levels[place]);
    }
    assert_near(part.volume().unwrap(), levels[4]);
}

#[test]
fn by_volume_the_cuts_lose_what_has_overtaken_them() {
    let (f1, f3) = (V1 - V1_AND_V2, V3 - V3_AND_V4);
    let (with_f2, f4) = (V0 + V2 - V1_AND_V2, V4 - V3_AND_V4);
    assert_arrangement(
        [0, 2, 1, 4, 3],
        [V0, V2, f1, V4, f3],
        [
            V0,
            with_f2,
            with_f2 - f1,
            with_f2 - f1 + f4,
            with_f2 - f1 + f4 - f3,
        ],
    );
    assert_eq!(by_volume(&merged(&example()).0), [3, 4, 1, 2]);
}

#[test]
fn additive_first_takes_delta_volumes_from_the_union() {
    let (f1, f3) = (V1 - V1_AND_V2, V3 - V3_AND_V4);
    let (with_f2, union) = (V0 + V2 - V1_AND_V2, V0 + V2 - V1_AND_V2 + V4 - V3_AND_V4);
    assert_arrangement(
        [0, 2, 4, 1, 3],
        [V0, V2, V4, f1, f3],
        [V0, with_f2, union, union - f1, union - f1 - f3],
    );
}

#[test]
fn a_huge_cut_that_only_grazes_the_part_goes_first() {
    let (set, _) = merged(&history([
        (true, block([0.0; 3], [100.0, 60.0, 20.0])),
        (false, block([10.0, 10.0, 10.0], [20.0, 20.0, 30.0])),
        (false, block([99.0, 59.0, -500.0], [900.0, 900.0, 500.0])),
    ]));
    let volumes = contributions(&set, &[true; 3]);
    assert_near(volumes[1], -1000.0);
    assert_near(volumes[2], -20.0);
    assert_eq!(by_volume(&set), [2, 1]);
}

#[test]
fn a_thin_neck_stays_as_long_as_the_head_on_it() {
    let (set, _) = merged(&history([
        (true, block([0.0; 3], [100.0, 60.0, 20.0])),
        (true, block([40.0, 20.0, 20.0], [42.0, 22.0, 30.0])),
        (true, block([30.0, 10.0, 30.0], [50.0, 30.0, 40.0])),
    ]));
    assert_eq!(by_volume(&set), [2, 1]);
}

#[test]
fn a_cavity_is_a_second_shell_and_each_face_knows_its_feature() {
    let (set, part) = merged(&history([
        (true, block([0.0; 3], [10.0; 3])),
        (false, block([2.0; 3], [4.0; 3])),
    ]));
    assert_near(part.volume().unwrap(), 992.0);
    assert_eq!(
        (part.solids().unwrap().len(), part.shells().unwrap().len()),
        (1, 2)
    );
    assert_eq!([0, 1].map(|item| set.items[item].faces.len()), [6, 6]);
}
