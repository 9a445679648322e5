use glam::DVec3;
use proptest::prelude::*;

use super::{box_bounds, motions, seeded, vectors};
use alphasim_geometry::model::Bounds;
use alphasim_geometry::{OrientedBox, scatter};

fn sorted(size: DVec3) -> DVec3 {
    let mut sides = size.to_array();
    sides.sort_by(f64::total_cmp);
    sides.into()
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn a_box_or_a_rectangle_is_found_however_it_is_turned(size in vectors(1.0..100.0), motion in motions(), is_flat: bool) {
        let bounds = box_bounds(if is_flat { size.with_z(0.0) } else { size });
        let points = bounds.corners().chain(scatter(bounds, 30)).map(|point| motion.transform_point3(point));
        let found = OrientedBox::tightest(&points.collect::<Vec<_>>()).bounds.size();
        prop_assert!(sorted(found).abs_diff_eq(sorted(bounds.size()), 1e-6), "{found}");
    }

    #[test]
    fn it_holds_every_point_and_is_no_larger_than_the_upright_box(points in prop::collection::vec(vectors(-50.0..50.0), 1..50)) {
        let OrientedBox { frame, bounds } = OrientedBox::tightest(&points);
        prop_assert!((frame.matrix3.determinant() - 1.0).abs() < 1e-9);
        prop_assert!(points.iter().all(|&point| bounds.grown(1e-6).contains(frame.inverse().transform_point3(point))));
        prop_assert!(bounds.volume() <= Bounds::around(points).volume() * 1.001 + 1e-6);
    }
}
