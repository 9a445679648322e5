//! What a report says of mid-surfaces and centre-lines.

use features::midsurface::Section;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::warning::Warning;

/// Walls that hold more or less than the material that they stand for by this share get a warning.
const MISFIT: f64 = 0.05;

/// What `midsurface` made of a part, in millimetres and the part's own axes.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct Abstraction {
    pub mid_surfaces: Vec<MidSurface>,
    pub centre_lines: Vec<CentreLine>,
    /// How many solids are left.
    pub solids: u64,
    /// Of the material that the mid-surfaces and the centre-lines stand for.
    pub thinned_volume: f64,
}

/// Connected faces of one thickness.
#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
pub struct MidSurface {
    /// Its label in the STEP file.
    pub name: String,
    pub thickness: f64,
    pub area: f64,
    pub faces: u64,
}

#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
pub struct CentreLine {
    /// Its label in the STEP file.
    pub name: String,
    pub length: f64,
    pub start: [f64; 3],
    pub end: [f64; 3],
    pub section: Section,
}

impl Abstraction {
    pub fn warning(&self, path: &str) -> Option<Warning> {
        let walls = self
            .mid_surfaces
            .iter()
            .map(|each| each.area * each.thickness);
        let held: f64 = walls
            .chain(
                self.centre_lines
                    .iter()
                    .map(|each| each.length * each.section.area),
            )
            .sum();
        let message = format!(
            "its thicknesses and sections add up to {held:.0} mm³, but stand for {:.0} mm³; see its junctions and small features",
            self.thinned_volume
        );
        ((held - self.thinned_volume).abs() > MISFIT * self.thinned_volume)
            .then(|| Warning::new("volume_differs", Some(path), message))
    }
}
