use glam::{DAffine3, DVec2, DVec3, dvec3};
use proptest::prelude::*;

use super::{DEFLECTION, SIDES, closed, excess, options, ring, tube, worst_excess};
use alphasim_envelope::alpha_sim::{Designer, Options};
use geometry::model::{Mesh, Recipe, Surface};
use testing::{cuboid_mesh, motions, prism_mesh, seeded, star, turned_mesh, vectors};

/// What the method takes for lying on a face.
const TOUCH: f64 = DEFLECTION / 4.0;

/// The best design, which must hold the part.
fn best(body: &Mesh, options: &Options) -> Recipe {
    let design = Designer::new(body, options).designs(None).next().unwrap();
    let worst = worst_excess(&design.recipe, body) + options.choices.clearance;
    assert!(worst < TOUCH, "{worst} outside {:?}", design.recipe);
    design.recipe
}

#[test]
fn a_bore_stays_open_only_if_it_is_wider_than_the_feature_size() {
    let (body, middle) = (tube(10.0, 30.0, 10.0), dvec3(0.0, 0.0, 5.0));
    let [open, filled] = [4.0, 25.0].map(|size| excess(&best(&body, &options(size)), middle));
    assert!((open - 10.0).abs() < DEFLECTION, "{open} to the bore");
    assert!(filled <= 0.0);
}

#[test]
fn an_angle_keeps_its_inner_corner_and_the_clearance() {
    let angle = ring([
        (-5.0, -5.0),
        (75.0, -5.0),
        (75.0, 5.0),
        (5.0, 5.0),
        (5.0, 55.0),
        (-5.0, 55.0),
    ]);
    for clearance in [0.0, 1.5] {
        let mut options = options(4.0);
        options.choices.clearance = clearance;
        let recipe = best(&closed(&prism_mesh(&angle, 30.0)), &options);
        let gap = excess(&recipe, dvec3(9.0, 9.0, 15.0));
        assert!((gap - (4.0 - clearance)).abs() < TOUCH, "{gap}");
    }
}

#[test]
fn a_stepped_shaft_keeps_its_radii() {
    let profile = ring([
        (0.0, 0.0),
        (30.0, 0.0),
        (30.0, 20.0),
        (10.0, 20.0),
        (10.0, 80.0),
        (0.0, 80.0),
    ]);
    let recipe = best(&closed(&turned_mesh(&profile, SIDES)), &options(4.0));
    for (radius, z) in [(30.0, 10.0), (10.0, 50.0)] {
        // Between two corners of the mesh, where its chord falls short.
        let point = (DVec2::from_angle(0.05) * (radius + 2.0)).extend(z);
        assert!((excess(&recipe, point) - 2.0).abs() < 2e-3);
    }
}

#[test]
fn a_gear_becomes_the_disc_in_which_it_turns() {
    let mut options = options(2.0);
    options.choices.max_standoff = Some(15.0);
    let recipe = best(&closed(&prism_mesh(&star(12, 40.0, 30.0), 10.0)), &options);
    for way in star(12, 1.0, 1.0) {
        let beyond = excess(&recipe, (way * 41.0).extend(5.0));
        assert!((beyond - 1.0).abs() < 2.0 * DEFLECTION, "{beyond}");
    }
}

#[test]
fn a_flattened_cone_is_held_and_followed() {
    let profile = ring([(0.0, 0.0), (40.0, 0.0), (10.0, 150.0), (0.0, 150.0)]);
    let mut cone = turned_mesh(&profile, SIDES);
    cone.points.iter_mut().for_each(|point| point.y *= 0.4);
    assert_eq!(cone.patches[1].surface, Surface::Free);
    let recipe = best(&closed(&cone), &options(4.0));
    // Half-way up the section is an ellipse of 25 by 10. This is the corner of its rectangle.
    assert!(excess(&recipe, dvec3(25.0, 10.0, 75.0)) > 1.0);
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn every_design_holds_a_heap_of_blocks(blocks in prop::collection::vec((vectors(2.0..40.0), vectors(2.0..40.0)), 2..5), motion in motions()) {
        let mut heap = Mesh::default();
        for (below, above) in blocks {
            heap.append(&cuboid_mesh(-below, above), DAffine3::IDENTITY);
        }
        let body = closed(&heap.moved(motion));
        let designs = Vec::from_iter(Designer::new(&body, &options(4.0)).designs(None));
        prop_assert!(!designs.is_empty());
        for design in designs {
            prop_assert!(worst_excess(&design.recipe, &body) < TOUCH);
            prop_assert!(excess(&design.recipe, motion.transform_point3(DVec3::splat(41.0))) > 0.0);
        }
    }
}
