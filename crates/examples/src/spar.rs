//! A built-up spar: a tapering web between two cap strips.

use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};

use super::airfoil::Airfoil;
use super::colours::ALUMINIUM;
use super::drawing::{corners, hole, holes, plate, row};
use super::workshop::{Workshop, in_place};
use geometry::model::Loop;
use kernel::Result;

/// Where the spars run, as shares of the chord.
pub const FRONT: f64 = 0.18;
pub const REAR: f64 = 0.6;
pub const RIVET_RADIUS: f64 = 2.4;
pub const HALF_WEB: f64 = 2.0;

const CAP_HALF_WIDTH: f64 = 25.0;
const CAP_THICKNESS: f64 = 5.0;
/// What a rib keeps above and below a spar.
const RIB_MARGIN: f64 = 27.0;
const RIVET_PITCH: f64 = 24.0;
const EDGE_DISTANCE: f64 = 12.0;

/// Half the width and half the height of the spar at `share` of the chord.
pub fn half_section(airfoil: Airfoil, share: f64) -> DVec2 {
    dvec2(CAP_HALF_WIDTH, airfoil.half_depth(share) - RIB_MARGIN)
}

/// It runs along x from the origin, with its web in the xy plane.
pub struct Spar {
    pub length: f64,
    /// Over the caps, at the root and at the tip.
    pub half_heights: [f64; 2],
}

impl Spar {
    /// `lightened` gives the x of each lightening hole.
    pub fn build(
        &self,
        shop: &mut Workshop,
        name: &str,
        lightened: impl Iterator<Item = f64>,
    ) -> Result<usize> {
        let edge = |x: f64, side: f64, inset: f64| dvec2(x, side * (self.half_web_at(x) - inset));
        let outline = [
            (0.0, -1.0),
            (self.length, -1.0),
            (self.length, 1.0),
            (0.0, 1.0),
        ]
        .map(|(x, side)| edge(x, side, 0.0));
        let rivets = [-1.0, 1.0].into_iter().flat_map(|side| {
            row(
                edge(EDGE_DISTANCE, side, EDGE_DISTANCE),
                edge(self.length - EDGE_DISTANCE, side, EDGE_DISTANCE),
                RIVET_PITCH,
            )
        });
        let openings = lightened
            .map(|x| hole(dvec2(x, 0.0), 0.65 * self.half_web_at(x)))
            .chain(holes(rivets, RIVET_RADIUS));
        let web = shop.part(
            &format!("{name} web"),
            ALUMINIUM,
            &plate(Loop::polygon(outline), openings, -HALF_WEB, HALF_WEB),
        )?;

        let half = dvec2(outline[0].distance(outline[1]) / 2.0, CAP_HALF_WIDTH);
        let [a, b, c, d] = corners(half - EDGE_DISTANCE);
        let rivets = holes(
            row(a, b, RIVET_PITCH).chain(row(c, d, RIVET_PITCH)),
            RIVET_RADIUS,
        );
        let cap = shop.part(
            &format!("{name} cap"),
            ALUMINIUM,
            &plate(Loop::polygon(corners(half)), rivets, 0.0, CAP_THICKNESS),
        )?;
        let cap_on = |from: DVec2, to: DVec2| {
            let along = (to - from).normalize();
            let (x, z) = (along.extend(0.0), dvec3(along.y, -along.x, 0.0));
            (
                cap,
                DAffine3::from_cols(x, DVec3::Z, z, from.midpoint(to).extend(0.0)),
            )
        };
        Ok(shop.assembly(
            name,
            [
                in_place(web),
                cap_on(outline[0], outline[1]),
                cap_on(outline[2], outline[3]),
            ],
        ))
    }

    fn half_web_at(&self, x: f64) -> f64 {
        let [root, tip] = self.half_heights;
        root + (tip - root) * x / self.length - CAP_THICKNESS
    }
}
