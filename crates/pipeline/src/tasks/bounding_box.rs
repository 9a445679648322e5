//! The last fallback: a box from bounds alone. Nothing that may have crashed before is done again.

use std::sync::Arc;

use analysis::containment;
use geometry::RoughFace;
use geometry::model::{Bounds, Recipe, Unit};
use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::envelope::Settings;
use super::mesh_part::mesh_step;
use super::write_step::as_step;
use crate::data::scale::auto_feature_size;
use crate::data::{Envelope, MeshedPart, Scene};
use crate::error::Error;
use crate::exec::{Executor, Task};

/// For a mesh of no known error, in deflections.
const MARGIN: f64 = 2.0;
/// A flat group gets this thickness, in millimetres.
const THINNEST: f64 = 0.01;

/// In the scene's own axes.
pub fn bounding_box(
    executor: &Executor,
    scene: &Scene,
    settings: &Settings,
) -> Result<Envelope, Error> {
    let (meshes, places) = scene.instanced();
    let points = places.iter().flat_map(|&(mesh, placement)| {
        meshes[mesh]
            .points
            .iter()
            .map(move |&point| placement.transform_point3(point))
    });
    let parts = scene
        .with_breps()
        .map(|(meshed, brep)| match brep.is_mesh() && !meshed.is_swept {
            true => Some(0.0),
            false => RoughFace::worst_error(&meshed.faces),
        });
    let error = parts.reduce(|a, b| Some(a?.max(b?))).flatten();
    let (clearance, around) = (settings.choices.clearance, Bounds::around(points));
    let mut bounds = around.grown(error.unwrap_or(MARGIN * scene.deflection()) + clearance);
    bounds.max = bounds.max.max(bounds.min + DVec3::splat(THINNEST));
    let (part, meshed) = executor.call_persistently(&BuildBox(bounds))?;
    let feature_size = (settings.feature_size)
        .unwrap_or_else(|| auto_feature_size(settings.model_diagonal, || bounds.diagonal()));
    Ok(Envelope {
        verdict: containment::prove_in_box(around, error, part.bounds, settings.tolerance),
        part,
        meshed: Arc::new(meshed),
        method: "box".into(),
        why: None,
        feature_size,
        clearance,
        standoff: None,
        allowed_standoff: settings.choices.standoff(feature_size) + clearance,
        small_hole: None,
        area_error: Default::default(),
        is_hurried: false,
        seconds: 0.0,
        is_cached: false,
    })
}

#[derive(Deserialize, Serialize)]
pub struct BuildBox(Bounds);

impl Task for BuildBox {
    type Reply = (geometry::model::Part, MeshedPart);
    const DOING: &'static str = "building a box";

    fn run(self) -> kernel::Result<Self::Reply> {
        let shape = kernel::evaluate(&Recipe::cuboid(self.0.min, self.0.max), 0.0)?;
        let (mut part, excerpt) = (shape.to_part()?, as_step(&shape, &[], Unit::Mm, false)?);
        let meshed = mesh_step(&excerpt.file, Some(THINNEST), 0.0)?;
        part.excerpt = Some(Arc::new(excerpt));
        Ok((part, meshed))
    }
}
