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
mod joints;
mod knife;
mod pairs;
mod patch;
mod remainder;
mod round;
mod sampled;
mod sheets;
#[cfg(test)]
mod tests;
mod trim;
mod walls;

use std::time::Instant;

use serde::{Deserialize, Serialize};

pub use beam::{Beam, Section};
pub use sheets::Sheet;

use self::joints::Joints;
use self::remainder::Remainder;
use self::sampled::SampledSolid;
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
    shape: &Shape,
    options: &Options,
    deadline: Instant,
) -> Result<Option<Abstraction>> {
    let solid = SampledSolid::new(shape, deadline)?;
    if let Some(beam) = Beam::of(&solid, options) {
        return Ok(Some(Abstraction {
            beam: Some(beam),
            thinned_volume: solid.volume,
            ..Abstraction::default()
        }));
    }
    let mut walls = walls::find(&solid, options);
    while !walls.is_empty() {
        let joints = Joints::new(&solid, &walls);
        let trimmed = trim::all(&solid, &walls, &joints);
        if trimmed.iter().all(Result::is_ok) {
            return assembled(
                &solid,
                &walls,
                &joints,
                &Vec::from_iter(trimmed.into_iter().flatten()),
            )
            .map(Some);
        }
        // A wall that gets no mid-surface is left to the bulk.
        solid.time_limit()?;
        let mut outcomes = trimmed.iter();
        walls.retain(|_| outcomes.next().is_some_and(Result::is_ok));
    }
    Ok(None)
}

fn assembled(
    solid: &SampledSolid,
    walls: &[Wall],
    joints: &Joints,
    trimmed: &[Trimmed],
) -> Result<Abstraction> {
    let sheets = sheets::sewn(solid, walls, trimmed)?;
    let held: f64 = sheets
        .iter()
        .map(|sheet| sheet.area * sheet.thickness)
        .sum();
    let solids = Remainder::solids(solid, walls, joints, trimmed, held)?;
    let thinned_volume = solid.volume - solids.iter().map(Shape::volume).sum::<Result<f64>>()?;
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
