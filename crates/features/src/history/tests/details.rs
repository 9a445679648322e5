use std::f64::consts::PI;

use glam::{DAffine3, dvec2};

use super::*;
use geometry::model::{Curve, Loop, Sketch};

/// 100 × 60 × 10, with a round of 10, a chamfer of 5, a notch of 10 × 4, a tab of 6 × 3 and a hole of radius 4.
fn plate() -> Recipe {
    let corners = [
        [0.0, 0.0],
        [40.0, 0.0],
        [40.0, 4.0],
        [50.0, 4.0],
        [50.0, 0.0],
        [90.0, 0.0],
        [100.0, 10.0],
        [100.0, 55.0],
        [95.0, 60.0],
        [56.0, 60.0],
        [56.0, 63.0],
        [50.0, 63.0],
        [50.0, 60.0],
        [0.0, 60.0],
    ];
    let mut sketch = Sketch::polygon(corners.map(Into::into));
    sketch.loops[0].0[5].curve = Curve::Arc {
        centre: dvec2(90.0, 10.0),
        radius: 10.0,
    };
    sketch.loops.push(Loop::circle(dvec2(20.0, 30.0), -4.0));
    Recipe::Extrude {
        frame: DAffine3::IDENTITY,
        sketch,
        from: 0.0,
        to: 10.0,
    }
}

#[test]
fn each_detail_of_a_sketch_is_a_feature_and_the_base_is_its_rectangle() {
    let (set, _) = merged(&history([(true, plate())]));
    let volumes = contributions(&set, &vec![true; set.items.len()]);
    let expected = [
        ("F0.chamfer-1", -125.0),
        ("F0.tab-1", 180.0),
        ("F0.round-1", -1000.0 + 250.0 * PI),
        ("F0.notch-1", -400.0),
        ("F0.hole-1", -160.0 * PI),
    ];
    let order = by_volume(&set);
    assert_eq!(order.len(), expected.len());
    for (item, (name, volume)) in order.into_iter().zip(expected) {
        assert_eq!(set.items[item].name, name);
        assert_near(volumes[item], volume);
    }
    let base = level(&set, &[0]);
    assert_near(base.volume().unwrap(), 60_000.0);
    assert_eq!(base.faces().unwrap().len(), 6);
}

#[test]
fn a_hole_in_a_sketch_takes_nothing_from_earlier_features() {
    let (set, part) = merged(&history([
        (true, block([0.0, 20.0, -5.0], [40.0, 40.0, 5.0])),
        (true, plate()),
    ]));
    let plate = 60_000.0 - 125.0 + 180.0 - 1000.0 + 250.0 * PI - 400.0 - 160.0 * PI;
    assert_near(part.volume().unwrap(), plate + 4000.0 + 80.0 * PI);
    assert_eq!(base(&set), 1);
}
