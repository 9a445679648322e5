//! Lengths that follow from the model's size: the feature size, and how finely to mesh.

use crate::error::Error;
use crate::params::{AlphaSimParams, Length};

/// The Renard R10 series (ISO 3).
const R10: [f64; 11] = [1.0, 1.25, 1.6, 2.0, 2.5, 3.15, 4.0, 5.0, 6.3, 8.0, 10.0];

/// The `auto` feature size, as a share of the model's diagonal.
const AUTO_OF_MODEL: f64 = 0.02;

/// In a large model it is held to the larger of these: millimetres, and a share of the component's diagonal.
const AUTO_LIMITS: (f64, f64) = (10.0, 0.01);

/// A component's diagonal may be at most this many times the feature size, α or the spacing.
const FINEST: f64 = 10_000.0;

/// No length may be more than this many times the model's diagonal.
const LARGEST: f64 = 100.0;

/// The most that a mesh may deviate, as shares of the model's diagonal, the component's, and a
/// feature size or stand-off that was asked for.
const DEFLECTION: (f64, f64, f64) = (1.5e-4, 1.5e-3, 0.02);

/// Rounded to the R10 series, so that a revision of the model keeps it.
pub fn auto_feature_size(model_diagonal: f64, own_diagonal: impl FnOnce() -> f64) -> f64 {
    let wanted = AUTO_OF_MODEL * model_diagonal;
    if wanted <= AUTO_LIMITS.0 {
        return nearest_r10(wanted);
    }
    nearest_r10(wanted.min(AUTO_LIMITS.0.max(AUTO_LIMITS.1 * own_diagonal())))
}

/// A diagonal with the same `auto` feature size, which a revision of the model keeps too.
pub fn rounded_diagonal(model_diagonal: f64) -> f64 {
    nearest_r10(AUTO_OF_MODEL * model_diagonal) / AUTO_OF_MODEL
}

fn nearest_r10(value: f64) -> f64 {
    let decade = value.log10().floor() as i32;
    // Dividing by a power of ten, unlike multiplying by its inverse, gives the nearest double.
    let scaled = |step: f64| {
        (step * 100.0).round() * 10f64.powi(decade.max(0)) / 10f64.powi(2 - decade.min(0))
    };
    let error = |candidate: &f64| (candidate / value).ln().abs();
    R10.map(scaled)
        .into_iter()
        .min_by(|a, b| error(a).total_cmp(&error(b)))
        .unwrap_or(value)
}

/// How far a component's mesh may lie from its faces. The diagonals may be rough.
pub fn deflection(params: &AlphaSimParams, model_diagonal: f64, own_diagonal: f64) -> f64 {
    let asked = params
        .feature_size
        .into_iter()
        .chain(params.max_standoff)
        .map(|size| size.millimetres(model_diagonal))
        .fold(f64::INFINITY, f64::min);
    let wanted = (DEFLECTION.0 * model_diagonal).min(DEFLECTION.1 * own_diagonal);
    nearest_r10(
        wanted
            .min((DEFLECTION.2 * asked).max(wanted / 8.0))
            .max(1e-6),
    )
}

/// Refuses lengths that make no sense for a component. The diagonals may be rough.
pub fn check(
    params: &AlphaSimParams,
    component: &str,
    model_diagonal: f64,
    own_diagonal: f64,
) -> Result<(), Error> {
    let lengths = [
        ("a feature size", params.feature_size, own_diagonal / FINEST),
        ("an alpha", params.alpha, own_diagonal / FINEST),
        ("a spacing", params.spacing, own_diagonal / FINEST),
        ("a stand-off", params.max_standoff, own_diagonal / FINEST),
        ("a clearance", Some(params.clearance), 0.0),
    ];
    for (setting, length, least) in lengths {
        let Some(asked) = length.map(|length: Length| length.millimetres(model_diagonal)) else {
            continue;
        };
        if asked < least {
            let least = nearest_r10(1.15 * least);
            return Err(Error::TooFine {
                setting,
                component: component.into(),
                asked,
                least,
            });
        }
        if asked > LARGEST * model_diagonal {
            return Err(Error::TooLarge {
                setting,
                asked,
                diagonal: model_diagonal,
            });
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn auto_is_two_percent_of_a_small_model_in_the_r10_series() {
        assert_eq!(auto_feature_size(100.0, || 100.0), 2.0);
        assert_eq!(auto_feature_size(150.0, || 10.0), 3.15);
        assert_eq!(auto_feature_size(6.0, || 6.0), 0.125);
    }

    #[test]
    fn a_large_mock_up_keeps_its_cable_holes() {
        assert_eq!(auto_feature_size(10_000.0, || 400.0), 10.0);
        assert_eq!(auto_feature_size(10_000.0, || 4000.0), 40.0);
    }
}
