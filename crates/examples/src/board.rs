//! A populated circuit board.

use glam::{DVec2, dvec2};

use super::colours::{ALUMINIUM, BLACK, SOLDER_MASK};
use super::drawing::{corners, holes, plate, row, turned};
use super::workshop::{Workshop, at, in_place};
use geometry::model::Loop;
use kernel::Result;

const HALF_SIZE: DVec2 = dvec2(65.0, 40.0);
const THICKNESS: f64 = 1.6;

/// It lies on the xy plane about the origin, and is 14 mm high.
pub fn board(shop: &mut Workshop) -> Result<usize> {
    let vias = row(dvec2(-50.0, -35.0), dvec2(50.0, -35.0), 5.0);
    let drilled = holes(corners(HALF_SIZE - 5.0), 1.6).chain(holes(vias, 0.5));
    let laminate = shop.part(
        "laminate",
        SOLDER_MASK,
        &plate(Loop::polygon(corners(HALF_SIZE)), drilled, 0.0, THICKNESS),
    )?;
    let package = [
        (9.0, 9.0),
        (-7.5, 9.0),
        (-9.0, 7.5),
        (-9.0, -9.0),
        (9.0, -9.0),
    ]
    .map(DVec2::from);
    let chip = shop.part("chip", BLACK, &plate(Loop::polygon(package), [], 0.0, 2.0))?;
    let can = [
        (0.0, 0.0),
        (12.0, 0.0),
        (12.0, 3.5),
        (11.5, 4.0),
        (0.0, 4.0),
    ];
    let capacitor = shop.part("capacitor", ALUMINIUM, &turned(can))?;

    let line_of = |product: usize, y: f64, pitch: f64| {
        row(dvec2(-48.0, y), dvec2(48.0, y), pitch)
            .map(move |spot| (product, at(spot.x, spot.y, THICKNESS)))
    };
    let fitted = line_of(chip, -18.0, 24.0)
        .chain(line_of(chip, 6.0, 24.0))
        .chain(line_of(capacitor, 27.0, 12.0));
    Ok(shop.assembly("board", fitted.chain([in_place(laminate)])))
}
