//! The paper's routing environment, with the default settings.

use std::sync::LazyLock;

use glam::{DVec3, dvec3};

use super::support::*;
use crate::Example;
use examples::{rib, wing};
use geometry::inside;
use geometry::model::{Mesh, Surface};

/// Before and after; made once, since it takes a while.
static WING: LazyLock<[Outcome; 2]> = LazyLock::new(|| {
    let input = Input::example(Example::WingSection);
    [
        Outcome::of(Example::WingSection.build().unwrap()),
        input.simplify(json!({"keep": ["*receptacle*"], "output": {"cross_check": true}})),
    ]
});

fn paths_with<'a>(outcome: &'a Outcome, word: &str) -> Vec<&'a str> {
    outcome
        .parts()
        .into_iter()
        .map(|(path, _)| path)
        .filter(|path| path.contains(word))
        .collect()
}

/// The middle of each cylindrical face whose radius passes a test.
fn bores(mesh: &Mesh, wanted: impl Fn(f64) -> bool) -> Vec<DVec3> {
    let middles = mesh.patches.iter().filter_map(|patch| match patch.surface {
        Surface::Cylinder {
            origin,
            axis,
            radius,
        } if wanted(radius) => {
            let levels = mesh
                .triangles_of(patch)
                .iter()
                .flat_map(|&each| mesh.corners(each))
                .map(|corner| axis.dot(corner - origin));
            let (low, high) = levels.fold((f64::MAX, f64::MIN), |(low, high), level| {
                (low.min(level), high.max(level))
            });
            Some(origin + axis * low.midpoint(high))
        }
        _ => None,
    });
    middles.collect()
}

#[test]
fn it_is_contained_with_no_warning() {
    let [_, after] = &*WING;
    assert_eq!(after.report.metrics.contains_original, Some(true));
    assert_eq!(after.warnings(), []);
}

#[test]
fn the_six_receptacles_are_unchanged_and_in_place() {
    let [before, after] = &*WING;
    let paths = paths_with(before, "receptacle");
    assert_eq!(paths.len(), 6);
    assert_eq!(paths_with(after, "receptacle"), paths);
    for path in paths {
        assert!(
            after
                .node(path)
                .world
                .abs_diff_eq(before.node(path).world, 1e-6)
        );
        assert_eq!(
            after.shape(path).faces().unwrap().len(),
            before.shape(path).faces().unwrap().len()
        );
        assert_near(after.volume(path), before.volume(path), 1e-6);
        let mating_face = after
            .node(path)
            .world
            .transform_point3(dvec3(0.0, 0.0, 23.0));
        assert_eq!(
            after.holds(path.rsplit_once('/').unwrap().0, [mating_face.into()]),
            [false]
        );
    }
}

#[test]
fn the_lightening_holes_are_open_and_the_rivet_holes_closed() {
    let [before, after] = &*WING;
    let ribs = (1..=wing::RIBS).map(|number| (format!("rib {number}"), 5));
    for (name, lightened) in ribs.chain([("front spar".into(), 5), ("rear spar".into(), 6)]) {
        let path = format!("wing section/{name}");
        let (original, envelope) = (before.mesh(&path), after.mesh(&path));
        assert_eq!(
            inside(&envelope, &bores(&original, |radius| radius > 30.0)),
            vec![false; lightened],
            "{name}"
        );
        let rivets = inside(&envelope, &bores(&original, |radius| radius < 3.0));
        assert!(
            rivets.len() > 200 && rivets.iter().all(|&is_closed| is_closed),
            "{name}"
        );
    }
}

#[test]
fn the_holes_of_the_ribs_keep_their_size() {
    let [_, after] = &*WING;
    for index in 0..wing::RIBS {
        let (airfoil, placement) = wing::rib_station(index);
        let near_rims = rib::lightening_holes(airfoil).map(|(centre, radius)| {
            placement
                .transform_point3(dvec3(centre.x + radius - 0.5, centre.y, 0.0))
                .into()
        });
        assert_eq!(
            after.holds(&format!("wing section/rib {}", index + 1), near_rims),
            [false; 5]
        );
    }
}

#[test]
fn the_threads_are_filled_and_the_space_beside_them_is_free() {
    let [before, after] = &*WING;
    let screws = paths_with(before, "lead screw");
    assert_eq!(screws.len(), 2);
    for path in screws {
        let at = |radius: f64| {
            before
                .node(path)
                .world
                .transform_point3(dvec3(radius, 0.0, 142.6))
                .into()
        };
        assert_eq!(before.holds(path, [at(7.0), at(9.0)]), [true, false]);
        assert_eq!(
            after.holds(path.rsplit_once('/').unwrap().0, [at(9.0), at(25.0)]),
            [true, false]
        );
    }
}

#[test]
fn the_boards_are_gone_and_their_boxes_are_solid() {
    let [before, after] = &*WING;
    assert_eq!(
        (
            paths_with(before, "laminate").len(),
            paths_with(after, "board").len()
        ),
        (9, 0)
    );
    for path in (1..=3).map(|number| format!("wing section/avionics {number}")) {
        let between_boards = [before
            .node(&path)
            .world
            .transform_point3(dvec3(0.0, 0.0, 35.0))
            .into()];
        assert_eq!(before.holds(&path, between_boards), [false]);
        assert_eq!(after.holds(&path, between_boards), [true]);
    }
}
