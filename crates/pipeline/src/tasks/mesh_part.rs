//! Meshes and measures one part. Of STEP text, the kernel gets only the faces that our own mesher leaves.

use formats::face_recovery;
use formats::step::{Bodies, Index};
use formats::step_mesher::{self, Faceted};
use geometry::model::{Bounds, Brep, Mass, Mesh, Recipe};
use geometry::{RoughFace, hull_points};
use kernel::Shape;
use serde::{Deserialize, Serialize};

use crate::data::MeshedPart;
use crate::exec::Task;

/// The figures come from the true faces, so for them alone this share of the diagonal is deflection enough.
const FOR_FIGURES: f64 = 2e-3;

#[derive(Deserialize, Serialize)]
pub struct MeshPart {
    pub brep: Brep,
    pub deflection: Option<f64>,
    pub diagonal: f64,
}

impl Task for MeshPart {
    type Reply = MeshedPart;
    const DOING: &'static str = "meshing a part";

    fn run(self) -> kernel::Result<MeshedPart> {
        if let Some(bodies) = self.brep.mesh() {
            return Ok(mesh_facets(&bodies, self.deflection));
        }
        if self.brep.is_step() {
            return mesh_step(&self.brep, self.deflection, self.diagonal);
        }
        mesh_shape(&Shape::from_brep(&self.brep)?, self.deflection)
    }
}

/// For a part that cannot be meshed: a box that is sure to hold it.
#[derive(Deserialize, Serialize)]
pub struct MeshBox(pub Brep);

impl Task for MeshBox {
    type Reply = MeshedPart;
    const DOING: &'static str = "boxing a part";

    fn run(self) -> kernel::Result<MeshedPart> {
        let (primitive, margin) = outer_box(&self.0)?;
        let meshed = mesh_shape(&primitive, Some(margin))?;
        Ok(MeshedPart {
            area: 0.0,
            volume: 0.0,
            mass: Mass::default(),
            faces: RoughFace::of_patches(&meshed.mesh, 0.0),
            ..meshed
        })
    }
}

pub fn mesh_shape(shape: &Shape, deflection: Option<f64>) -> kernel::Result<MeshedPart> {
    let (mesh, area, lost) = match deflection {
        Some(deflection) => shape.mesh_and_losses(deflection)?,
        None => (Mesh::default(), shape.area()?, Vec::new()),
    };
    if deflection.is_some() && mesh.triangles.is_empty() {
        return Err(kernel::Error("no face gave any triangles".into()));
    }
    let solids = shape.solids()?.into_iter();
    let mass: Mass = solids.filter_map(|solid| solid.mass().ok()).sum();
    Ok(MeshedPart {
        is_overfull: overfills(mass.amount, &mesh, deflection.unwrap_or(0.0)),
        hull: hull_points(&mesh.points),
        mesh,
        deflection: deflection.unwrap_or(0.0),
        area,
        volume: mass.amount,
        mass,
        faces: Vec::new(),
        is_swept: false,
        trouble: None,
        missing: lost.first().map(|bounds| {
            let glam::DVec3 { x, y, z } = bounds.centre();
            format!("the face around ({x:.1}, {y:.1}, {z:.1}) in the part's axes cannot be meshed")
        }),
    })
}

/// Without a deflection it has the figures alone.
pub fn mesh_step(
    file: &Brep,
    deflection: Option<f64>,
    diagonal: f64,
) -> kernel::Result<MeshedPart> {
    let (index, within) = (
        index_of(file)?,
        deflection.unwrap_or(FOR_FIGURES * diagonal),
    );
    let found = step_mesher::facet(
        &formats::step::top_representations(&index),
        within,
        |left| by_kernel(left, within),
    );
    let Some(Faceted {
        mesh,
        area,
        moments,
        missing,
        faces,
    }) = found.filter(|found| !found.mesh.triangles.is_empty())
    else {
        return Err(kernel::Error("some of its faces cannot be read".into()));
    };
    let is_overfull = overfills(moments.volume, &mesh, within);
    let mesh = if deflection.is_some() {
        mesh
    } else {
        Mesh::default()
    };
    Ok(MeshedPart {
        hull: hull_points(&mesh.points),
        mesh,
        deflection: deflection.unwrap_or(0.0),
        area,
        volume: moments.volume,
        mass: moments.into(),
        faces: if deflection.is_some() {
            faces
        } else {
            Vec::new()
        },
        is_overfull,
        is_swept: false,
        trouble: None,
        missing,
    })
}

/// The area and the volume are those of the triangles as they came.
pub fn mesh_facets(bodies: &Mesh, deflection: Option<f64>) -> MeshedPart {
    let mesh = deflection.map_or_else(Mesh::default, |deflection| {
        face_recovery::with_surfaces(bodies, deflection)
    });
    MeshedPart {
        hull: hull_points(&mesh.points),
        mesh,
        deflection: deflection.unwrap_or(0.0),
        area: bodies.area(),
        volume: face_recovery::volume(bodies),
        mass: Mass::of_mesh(bodies),
        ..MeshedPart::default()
    }
}

pub fn index_of(file: &Brep) -> kernel::Result<Index> {
    Index::new(&file.0).map_err(|flaw| kernel::Error(flaw.to_string()))
}

fn by_kernel(bodies: &Bodies, deflection: f64) -> Option<Faceted> {
    let excerpt = formats::step::excerpt(std::slice::from_ref(bodies), &Default::default());
    let meshed = mesh_shape(&Shape::from_brep(&excerpt.file).ok()?, Some(deflection)).ok()?;
    Some(Faceted {
        mesh: meshed.mesh,
        area: meshed.area,
        moments: meshed.mass.into(),
        missing: meshed.missing,
        faces: Vec::new(),
    })
}

/// A box that is sure to hold the part, and the margin that it leaves.
pub fn outer_box(brep: &Brep) -> kernel::Result<(Shape, f64)> {
    /// A share of the diagonal, and the least in millimetres.
    const MARGIN: (f64, f64) = (1e-4, 1e-4);
    let bounds = match brep.is_step() {
        true => step_mesher::outer_bounds(&formats::step::top_representations(&index_of(brep)?)),
        false => Shape::from_brep(brep)?.outer_bounds()?,
    };
    // A part without a single point is marked by a speck at its origin.
    let bounds = if bounds.is_empty() {
        Bounds::around([glam::DVec3::ZERO])
    } else {
        bounds
    };
    let margin = (MARGIN.0 * bounds.diagonal()).max(MARGIN.1);
    let Bounds { min, max } = bounds.grown(margin);
    Ok((kernel::evaluate(&Recipe::cuboid(min, max), 0.0)?, margin))
}

/// Faces that lie over each other count their material many times. False for a mesh with no solid.
fn overfills(volume: f64, mesh: &Mesh, deflection: f64) -> bool {
    let last_solid = mesh.patches.iter().filter_map(|patch| patch.solid).max();
    last_solid.is_some_and(|last| {
        volume > f64::from(last + 1) * mesh.bounds().grown(2.0 * deflection).volume()
    })
}
