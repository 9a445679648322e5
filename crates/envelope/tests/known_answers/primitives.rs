use glam::{DVec3, dvec3};
use proptest::prelude::*;

use super::{closed, excess, options, ring, tube, worst_excess};
use alphasim_envelope::primitives::{cuboid, cylinder, hull};
use geometry::flat;
use geometry::model::Recipe;
use testing::{box_mesh, motions, prism_mesh, seeded, star, vectors};

fn volume(recipe: &Recipe) -> f64 {
    let Recipe::Extrude {
        sketch, from, to, ..
    } = recipe
    else {
        panic!("not an extrusion: {recipe:?}");
    };
    flat::loop_area(&sketch.loops[0]) * (to - from)
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn the_box_of_a_turned_block_is_the_block_and_its_clearance(size in vectors(5.0..100.0), motion in motions(), clearance in 0.0..3.0) {
        let (body, mut options) = (closed(&box_mesh(size).moved(motion)), options(5.0));
        options.choices.clearance = clearance;
        let recipe = cuboid(&body, &options);
        prop_assert!((volume(&recipe) / (size + 2.0 * clearance).element_product() - 1.0).abs() < 1e-6);
        prop_assert!((worst_excess(&recipe, &body) + clearance).abs() < 1e-6);
    }

    #[test]
    fn the_cylinder_of_a_tube_has_the_true_radius_and_no_bore(radius in 5.0..40.0, length in 5.0..100.0, motion in motions()) {
        let body = tube(radius / 2.0, radius, length).moved(motion);
        let recipe = cylinder(&body, &options(5.0));
        prop_assert!((volume(&recipe) / (std::f64::consts::PI * radius * radius * length) - 1.0).abs() < 1e-6);
        prop_assert!(worst_excess(&recipe, &body) < 2e-3);
    }

    #[test]
    fn a_hull_holds_its_part_within_any_budget(tips in 3..9_u32, most in 6..14_usize, motion in motions()) {
        let (body, mut options) = (closed(&prism_mesh(&star(tips, 40.0, 15.0), 20.0).moved(motion)), options(2.0));
        options.choices.max_faces = Some(most);
        let recipe = hull(&body, &options);
        prop_assert!(matches!(&recipe, Recipe::Polyhedron(faces) if faces.len() <= most));
        prop_assert!(worst_excess(&recipe, &body).abs() < 1e-6);
    }
}

#[test]
fn the_hull_of_an_angle_spans_its_arms() {
    let angle = ring([
        (-5.0, -5.0),
        (45.0, -5.0),
        (45.0, 5.0),
        (5.0, 5.0),
        (5.0, 45.0),
        (-5.0, 45.0),
    ]);
    let recipe = hull(&closed(&prism_mesh(&angle, 20.0)), &options(2.0));
    assert!(matches!(&recipe, Recipe::Polyhedron(faces) if faces.len() == 7));
    // The new face is x + y = 50.
    let beyond = |point: DVec3| excess(&recipe, point) * 2.0_f64.sqrt();
    assert!((beyond(dvec3(26.0, 26.0, 10.0)) - 2.0).abs() < 1e-6);
    assert!((beyond(dvec3(24.0, 24.0, 10.0)) + 2.0).abs() < 1e-6);
}
