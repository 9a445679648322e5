//! Volumes and densities.

use super::field::{Field, ParamsError};

pub fn volume(field: &Field) -> Result<Option<f64>, ParamsError> {
    match field.number(&[("mm³", 1.0), ("cm³", 1e3)])? {
        None if field.value.is_null() => Ok(None),
        Some(volume) if volume >= 0.0 => Ok(Some(volume)),
        _ => Err(field.expected("a volume in mm³, zero or more")),
    }
}

pub fn density(field: &Field) -> Result<Option<f64>, ParamsError> {
    /// Some forty times that of osmium.
    const MOST: f64 = 1e6;
    match field.value.as_f64() {
        _ if field.value.is_null() => Ok(None),
        Some(density) if density > 0.0 && density <= MOST => Ok(Some(density)),
        _ => Err(field.expected("a density in kg/m³ such as 2700, above 0 and up to a million")),
    }
}
