//! Surveys a part that is still STEP text. The kernel gets only the faces that [`faceting`] leaves.

use super::mass::overfills;
use super::survey::Survey;
use formats::step::{Bodies, Index};
use formats::step_mesher::{self, Faceted};
use geometry::hull_points;
use geometry::model::{Bounds, Brep, Mesh, Recipe};
use kernel::Shape;

/// The figures come from the true faces, so for them alone this share of the diagonal is deflection enough.
const FOR_FIGURES: f64 = 2e-3;

impl Survey {
    /// Without a deflection it has the figures alone.
    pub fn of_step(file: &Brep, deflection: Option<f64>, diagonal: f64) -> kernel::Result<Self> {
        let (index, within) = (index(file)?, deflection.unwrap_or(FOR_FIGURES * diagonal));
        let found = step_mesher::facet(
            &formats::step::top_representations(&index),
            within,
            |left| by_kernel(left, within),
        );
        let Some(Faceted {
            mesh,
            area,
            moments,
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
        Ok(Self {
            hull: hull_points(&mesh.points),
            mesh,
            deflection: deflection.unwrap_or(0.0),
            area,
            volume: moments.volume,
            mass: moments.into(),
            is_overfull,
            is_swept: false,
            trouble: None,
        })
    }
}

fn index(file: &Brep) -> kernel::Result<Index> {
    Index::new(&file.0).map_err(|flaw| kernel::Error(flaw.to_string()))
}

fn by_kernel(bodies: &Bodies, deflection: f64) -> Option<Faceted> {
    let excerpt = formats::step::excerpt(std::slice::from_ref(bodies), &Default::default());
    let survey = Survey::new(&Shape::from_brep(&excerpt.file).ok()?, Some(deflection)).ok()?;
    Some(Faceted {
        mesh: survey.mesh,
        area: survey.area,
        moments: survey.mass.into(),
    })
}

/// A box that is sure to hold the part, and the margin that it leaves.
pub fn outer_box(brep: &Brep) -> kernel::Result<(Shape, f64)> {
    /// A share of the diagonal, and the least in millimetres.
    const MARGIN: (f64, f64) = (1e-4, 1e-4);
    let bounds = match brep.is_step() {
        true => step_mesher::outer_bounds(&formats::step::top_representations(&index(brep)?)),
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
