//! Known answers, and properties over random placements.

use glam::{DAffine3, DVec3, dvec3};
use proptest::prelude::*;

use super::indices::Indices;
use super::*;
use geometry::model::{Mesh, Recipe};
use testing::{motions, seeded};

const DEFLECTION: f64 = 0.02;

fn cuboid(min: [f64; 3], max: [f64; 3]) -> Recipe {
    Recipe::cuboid(min.into(), max.into())
}

/// A cube of 100 with walls of `wall`, less some openings.
fn case(wall: f64, openings: impl IntoIterator<Item = Recipe>) -> Recipe {
    let shell = [
        cuboid([0.0; 3], [100.0; 3]),
        cuboid([wall; 3], [100.0 - wall; 3]),
    ];
    Recipe::Subtract(shell.into_iter().chain(openings).collect())
}

fn mesh(recipe: &Recipe) -> Mesh {
    let shape = kernel::evaluate(recipe, 0.0).unwrap();
    shape.mesh(DEFLECTION).unwrap().0
}

fn placed(count: usize, placement: DAffine3) -> Vec<Placed> {
    let place = |mesh| Placed {
        mesh,
        placements: vec![placement],
        is_clear: Vec::new(),
    };
    (0..count).map(place).collect()
}

/// What shows of the last of some solids.
fn last_of(recipes: &[Recipe], placement: DAffine3) -> SolidSight {
    let meshes: Vec<Mesh> = recipes.iter().map(mesh).collect();
    let (meshes, count) = (Vec::from_iter(&meshes), recipes.len());
    let interests = vec![Interest::Solids; count];
    let mut found = look(&meshes, &placed(count, placement), &interests, DEFLECTION);
    found.pop().unwrap().solids.remove(0)
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    // A side of 74 pixels may have one more or less.
    assert!(
        (found / expected - 1.0).abs() < 0.03,
        "{found} for {expected}"
    );
}

/// Of a view of the cube of 100, whose diagonal spans 640 pixels.
fn pixels(area: f64) -> f64 {
    area * 640.0 * 640.0 / 30_000.0
}

#[test]
fn a_lone_cube_shows_wholly_and_one_side_is_at_one_depth() {
    let cube = last_of(&[cuboid([0.0; 3], [100.0; 3])], DAffine3::IDENTITY);
    assert_eq!((cube.indices.visible, cube.indices.occupied), (1.0, 1.0));
    assert_near(cube.indices.depth.into(), pixels(10_000.0));
    assert!(!cube.is_enclosed);
}

#[test]
fn the_indices_of_a_plate_behind_a_window_follow_from_their_areas() {
    let windowed = case(2.0, [cuboid([40.0, 40.0, 90.0], [60.0, 60.0, 110.0])]);
    let plate_at = |top: f64| {
        let plate = cuboid([30.0, 30.0, top - 1.0], [70.0, 70.0, top]);
        last_of(&[windowed.clone(), plate], DAffine3::IDENTITY).indices
    };
    let near = plate_at(97.0);
    assert_near(near.visible, 400.0 / 1600.0);
    assert_near(near.occupied, 400.0 / 10_000.0);
    assert_near(near.depth.into(), pixels(400.0));
    // The depth levels end 5% of 173 below the top.
    let deep = plate_at(90.0);
    assert_near(deep.visible, 0.25);
    assert_eq!(deep.depth, 0);
}

#[test]
fn only_the_thresholds_that_are_given_bind() {
    let indices = Indices {
        visible: 0.25,
        occupied: 0.04,
        depth: 5000,
    };
    let below = |visible, occupied, depth| {
        indices.are_below(&Thresholds {
            visible,
            occupied,
            depth,
        })
    };
    assert!(!below(None, None, None));
    assert!(below(Some(0.3), None, None));
    assert!(!below(Some(0.25), None, None));
    assert!(below(Some(0.3), Some(0.05), Some(5001)));
    assert!(!below(Some(0.3), Some(0.03), Some(5001)));
    assert!(!below(Some(0.3), Some(0.05), Some(5000)));
}

#[test]
fn a_part_smaller_than_a_pixel_is_found_by_rays() {
    let speck = cuboid([50.0, 50.0, 100.0], [50.01, 50.01, 100.01]);
    let found = last_of(&[case(2.0, []), speck], DAffine3::IDENTITY);
    assert_eq!((found.indices.visible, found.sight), (0.0, Sight::Rays));
}

#[test]
fn a_shaft_in_its_bore_lets_no_light_in() {
    let along_z =
        |from: f64, to: f64| Recipe::cylinder(dvec3(50.0, 50.0, from), dvec3(50.0, 50.0, to), 10.0);
    // Turned about its axis, so that its chords are not the bore's.
    let middle = DAffine3::from_translation(dvec3(50.0, 50.0, 0.0));
    let shaft =
        along_z(80.0, 100.0).moved(middle * DAffine3::from_rotation_z(0.2) * middle.inverse());
    let inside = cuboid([30.0; 3], [70.0; 3]);
    let found = last_of(
        &[case(15.0, [along_z(50.0, 110.0)]), shaft, inside],
        DAffine3::IDENTITY,
    );
    assert_eq!(found.sight, Sight::Nothing);
}

#[test]
fn six_rays_miss_a_window_that_is_off_their_lines() {
    let windowed = |x: f64| case(2.0, [cuboid([x, 40.0, 90.0], [x + 20.0, 60.0, 110.0])]);
    let inside = cuboid([40.0; 3], [60.0; 3]);
    let [centred, aside] =
        [40.0, 60.0].map(|x| last_of(&[windowed(x), inside.clone()], DAffine3::IDENTITY));
    assert_eq!((centred.is_enclosed, aside.is_enclosed), (false, true));
    assert_ne!(aside.sight, Sight::Nothing);
}

#[test]
fn a_feature_has_an_exposure_of_its_own() {
    // The top of the plate, of which the window shows a quarter.
    let windowed = mesh(&case(
        2.0,
        [cuboid([40.0, 40.0, 90.0], [60.0, 60.0, 110.0])],
    ));
    let plate = mesh(&cuboid([30.0, 30.0, 96.0], [70.0, 70.0, 97.0]));
    let facing = |side: DVec3| {
        let is_it = |patch: &geometry::model::Patch| patch.surface.direction() == Some(side);
        let faces = Vec::from_iter(plate.patches.iter().position(is_it));
        Subject { part: 1, faces }
    };
    let features = [facing(DVec3::Z), facing(DVec3::NEG_Z)];
    let found = exposures(
        &[&windowed, &plate],
        &placed(2, DAffine3::IDENTITY),
        &features,
    );
    assert_near(found[0], 0.25);
    assert_eq!(found[1], 0.0);
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn nothing_shows_in_a_closed_case(placement in motions(), gap in prop::sample::select(&[0.0, 0.5, 20.0])) {
        let inside = cuboid([2.0 + gap; 3], [98.0 - gap; 3]);
        let found = last_of(&[case(2.0, []), inside], placement);
        prop_assert_eq!((found.sight, found.indices), (Sight::Nothing, Indices::default()));
    }

    /// The bore is 1.2 wide and 30 long, and the part lies a further 10 beyond it.
    #[test]
    fn a_part_at_the_bottom_of_a_slanted_bore_is_seen(placement in motions()) {
        let bore = Recipe::cylinder(DVec3::splat(50.0), dvec3(63.0, 56.0, 110.0), 0.6);
        let found = last_of(&[case(30.0, [bore]), cuboid([40.0; 3], [60.0; 3])], placement);
        prop_assert_ne!(found.sight, Sight::Nothing);
    }

    /// It has no axis to look along.
    #[test]
    fn so_is_one_at_the_bottom_of_a_square_shaft(placement in motions()) {
        let slant = DAffine3::from_translation(DVec3::splat(50.0)) * DAffine3::from_rotation_y(0.2);
        let shaft = cuboid([-1.5, -1.5, 0.0], [1.5, 1.5, 70.0]).moved(slant);
        let found = last_of(&[case(30.0, [shaft]), cuboid([40.0; 3], [60.0; 3])], placement);
        prop_assert_ne!(found.sight, Sight::Nothing);
    }
}
