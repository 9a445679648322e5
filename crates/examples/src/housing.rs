//! A closed unit of the size of the largest case in the appearance-preserving paper: 451 parts and
//! about 57,000 faces, most of them inside.

use std::f64::consts::TAU;

use glam::{DVec2, dvec2};

use super::colours::{ALUMINIUM, BLACK, BLUE_ANODISED, BRONZE, SOLDER_MASK, STEEL};
use super::drawing::{corners, hole, holes, plate, rounded_rectangle, thread, turned};
use super::hardware::{SCREW_RADIUS, screw};
use super::workshop::{Workshop, at, in_place};
use geometry::model::{Loop, Recipe};
use kernel::Result;

const HALF_SIZE: DVec2 = dvec2(210.0, 160.0);
const WALL: f64 = 12.0;
/// The heights of the parting plane and of the top.
const PARTING: f64 = 80.0;
const TOP: f64 = 110.0;
/// How far ribs and bosses stand into the room.
const STUB: f64 = 6.0;
/// The contents stand in a grid of this many columns, rows and layers.
const GRID: [u32; 3] = [10, 8, 4];
/// Tools for each Boolean, so that none comes near its deadline on a busy machine.
const BATCH: usize = 24;

pub fn housing(shop: &mut Workshop) -> Result<usize> {
    let screw_spots = grid([24, 4], dvec2(180.0, 135.0));
    let tub = shop.part("tub", BLUE_ANODISED, &half(0.0, PARTING, []))?;
    let screw_holes = screw_spots
        .iter()
        .map(|spot| Recipe::cylinder(spot.extend(TOP - 9.0), spot.extend(TOP + 1.0), SCREW_RADIUS));
    let lid = shop.part("lid", BLUE_ANODISED, &half(TOP, PARTING, screw_holes))?;
    let knurled = plate(toothed(12.0, 0.6, 50), [], 0.0, 14.0);
    let (screw, knob) = (screw(shop)?, shop.part("knob", BLACK, &knurled)?);
    let on_top = |product: usize| move |spot: DVec2| (product, at(spot.x, spot.y, TOP));
    let mut members = vec![in_place(tub), in_place(lid)];
    members.extend(screw_spots.into_iter().map(on_top(screw)));
    members.extend(
        grid([11, 3], dvec2(170.0, 90.0))
            .into_iter()
            .map(on_top(knob)),
    );

    let spots = grid([GRID[0], GRID[1]], dvec2(170.0, 120.0));
    let mut layers = Vec::new();
    for layer in 0..GRID[2] {
        let mut fitted = Vec::new();
        for (index, pair) in (0..).zip(spots.chunks(2)) {
            let product = content(shop, layer * spots.len() as u32 / 2 + index)?;
            fitted.extend(pair.iter().map(|spot| (product, at(spot.x, spot.y, 0.0))));
        }
        let product = shop.assembly(&format!("layer {}", layer + 1), fitted);
        layers.push((product, at(0.0, 0.0, 22.0 + 17.0 * f64::from(layer))));
    }
    Ok(shop.assembly("housing", members.into_iter().chain(layers)))
}

/// A shell from its closed side to its open one, with ribs and bosses on its floor.
fn half(closed: f64, open: f64, drills: impl IntoIterator<Item = Recipe>) -> Recipe {
    let inwards = (open - closed).signum();
    let floor = closed + inwards * WALL;
    let between =
        |outline: Loop, holes: Vec<Loop>, a: f64, b: f64| plate(outline, holes, a.min(b), a.max(b));
    let shell = Recipe::Subtract(vec![
        between(rounded_rectangle(HALF_SIZE, 20.0), vec![], closed, open),
        between(
            rounded_rectangle(HALF_SIZE - WALL, 8.0),
            vec![],
            floor,
            open + inwards,
        ),
    ]);
    let stubs = (0..)
        .zip(grid([16, 12], dvec2(180.0, 130.0)))
        .map(|(index, spot)| {
            let (outline, bore) = match index % 3 {
                0 => (Loop::circle(spot, 5.0), vec![hole(spot, 2.0)]),
                _ => (cross(spot), vec![]),
            };
            between(outline, bore, floor - inwards, floor + inwards * STUB)
        });
    let (drills, stubs) = (Vec::from_iter(drills), Vec::from_iter(stubs));
    let with = |body: Recipe, tools: &[Recipe]| [&[body], tools].concat();
    let drilled =
        (drills.chunks(BATCH)).fold(shell, |body, tools| Recipe::Subtract(with(body, tools)));
    (stubs.chunks(BATCH)).fold(drilled, |body, tools| Recipe::Unite(with(body, tools)))
}

/// Two ribs that cross.
fn cross(centre: DVec2) -> Loop {
    let arm = [dvec2(8.0, -1.0), dvec2(8.0, 1.0), dvec2(1.0, 1.0)];
    let turns = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y].into_iter();
    Loop::polygon(turns.flat_map(|turn| arm.map(|corner| centre + turn.rotate(corner))))
}

/// No two are alike. Each has about 136 faces, and fits in 30 × 30 × 14 above the xy plane.
fn content(shop: &mut Workshop, number: u32) -> Result<usize> {
    let size = 12.0 + f64::from(number) / 80.0;
    let (kind, colour, recipe) = match number % 4 {
        0 => {
            let bore = [hole(DVec2::ZERO, 3.0)];
            (
                "gear",
                BRONZE,
                plate(toothed(size, 1.5, 33), bore, 0.0, 8.0),
            )
        }
        1 => {
            let outline = Loop::polygon(corners(DVec2::splat(size)));
            let vias = holes(grid([13, 10], DVec2::splat(size - 2.0)), 0.4);
            ("board", SOLDER_MASK, plate(outline, vias, 0.0, 1.6))
        }
        2 => ("heat sink", ALUMINIUM, plate(comb(size), [], 0.0, 12.0)),
        _ => {
            let ends = [(0.0, size - 1.0), (0.0, 0.0), (13.6, 0.0)];
            let profile = ends
                .into_iter()
                .chain(thread(13.6, 34, 0.4, size - 1.0, size));
            ("worm", STEEL, turned(profile))
        }
    };
    shop.part(&format!("{kind} {}", number / 4 + 1), colour, &recipe)
}

fn toothed(radius: f64, depth: f64, teeth: u32) -> Loop {
    let tooth = [(0.0, depth), (0.2, 0.0), (0.5, 0.0), (0.7, depth)];
    Loop::polygon((0..teeth).flat_map(|index| {
        tooth.map(|(share, cut)| {
            DVec2::from_angle(TAU * (f64::from(index) + share) / f64::from(teeth)) * (radius - cut)
        })
    }))
}

/// A square of half this side, with 33 slots cut down from its top.
fn comb(half: f64) -> Loop {
    let pitch = 2.0 * half / 34.0;
    let slots = (0..33).flat_map(|index| {
        let right = half - pitch * (f64::from(index) + 0.75);
        let (left, root) = (right - pitch / 2.0, -half / 2.0);
        [(right, half), (right, root), (left, root), (left, half)].map(DVec2::from)
    });
    let [first, rest @ ..] = corners(DVec2::splat(half));
    Loop::polygon([first].into_iter().chain(slots).chain(rest))
}

/// Columns and rows that span a rectangle about the origin.
fn grid([columns, rows]: [u32; 2], half: DVec2) -> Vec<DVec2> {
    let last = dvec2(f64::from(columns - 1), f64::from(rows - 1));
    let cells = (0..rows).flat_map(|row| (0..columns).map(move |column| [column, row]));
    let spot = |cell: [u32; 2]| (2.0 * DVec2::from(cell.map(f64::from)) / last - 1.0) * half;
    cells.map(spot).collect()
}
