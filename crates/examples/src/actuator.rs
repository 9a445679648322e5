//! A screw actuator (the paper's sections 4.2 and 4.4): a finned motor and a lead screw on a gearbox.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DAffine3, DVec2, dvec2};

use super::colours::{ALUMINIUM, BLACK, BRONZE, STEEL};
use super::drawing::{
    arc, corners, hole, holes, line, plate, ring, rounded_rectangle, thread, turned,
};
use super::hardware::{self, SCREW_RADIUS};
use super::workshop::{Workshop, at, in_place};
use geometry::model::Loop;
use kernel::Result;

const GEARBOX: DVec2 = dvec2(62.0, 36.0);
const FOOT: f64 = 6.0;
/// The top of the gearbox, on which the motor and the lead screw stand.
const DECK: f64 = 46.0;
const MOTOR_X: f64 = -24.0;
const MOTOR_RADIUS: f64 = 28.0;
const MOTOR_LENGTH: f64 = 90.0;
const LEAD_SCREW_X: f64 = 32.0;
const LEAD_SCREW_RADIUS: f64 = 10.0;

/// The actuator, and beside it in the tree the receptacle that is mounted on its side.
pub fn with_receptacle(shop: &mut Workshop) -> Result<usize> {
    let screw = hardware::screw(shop)?;
    let members = [
        in_place(actuator(shop, screw)?),
        (
            hardware::receptacle(shop)?,
            at(MOTOR_X, -GEARBOX.y, 26.0) * DAffine3::from_rotation_x(FRAC_PI_2),
        ),
    ];
    Ok(shop.assembly("actuator unit", members))
}

pub fn actuator(shop: &mut Workshop, screw: usize) -> Result<usize> {
    let screws = corners(GEARBOX - 6.0);
    let bolts = holes(corners(GEARBOX + dvec2(9.0, -9.0)), 3.3);
    let foot = plate(
        rounded_rectangle(GEARBOX + dvec2(18.0, 0.0), 8.0),
        bolts,
        0.0,
        FOOT,
    );
    let gearbox = plate(
        rounded_rectangle(GEARBOX, 8.0),
        holes(screws, SCREW_RADIUS),
        FOOT,
        DECK,
    );
    let motor = plate(finned(MOTOR_RADIUS, 24), [], 0.0, MOTOR_LENGTH);
    let end_bell = turned([
        (0.0, 0.0),
        (16.0, 0.0),
        (16.0, 9.0),
        (12.0, 9.0),
        (12.0, 24.0),
        (8.0, MOTOR_RADIUS),
        (0.0, MOTOR_RADIUS),
    ]);
    let tip = [
        (0.0, 0.0),
        (270.0, 0.0),
        (270.0, 5.0),
        (269.0, 6.0),
        (250.0, 6.0),
        (250.0, 8.0),
    ];
    let collar = [(20.0, 8.0), (20.0, 16.0), (0.0, 16.0)];
    let lead_screw = turned(
        tip.into_iter()
            .chain(thread(246.0, 55, 4.0, 8.0, LEAD_SCREW_RADIUS))
            .chain(collar),
    );
    let nut = plate(
        Loop::polygon(ring(DVec2::ZERO, 19.0, 6)),
        [hole(DVec2::ZERO, LEAD_SCREW_RADIUS)],
        0.0,
        30.0,
    );

    let mut members = vec![
        in_place(shop.part("foot", ALUMINIUM, &foot)?),
        in_place(shop.part("gearbox", ALUMINIUM, &gearbox)?),
        (shop.part("motor", BLACK, &motor)?, at(MOTOR_X, 0.0, DECK)),
        (
            shop.part("end bell", ALUMINIUM, &end_bell)?,
            at(MOTOR_X, 0.0, DECK + MOTOR_LENGTH),
        ),
        (
            shop.part("lead screw", STEEL, &lead_screw)?,
            at(LEAD_SCREW_X, 0.0, DECK),
        ),
        (
            shop.part("drive nut", BRONZE, &nut)?,
            at(LEAD_SCREW_X, 0.0, DECK + 170.0),
        ),
    ];
    members.extend(screws.map(|spot| (screw, at(spot.x, spot.y, DECK))));
    Ok(shop.assembly("actuator", members))
}

/// A circle with cooling slots.
fn finned(radius: f64, slots: u32) -> Loop {
    const DEPTH: f64 = 4.0;
    let segments = (0..slots).flat_map(|slot| {
        let towards =
            |share: f64| DVec2::from_angle(TAU * (f64::from(slot) + share) / f64::from(slots));
        let (opens, closes) = (towards(0.3), towards(0.7));
        [
            line(opens * radius),
            line(opens * (radius - DEPTH)),
            line(closes * (radius - DEPTH)),
            arc(closes * radius, DVec2::ZERO, radius),
        ]
    });
    Loop(segments.collect())
}
