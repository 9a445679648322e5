//! How far a point is from a part.

use geometry::Solid;
use geometry::model::Brep;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::mesh_part::MeshPart;
use crate::exec::Task;

/// As a share of the part's diagonal.
const DEFLECTION: f64 = 1e-3;

#[derive(Deserialize, Serialize)]
pub struct Locate {
    pub brep: Brep,
    pub diagonal: f64,
    pub point: DVec3,
}

impl Task for Locate {
    /// 0 within a solid.
    type Reply = f64;
    const DOING: &'static str = "looking for the body at a point";

    fn run(self) -> kernel::Result<f64> {
        let Self {
            brep,
            diagonal,
            point,
        } = self;
        let deflection = Some(DEFLECTION * diagonal);
        let mesh = MeshPart {
            brep,
            deflection,
            diagonal,
        }
        .run()?
        .mesh;
        let (solid, is_closed) = (
            Solid::new(&mesh),
            mesh.patches.iter().any(|patch| patch.solid.is_some()),
        );
        Ok(match is_closed && solid.inside(&[point])[0] {
            true => 0.0,
            false => solid.distance(point),
        })
    }
}
