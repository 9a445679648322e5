//! The bridge, against volumes and areas that are worked out on paper.

mod meshing;
mod recipes;
mod shapes;
mod wire;

use super::{Shape, evaluate};
use geometry::model::Recipe;

#[track_caller]
fn solid(recipe: &Recipe) -> Shape {
    let shape = evaluate(recipe, 0.0).unwrap();
    assert!(shape.is_valid());
    shape
}

#[track_caller]
fn assert_measures(shape: &Shape, faces: usize, volume: f64) {
    let found = shape.volume().unwrap();
    assert!(
        (found / volume - 1.0).abs() < 1e-6,
        "found {found}, expected {volume}"
    );
    assert_eq!(shape.faces().unwrap().len(), faces);
}
