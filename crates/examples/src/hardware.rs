//! Catalogue parts.

use glam::{DVec2, dvec2};

use super::colours::{OLIVE_DRAB, STEEL};
use super::drawing::{corners, holes, plate, ring, rounded_rectangle, thread, turned};
use super::workshop::Workshop;
use geometry::model::Recipe;
use kernel::Result;

pub const SCREW_RADIUS: f64 = 2.0;
/// Of the hole behind a receptacle, which its flange covers.
pub const WIRE_HOLE_RADIUS: f64 = 7.0;

/// An M4 screw whose head rests on the xy plane.
pub fn screw(shop: &mut Workshop) -> Result<usize> {
    let head = [
        (-8.0, 0.0),
        (2.8, 0.0),
        (2.8, 3.0),
        (2.3, 3.5),
        (0.0, 3.5),
        (0.0, 1.6),
    ];
    let profile = head
        .into_iter()
        .chain(thread(-3.5, 6, 0.7, 1.6, SCREW_RADIUS))
        .chain([(-8.0, 1.6)]);
    shop.part("screw M4", STEEL, &turned(profile))
}

/// A circular wall-mount receptacle with seven pins, whose flange rests on the xy plane.
pub fn receptacle(shop: &mut Workshop) -> Result<usize> {
    let flange = plate(
        rounded_rectangle(DVec2::splat(15.0), 3.0),
        holes(corners(dvec2(11.5, 11.5)), 1.6),
        0.0,
        2.5,
    );
    let cup = [
        (1.0, 0.0),
        (8.0, 0.0),
        (8.0, 8.0),
        (22.0, 8.0),
        (22.0, 10.0),
    ];
    let shell = turned(
        cup.into_iter()
            .chain(thread(20.0, 4, 2.5, 10.0, 11.0))
            .chain([(1.0, 10.0)]),
    );
    let pins = ring(DVec2::ZERO, 4.5, 6)
        .chain([DVec2::ZERO])
        .map(|pin| Recipe::cylinder(pin.extend(7.0), pin.extend(17.0), 0.6));
    shop.part(
        "receptacle",
        OLIVE_DRAB,
        &Recipe::Unite([shell, flange].into_iter().chain(pins).collect()),
    )
}
