//! The cases of the papers, built from recipes: detailed models to try things on.
//!
//! Equipment is drawn standing on the xy plane, so that one placement mounts it on a wall.
//! It never knows the methods.
//!
//! Internal: no promise to users, whose API is `alphasim::run`.

mod actuator;
mod airfoil;
mod avionics;
mod board;
mod colours;
mod drawing;
mod gear;
mod hardware;
mod housing;
pub mod rib;
mod spar;
#[cfg(test)]
mod tests;
pub mod wing;
mod workshop;

use serde::{Deserialize, Serialize};

use geometry::model::Assembly;
use workshop::Workshop;

#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub enum Example {
    WingSection,
    Actuator,
    Gear,
    Housing,
}

impl Example {
    pub const ALL: [Self; 4] = [Self::WingSection, Self::Actuator, Self::Gear, Self::Housing];

    pub fn name(self) -> &'static str {
        match self {
            Self::WingSection => "wing-section",
            Self::Actuator => "actuator",
            Self::Gear => "gear",
            Self::Housing => "housing",
        }
    }

    /// Calls the kernel in this process.
    pub fn build(self) -> kernel::Result<Assembly> {
        let mut shop = Workshop::default();
        match self {
            Self::WingSection => wing::wing_section(&mut shop),
            Self::Actuator => actuator::with_receptacle(&mut shop),
            Self::Gear => gear::helical_gear(&mut shop),
            Self::Housing => housing::housing(&mut shop),
        }?;
        Ok(shop.finish())
    }
}
