//! The paper's routing environment (its section 4.1): ribs, spars, actuators and avionics.
//!
//! x runs aft, y outboard and z up.

use glam::{DAffine3, DVec3, dvec3};

use super::airfoil::Airfoil;
use super::avionics::Avionics;
use super::colours::PRIMER;
use super::spar::{self, Spar};
use super::workshop::{Workshop, at};
use super::{actuator, hardware, rib};
use kernel::Result;

pub const RIBS: u32 = 9;
const RIB_PITCH: f64 = 300.0;
const ROOT_CHORD: f64 = 1800.0;
/// The chord that is lost in each millimetre of span.
const TAPER: f64 = 1.0 / 6.0;
/// How far the spars reach beyond the outer ribs.
const OVERHANG: f64 = 40.0;
/// Each box's bay, width and number of boards.
const AVIONICS: [(u32, f64, u32); 3] = [(1, 220.0, 4), (3, 190.0, 3), (5, 160.0, 2)];
const ACTUATOR_BAYS: [u32; 2] = [2, 6];

pub fn wing_section(shop: &mut Workshop) -> Result<usize> {
    let mut members = Vec::new();
    for index in 0..RIBS {
        let (airfoil, placement) = rib_station(index);
        members.push((
            shop.part(&format!("rib {}", index + 1), PRIMER, &rib::rib(airfoil))?,
            placement,
        ));
    }
    let (front, rear) = (SparLine::at(spar::FRONT), SparLine::at(spar::REAR));
    members.push((
        front.build(shop, "front spar", &AVIONICS.map(|(bay, ..)| bay))?,
        front.frame,
    ));
    members.push((rear.build(shop, "rear spar", &ACTUATOR_BAYS)?, rear.frame));

    let screw = hardware::screw(shop)?;
    let actuator = actuator::actuator(shop, screw)?;
    members.extend(ACTUATOR_BAYS.map(|bay| (actuator, rear.mount(bay))));
    let avionics = Avionics::new(shop, screw)?;
    for (number, (bay, width, boards)) in (1..).zip(AVIONICS) {
        members.push((
            avionics.build(shop, &format!("avionics {number}"), width, boards)?,
            front.mount(bay),
        ));
    }
    Ok(shop.assembly("wing section", members))
}

pub fn rib_station(index: u32) -> (Airfoil, DAffine3) {
    section(f64::from(index) * RIB_PITCH)
}

/// The airfoil at a span, and where it lies. The front spar is not swept.
fn section(y: f64) -> (Airfoil, DAffine3) {
    let nose = dvec3(spar::FRONT * TAPER * y, y, 0.0);
    (
        Airfoil {
            chord: ROOT_CHORD - TAPER * y,
        },
        DAffine3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y, nose),
    )
}

/// A spar and its place in the wing.
struct SparLine {
    spar: Spar,
    /// Its z axis points aft.
    frame: DAffine3,
}

impl SparLine {
    const SPAN: f64 = (RIBS - 1) as f64 * RIB_PITCH + 2.0 * OVERHANG;

    fn at(share: f64) -> Self {
        let ends = [-OVERHANG, Self::SPAN - OVERHANG].map(section);
        let [root, tip] =
            ends.map(|(airfoil, frame)| frame.transform_point3(airfoil.middle(share).extend(0.0)));
        let half_heights = ends.map(|(airfoil, _)| spar::half_section(airfoil, share).y);
        let along = (tip - root).normalize();
        let aft = along.cross(DVec3::Z).normalize();
        Self {
            spar: Spar {
                length: root.distance(tip),
                half_heights,
            },
            frame: DAffine3::from_cols(along, aft.cross(along), aft, root),
        }
    }

    /// The web stays whole in the bays that carry equipment.
    fn build(&self, shop: &mut Workshop, name: &str, equipped: &[u32]) -> Result<usize> {
        let free = (0..RIBS - 1).filter(|bay| !equipped.contains(bay));
        self.spar
            .build(shop, name, free.map(|bay| self.middle_of(bay)))
    }

    /// On the aft side of the web.
    fn mount(&self, bay: u32) -> DAffine3 {
        self.frame * at(self.middle_of(bay), 0.0, spar::HALF_WEB)
    }

    fn middle_of(&self, bay: u32) -> f64 {
        (OVERHANG + (f64::from(bay) + 0.5) * RIB_PITCH) / Self::SPAN * self.spar.length
    }
}
