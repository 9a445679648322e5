//! Histories whose levels follow from arithmetic, and random ones.

mod details;
mod figures;
mod random;

use super::*;
use geometry::model::{History, MergedSet, Recipe, Step, Tool};
use kernel::Shape;

fn block(min: [f64; 3], max: [f64; 3]) -> Recipe {
    Recipe::cuboid(min.into(), max.into())
}

fn history(steps: impl IntoIterator<Item = (bool, Recipe)>) -> History {
    let step = |(index, (adds, recipe))| Step {
        name: format!("F{index}"),
        adds,
        tool: Tool::Recipe(recipe),
    };
    History {
        name: String::new(),
        steps: steps.into_iter().enumerate().map(step).collect(),
    }
}

fn merged(history: &History) -> (MergedSet, Shape) {
    merge(history, 3600.0).unwrap()
}

/// The solid of some items, in a new order.
fn level(set: &MergedSet, order: &[usize]) -> Shape {
    Extractor::new(set)
        .unwrap()
        .solid(&Arrangement::new(set, order).selection())
        .unwrap()
}

/// The order of going, by the volume that each contributes, with the base last.
fn by_volume(set: &MergedSet) -> Vec<usize> {
    let figure = |(item, volume): (usize, &f64)| {
        if item == base(set) {
            2.0
        } else {
            volume.abs() / 1e12
        }
    };
    rearrange(set, |volumes| {
        volumes.iter().enumerate().map(figure).collect()
    })
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-6 * expected.abs().max(1.0),
        "found {found}, expected {expected}"
    );
}
