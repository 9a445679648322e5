//! Solids whose mid-surfaces and centre-lines follow from arithmetic.

mod beams;
mod walls;

use std::time::{Duration, Instant};

use glam::{DAffine3, DQuat, DVec2, DVec3, dvec2, dvec3};

use super::{Abstraction, Options};
use geometry::model::{Curve, Loop, Recipe, Segment, Sketch};
use kernel::Shape;

const USUAL: Options = Options {
    max_thickness: None,
    thinness: 5.0,
    slenderness: Some(8.0),
};

fn abstracted(solid: &Shape, options: &Options) -> kernel::Result<Option<Abstraction>> {
    super::abstracted(solid, options, Instant::now() + Duration::from_secs(3600))
}

fn solid(recipe: &Recipe) -> Shape {
    let solids = kernel::evaluate(recipe, 0.0).unwrap().solids().unwrap();
    assert_eq!(solids.len(), 1);
    solids[0].clone()
}

#[track_caller]
fn thinned(recipe: &Recipe) -> Abstraction {
    abstracted(&solid(recipe), &USUAL).unwrap().unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(
        (found / expected - 1.0).abs() <= share,
        "found {found}, expected {expected}"
    );
}

fn block(min: [f64; 3], max: [f64; 3]) -> Recipe {
    Recipe::cuboid(min.into(), max.into())
}

fn rod(from: [f64; 3], to: [f64; 3], radius: f64) -> Recipe {
    Recipe::cylinder(from.into(), to.into(), radius)
}

fn extruded(sketch: Sketch, to: f64) -> Recipe {
    Recipe::Extrude {
        frame: DAffine3::IDENTITY,
        sketch,
        from: 0.0,
        to,
    }
}

fn line(x: f64, y: f64) -> Segment {
    Segment {
        start: dvec2(x, y),
        curve: Curve::Line,
    }
}

fn arc(x: f64, y: f64, centre: [f64; 2], radius: f64) -> Segment {
    Segment {
        start: dvec2(x, y),
        curve: Curve::Arc {
            centre: centre.into(),
            radius,
        },
    }
}

fn outline(segments: impl Into<Vec<Segment>>) -> Sketch {
    Sketch {
        loops: vec![Loop(segments.into())],
    }
}

/// An L with legs of 60 and 40, 2 thick, bent with an inner radius of 4.
fn bent_ell() -> Sketch {
    outline([
        line(6.0, 0.0),
        line(60.0, 0.0),
        line(60.0, 2.0),
        arc(6.0, 2.0, [6.0, 6.0], -4.0),
        line(2.0, 6.0),
        line(2.0, 40.0),
        line(0.0, 40.0),
        arc(0.0, 6.0, [6.0, 6.0], 6.0),
    ])
}

fn askew() -> DAffine3 {
    DAffine3::from_rotation_translation(
        DQuat::from_scaled_axis(dvec3(0.4, -1.1, 0.7)),
        dvec3(300.0, -40.0, 7.0),
    )
}
