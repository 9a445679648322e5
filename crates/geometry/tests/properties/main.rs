//! Known answers, and properties over random inputs that are the same on every run.

mod closed;
mod convex;
mod flat;
mod mesh_index;
mod oriented_box;
mod sampling;
mod solid;
mod surface;

use std::ops::Range;

use alphasim_geometry::model::Bounds;
use glam::{DVec2, DVec3};
use proptest::prelude::*;
use testing::*;

fn plane_points(count: Range<usize>) -> impl Strategy<Value = Vec<DVec2>> {
    prop::collection::vec(vectors(-50.0..50.0).prop_map(DVec3::truncate), count)
}

fn box_bounds(size: DVec3) -> Bounds {
    Bounds {
        min: DVec3::ZERO,
        max: size,
    }
}
