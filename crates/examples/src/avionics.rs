//! A closed avionics box: a slotted housing, a stack of boards, and two receptacles on its lid.

use glam::{DVec2, dvec2};

use super::board;
use super::colours::{ALUMINIUM, BLUE_ANODISED};
use super::drawing::{corners, holes, plate, rounded_rectangle, row, window};
use super::hardware::{self, SCREW_RADIUS, WIRE_HOLE_RADIUS};
use super::workshop::{Workshop, at, in_place};
use geometry::model::Loop;
use kernel::Result;

const HALF_HEIGHT: f64 = 55.0;
const WALL: f64 = 12.0;
const PANEL: f64 = 3.0;
const BOARD_PITCH: f64 = 25.0;
/// How far the base reaches beyond the housing on either side, for its bolts.
const EAR: f64 = 18.0;
const SLOT: DVec2 = dvec2(4.0, 5.0);

/// The products that all boxes share.
pub struct Avionics {
    board: usize,
    receptacle: usize,
    screw: usize,
}

impl Avionics {
    pub fn new(shop: &mut Workshop, screw: usize) -> Result<Self> {
        Ok(Self {
            board: board::board(shop)?,
            receptacle: hardware::receptacle(shop)?,
            screw,
        })
    }

    pub fn build(&self, shop: &mut Workshop, name: &str, width: f64, boards: u32) -> Result<usize> {
        let half = dvec2(width / 2.0, HALF_HEIGHT);
        let rim = PANEL + BOARD_PITCH * f64::from(boards + 1);
        let screws = corners(half - WALL / 2.0);
        let receptacles = [-1.0, 1.0].map(|side| dvec2(side * width / 5.0, 0.0));

        let bolts = holes(corners(half + dvec2(EAR / 2.0, -WALL)), 2.75);
        let base = plate(
            rounded_rectangle(half + DVec2::X * EAR, 6.0),
            bolts,
            0.0,
            PANEL,
        );
        let cavity = window(DVec2::ZERO, half - WALL);
        let housing = plate(
            slotted(half),
            holes(screws, SCREW_RADIUS).chain([cavity]),
            PANEL,
            rim,
        );
        let drilled = holes(screws, SCREW_RADIUS).chain(holes(receptacles, WIRE_HOLE_RADIUS));
        let lid = plate(Loop::polygon(corners(half)), drilled, rim, rim + PANEL);

        let mut members = vec![
            in_place(shop.part(&format!("{name} base"), ALUMINIUM, &base)?),
            in_place(shop.part(&format!("{name} housing"), BLUE_ANODISED, &housing)?),
            in_place(shop.part(&format!("{name} lid"), BLUE_ANODISED, &lid)?),
        ];
        members.extend((1..=boards).map(|level| {
            (
                self.board,
                at(0.0, 0.0, BOARD_PITCH * f64::from(level) - 8.0),
            )
        }));
        members.extend(screws.map(|spot| (self.screw, at(spot.x, spot.y, rim + PANEL))));
        members.extend(receptacles.map(|spot| (self.receptacle, at(spot.x, spot.y, rim + PANEL))));
        Ok(shop.assembly(name, members))
    }
}

/// A rectangle with cooling slots in its long sides.
fn slotted(half: DVec2) -> Loop {
    let last = dvec2(half.x - 1.5 * WALL, half.y);
    let notch = [(0.5, 0.0), (0.5, -1.0), (-0.5, -1.0), (-0.5, 0.0)]
        .map(|corner| DVec2::from(corner) * SLOT);
    let slots = row(last, dvec2(-last.x, last.y), 2.0 * SLOT.x)
        .flat_map(|slot| notch.map(|corner| slot + corner));
    let top: Vec<DVec2> = [half]
        .into_iter()
        .chain(slots)
        .chain([dvec2(-half.x, half.y)])
        .collect();
    Loop::polygon(top.iter().copied().chain(top.iter().map(|corner| -corner)))
}
