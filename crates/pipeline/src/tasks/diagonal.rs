//! Measures a model by its tightest box.

use geometry::OrientedBox;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::data::Model;
use crate::error::Error;
use crate::exec::{Executor, Task};

/// The diagonal of the tightest box around some points.
#[derive(Deserialize, Serialize)]
pub struct Diagonal(pub Vec<DVec3>);

impl Task for Diagonal {
    type Reply = f64;
    const DOING: &'static str = "measuring the model";

    fn run(self) -> kernel::Result<f64> {
        Ok(OrientedBox::tightest(&self.0).bounds.diagonal())
    }
}

pub fn model_diagonal(executor: &Executor, model: &Model) -> Result<f64, Error> {
    executor.call_persistently(&Diagonal(model.scene(&model.parts()).hull_points()))
}
