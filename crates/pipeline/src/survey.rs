//! Meshes and measures each distinct part, once.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use super::mass::overfills;
use super::survey_step::outer_box;
use super::task::Task;
use super::tree::Tree;
use super::{Engine, Error, Run, Stage};
use geometry::hull_points;
use geometry::model::{Brep, Mass, Mesh, Part};
use kernel::Shape;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Survey {
    /// Empty where only the figures were asked for.
    pub mesh: Mesh,
    pub deflection: f64,
    /// The corners of the mesh's convex hull.
    pub hull: Vec<DVec3>,
    pub area: f64,
    pub volume: f64,
    /// At a density of 1.
    pub mass: Mass,
    /// Whether the solids hold more than fits into their boxes, so that `mass` cannot be true.
    pub is_overfull: bool,
    /// Whether the mesh is that of all the space which the part moves through.
    pub is_swept: bool,
    /// Why the mesh is only a box around the part, and the figures unknown.
    pub trouble: Option<String>,
}

/// By product.
#[derive(Clone)]
pub struct Surveys(BTreeMap<usize, Arc<Survey>>);

/// Surveys with their placements. One that is placed many times travels once.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Scene {
    surveys: Vec<Arc<Survey>>,
    places: Vec<(usize, DAffine3)>,
}

impl Surveys {
    pub fn insert(&mut self, product: usize, survey: Arc<Survey>) {
        self.0.insert(product, survey);
    }

    /// For a part with faces.
    pub fn of(&self, tree: &Tree, node: usize) -> &Arc<Survey> {
        &self.0[&tree.nodes[node].product]
    }

    pub fn scene(
        &self,
        tree: &Tree,
        parts: &[usize],
        placement: impl Fn(usize) -> DAffine3,
    ) -> Scene {
        parts
            .iter()
            .map(|&node| (self.of(tree, node), placement(node)))
            .collect()
    }
}

impl<'a> FromIterator<(&'a Arc<Survey>, DAffine3)> for Scene {
    fn from_iter<I: IntoIterator<Item = (&'a Arc<Survey>, DAffine3)>>(placed: I) -> Self {
        let (mut scene, mut indices) = (Self::default(), BTreeMap::new());
        for (survey, placement) in placed {
            let index = *indices.entry(Arc::as_ptr(survey)).or_insert_with(|| {
                scene.surveys.push(survey.clone());
                scene.surveys.len() - 1
            });
            scene.places.push((index, placement));
        }
        scene
    }
}

impl Scene {
    pub fn mesh(&self) -> Mesh {
        let mut mesh = Mesh::default();
        for &(index, placement) in &self.places {
            mesh.append(&self.surveys[index].mesh, placement);
        }
        mesh
    }

    /// The parts at some of its places.
    pub fn only(&self, is_wanted: impl Fn(usize) -> bool) -> Self {
        (self.places.iter().enumerate())
            .filter(|(place, _)| is_wanted(*place))
            .map(|(_, &(index, placement))| (&self.surveys[index], placement))
            .collect()
    }

    /// Each distinct mesh, and for each placed part the index of its mesh and its placement.
    pub fn instanced(&self) -> (Vec<&Mesh>, &[(usize, DAffine3)]) {
        (
            self.surveys.iter().map(|survey| &survey.mesh).collect(),
            &self.places,
        )
    }

    /// Points with the same convex hull as the whole scene.
    pub fn hull_points(&self) -> Vec<DVec3> {
        let placed = self.places.iter().flat_map(|(index, placement)| {
            self.surveys[*index]
                .hull
                .iter()
                .map(|&point| placement.transform_point3(point))
        });
        placed.collect()
    }

    /// That of the coarsest mesh.
    pub fn deflection(&self) -> f64 {
        self.surveys
            .iter()
            .map(|survey| survey.deflection)
            .fold(0.0, f64::max)
    }

    pub fn faces(&self) -> u64 {
        let placed = self.places.iter().map(|(index, _)| &self.surveys[*index]);
        placed.map(|survey| survey.mesh.patches.len() as u64).sum()
    }

    pub fn volume(&self) -> f64 {
        self.places
            .iter()
            .map(|(index, _)| self.surveys[*index].volume)
            .sum()
    }

    pub fn is_swept(&self) -> bool {
        self.surveys.iter().any(|survey| survey.is_swept)
    }

    pub fn trouble(&self) -> Option<&str> {
        self.surveys
            .iter()
            .find_map(|survey| survey.trouble.as_deref())
    }
}

impl Engine {
    /// `deflections` gives, by product, how finely to mesh it; none for the figures alone.
    pub(super) fn survey(
        &self,
        tree: &Tree,
        deflections: &BTreeMap<usize, Option<f64>>,
        run: &Run,
    ) -> Result<Surveys, Error> {
        // Parts with the same geometry share their bytes, and then their survey.
        let (mut parts, mut known) = (Vec::<(&Part, Option<f64>)>::new(), HashMap::new());
        let mut indices = BTreeMap::new();
        for (&product, &deflection) in deflections {
            let Some(part) = tree.assembly.products[product].part() else {
                continue;
            };
            let key = (part.brep.0.as_ptr(), deflection.map(f64::to_bits));
            indices.insert(
                product,
                *known.entry(key).or_insert_with(|| {
                    parts.push((part, deflection));
                    parts.len() - 1
                }),
            );
        }
        let surveys = self.map(
            &parts,
            |(part, _)| part.brep.0.len() as u64,
            |done| run.report(Stage::Mesh, done, parts.len()),
            |&(part, deflection)| {
                let task = SurveyPart {
                    brep: part.brep.clone(),
                    deflection,
                    diagonal: part.bounds.diagonal(),
                };
                let survey = match self.call_cached(
                    &task,
                    self.limits.component_deadline,
                    run.cache,
                    run.cancel,
                ) {
                    Err(error) if !error.is_cancelled() => Survey {
                        trouble: Some(error.to_string()),
                        ..self.call_persistently(&SurveyBounds(task.brep), run.cancel)?
                    },
                    outcome => outcome?.reply,
                };
                Ok(Arc::new(survey))
            },
        )?;
        let by_product = indices
            .into_iter()
            .map(|(product, index)| (product, surveys[index].clone()));
        Ok(Surveys(by_product.collect()))
    }
}

impl Survey {
    pub fn new(shape: &Shape, deflection: Option<f64>) -> kernel::Result<Self> {
        let (mesh, area) = match deflection {
            Some(deflection) => shape.mesh(deflection)?,
            None => (Mesh::default(), shape.area()?),
        };
        if deflection.is_some() && mesh.triangles.is_empty() {
            return Err(kernel::Error("no face gave any triangles".into()));
        }
        let solids = shape.solids()?.into_iter();
        let mass: Mass = solids.filter_map(|solid| solid.mass().ok()).sum();
        Ok(Self {
            is_overfull: overfills(mass.amount, &mesh, deflection.unwrap_or(0.0)),
            hull: hull_points(&mesh.points),
            mesh,
            deflection: deflection.unwrap_or(0.0),
            area,
            volume: mass.amount,
            mass,
            is_swept: false,
            trouble: None,
        })
    }
}

#[derive(Deserialize, Serialize)]
pub struct SurveyPart {
    pub brep: Brep,
    pub deflection: Option<f64>,
    pub diagonal: f64,
}

impl Task for SurveyPart {
    type Reply = Survey;
    const DOING: &'static str = "meshing a part";

    fn run(self) -> kernel::Result<Survey> {
        if let Some(bodies) = self.brep.mesh() {
            return Ok(Survey::of_facets(&bodies, self.deflection));
        }
        if self.brep.is_step() {
            return Survey::of_step(&self.brep, self.deflection, self.diagonal);
        }
        Survey::new(&Shape::from_brep(&self.brep)?, self.deflection)
    }
}

/// For a part that cannot be meshed: a box that is sure to hold it.
#[derive(Deserialize, Serialize)]
pub struct SurveyBounds(pub Brep);

impl Task for SurveyBounds {
    type Reply = Survey;
    const DOING: &'static str = "boxing a part";

    fn run(self) -> kernel::Result<Survey> {
        let (stand_in, margin) = outer_box(&self.0)?;
        Ok(Survey {
            area: 0.0,
            volume: 0.0,
            mass: Mass::default(),
            ..Survey::new(&stand_in, Some(margin))?
        })
    }
}
