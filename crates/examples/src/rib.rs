//! A wing rib: a plate with lightening holes, rivet holes, and windows for the spars.

use glam::{DVec2, dvec2};

use super::airfoil::Airfoil;
use super::drawing::{hole, holes, line, plate, ring, row, window};
use super::spar::{self, RIVET_RADIUS};
use geometry::model::{Curve, Loop, Recipe, Segment};

const THICKNESS: f64 = 6.0;
/// The flaps take the rest of the chord.
const TAIL: f64 = 0.75;
/// As shares of the chord.
const LIGHTENING_HOLES: [f64; 5] = [0.085, 0.28, 0.385, 0.49, 0.68];
const RIVET_PITCH: f64 = 14.0;
/// From a rivet's centre to the edge that it follows.
const EDGE_DISTANCE: f64 = 10.0;
/// Between a spar and its window.
const PLAY: f64 = 2.0;

/// In the airfoil's plane, half of it on either side.
pub fn rib(airfoil: Airfoil) -> Recipe {
    let (mut openings, mut rivets) = (Vec::new(), skin_rivets(airfoil));
    for (centre, radius) in lightening_holes(airfoil) {
        openings.push(hole(centre, radius));
        rivets.extend(ring(centre, radius + EDGE_DISTANCE, 20));
    }
    for share in [spar::FRONT, spar::REAR] {
        let (centre, half) = (
            airfoil.middle(share),
            spar::half_section(airfoil, share) + PLAY,
        );
        openings.push(window(centre, half));
        for side in [-1.0, 1.0] {
            let middle = centre + DVec2::X * side * (half.x + EDGE_DISTANCE);
            let reach = dvec2(0.0, half.y - 2.0 * EDGE_DISTANCE);
            rivets.extend(row(middle - reach, middle + reach, RIVET_PITCH));
        }
    }
    openings.extend(holes(rivets, RIVET_RADIUS));
    plate(
        outline(airfoil),
        openings,
        -THICKNESS / 2.0,
        THICKNESS / 2.0,
    )
}

/// Each one's centre and radius.
pub fn lightening_holes(airfoil: Airfoil) -> [(DVec2, f64); 5] {
    LIGHTENING_HOLES.map(|share| {
        (
            airfoil.middle(share),
            (0.55 * airfoil.half_depth(share)).min(0.04 * airfoil.chord),
        )
    })
}

fn outline(airfoil: Airfoil) -> Loop {
    let poles = airfoil.contour(TAIL, 20);
    let last = poles.len() - 1;
    Loop(vec![
        Segment {
            start: poles[0],
            curve: Curve::Spline(poles[1..last].to_vec()),
        },
        line(poles[last]),
    ])
}

fn skin_rivets(airfoil: Airfoil) -> Vec<DVec2> {
    let mut rivets: Vec<DVec2> = Vec::new();
    for pair in airfoil.contour(TAIL - 0.01, 2000).windows(2) {
        let inset = pair[0] + (pair[1] - pair[0]).normalize().perp() * EDGE_DISTANCE;
        if rivets
            .last()
            .is_none_or(|last| last.distance(inset) >= RIVET_PITCH)
        {
            rivets.push(inset);
        }
    }
    rivets
}
