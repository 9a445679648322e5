//! The one kind of B-spline that recipes use: clamped, uniform and quadratic, or a line if it has
//! only two poles. The parameter runs from 0 to 1.

use std::ops::{Add, Mul};

/// The poles that bear on a parameter, each with its weight.
pub fn basis(poles: usize, parameter: f64) -> [(usize, f64); 3] {
    if poles < 3 {
        return [(0, 1.0 - parameter), (1, parameter), (1, 0.0)];
    }
    let spans = poles - 2;
    let scaled = parameter.clamp(0.0, 1.0) * spans as f64;
    let span = (scaled as usize).min(spans - 1);
    let along = scaled - span as f64;
    // Each span is a Bézier arc between the midpoints of the control polygon, or its clamped ends.
    let before = (1.0 - along).powi(2) * if span == 0 { 1.0 } else { 0.5 };
    let after = along.powi(2) * if span == spans - 1 { 1.0 } else { 0.5 };
    [
        (span, before),
        (span + 1, 1.0 - before - after),
        (span + 2, after),
    ]
}

pub fn point<P: Copy + Add<Output = P> + Mul<f64, Output = P>>(poles: &[P], parameter: f64) -> P {
    let [a, b, c] = basis(poles.len(), parameter).map(|(pole, weight)| poles[pole] * weight);
    a + b + c
}

#[cfg(test)]
mod tests {
    #[test]
    fn three_poles_make_a_parabola() {
        // With poles 0, 0 and 1, the Bernstein form is t².
        for step in 0..=8 {
            let t = f64::from(step) / 8.0;
            assert!((super::point(&[0.0, 0.0, 1.0], t) - t * t).abs() < 1e-15);
        }
    }

    #[test]
    fn a_knot_lies_midway_between_two_poles() {
        assert_eq!(super::point(&[0.0, 2.0, 6.0, 7.0], 0.5), 4.0);
    }
}
