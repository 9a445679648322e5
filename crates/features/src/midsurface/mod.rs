//! Levels of abstraction: thin walls become mid-surfaces, and slender solids centre-lines.
//! `docs/internals/features.md` has the method, and `docs/reference/midsurface.md` its limits.
//!
//! ```text
//! pair faces ─ gather walls ─ find their joints ─ trim each extended mid-surface ─ sew ─ cut out the rest
//! ```
//!
//! A mesh decides what belongs where, and the kernel makes every curve and surface.

mod beam;
mod bends;
mod form;
mod joints;
mod knife;
mod pairs;
mod patch;
mod rest;
mod sheets;
mod stock;
#[cfg(test)]
mod tests;
mod trim;
mod walls;

use std::time::Instant;

use serde::{Deserialize, Serialize};

pub use beam::{Beam, Section};
pub use sheets::Sheet;

use self::joints::Joints;
use self::rest::Rest;
use self::stock::Stock;
use self::trim::Trimmed;
use self::walls::Wall;
use kernel::{Error, Result, Shape};

/// Walls that hold less or more than the material that they stand for by this share have gone wrong.
const WORST_MISFIT: f64 = 0.25;

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Options {
    /// In millimetres.
    pub max_thickness: Option<f64>,
    /// A wall is at least so many times as wide as it is thick.
    pub thinness: f64,
    /// A beam is at least so many times as long as it is wide. None for no beams.
    pub slenderness: Option<f64>,
}

/// What stands for one solid.
#[derive(Default)]
pub struct Abstraction {
    pub sheets: Vec<Sheet>,
    pub beam: Option<Beam>,
    pub solids: Vec<Shape>,
    /// What the sheets or the beam stand for.
    pub thinned_volume: f64,
}

/// None if the solid is neither thin nor slender.
pub fn abstracted(
    solid: &Shape,
    options: &Options,
    deadline: Instant,
) -> Result<Option<Abstraction>> {
    let stock = Stock::new(solid, deadline)?;
    if let Some(beam) = Beam::of(&stock, options) {
        return Ok(Some(Abstraction {
            beam: Some(beam),
            thinned_volume: stock.volume,
            ..Abstraction::default()
        }));
    }
    let mut walls = walls::find(&stock, options);
    while !walls.is_empty() {
        let joints = Joints::new(&stock, &walls);
        let trimmed = trim::all(&stock, &walls, &joints);
        if trimmed.iter().all(Result::is_ok) {
            return assembled(
                &stock,
                &walls,
                &joints,
                &Vec::from_iter(trimmed.into_iter().flatten()),
            )
            .map(Some);
        }
        // A wall that gets no mid-surface is left to the bulk.
        stock.patience()?;
        let mut outcomes = trimmed.iter();
        walls.retain(|_| outcomes.next().is_some_and(Result::is_ok));
    }
    Ok(None)
}

fn assembled(
    stock: &Stock,
    walls: &[Wall],
    joints: &Joints,
    trimmed: &[Trimmed],
) -> Result<Abstraction> {
    let sheets = sheets::sewn(stock, walls, trimmed)?;
    let held: f64 = sheets
        .iter()
        .map(|sheet| sheet.area * sheet.thickness)
        .sum();
    let solids = Rest::solids(stock, walls, joints, trimmed, held)?;
    let thinned_volume = stock.volume - solids.iter().map(Shape::volume).sum::<Result<f64>>()?;
    if (held - thinned_volume).abs() > WORST_MISFIT * thinned_volume {
        return Err(Error(format!(
            "its walls came to {held:.0} mm³ in place of {thinned_volume:.0}"
        )));
    }
    Ok(Abstraction {
        sheets,
        beam: None,
        solids,
        thinned_volume,
    })
}
