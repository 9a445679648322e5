//! Measures a model by its tightest box.

use geometry::{OrientedBox, placed_hull_points};
use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use crate::data::Model;
use crate::error::Error;
use crate::exec::{Executor, Task};

/// The diagonal of the tightest box around some placed parts.
#[derive(Deserialize, Serialize)]
pub struct Diagonal {
    hulls: Vec<Vec<DVec3>>,
    places: Vec<(usize, DAffine3)>,
}

impl Task for Diagonal {
    type Reply = f64;
    const DOING: &'static str = "measuring the model";

    fn run(self) -> kernel::Result<f64> {
        let points = placed_hull_points(&self.hulls, &self.places);
        Ok(OrientedBox::tightest(&points).bounds.diagonal())
    }
}

pub fn model_diagonal(executor: &Executor, model: &Model) -> Result<f64, Error> {
    let scene = model.scene(&model.parts());
    executor.call_persistently(&Diagonal {
        hulls: scene.hulls().into_iter().map(Vec::from).collect(),
        places: scene.instanced().1.to_vec(),
    })
}
