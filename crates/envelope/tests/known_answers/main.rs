//! Envelopes of generated meshes, held against arithmetic without the kernel.

mod alpha_sim;
mod membership;
mod primitives;

use glam::{DVec2, dvec2};

use alphasim_envelope::alpha_sim::{Choices, Options};
use geometry::model::{Mesh, Recipe};
use membership::excess;

const DEFLECTION: f64 = 0.05;
/// Its chords stay within the deflection up to a radius of 40.
const SIDES: u32 = 64;

fn options(feature_size: f64) -> Options {
    Options {
        feature_size,
        model_diagonal: 100.0 * feature_size,
        deflection: DEFLECTION,
        choices: Choices::default(),
    }
}

fn closed(mesh: &Mesh) -> Mesh {
    geometry::closed(mesh, 2.0 * DEFLECTION)
}

fn ring<const N: usize>(corners: [(f64, f64); N]) -> [DVec2; N] {
    corners.map(DVec2::from)
}

/// Along z. A bore of zero makes a bar.
fn tube(bore: f64, radius: f64, length: f64) -> Mesh {
    let profile = [
        dvec2(bore, 0.0),
        dvec2(radius, 0.0),
        dvec2(radius, length),
        dvec2(bore, length),
    ];
    closed(&testing::turned_mesh(&profile, SIDES))
}

/// How far the worst of a part's corners, and of points on it and in it, lies outside a recipe.
fn worst_excess(recipe: &Recipe, body: &Mesh) -> f64 {
    let points = testing::witnesses(body, body).into_iter();
    points
        .map(|point| excess(recipe, point))
        .fold(f64::MIN, f64::max)
}
