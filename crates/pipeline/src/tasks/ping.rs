//! Has a kernel process build a cube.

use geometry::model::Recipe;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::exec::Task;

#[derive(Deserialize, Serialize)]
pub struct Ping;

impl Task for Ping {
    type Reply = ();
    const DOING: &'static str = "checking the kernel";

    fn run(self) -> kernel::Result<()> {
        let cube = Recipe::cuboid(DVec3::ZERO, DVec3::ONE);
        kernel::evaluate(&cube, 0.0).map(drop)
    }
}
