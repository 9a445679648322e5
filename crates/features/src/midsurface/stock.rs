//! A solid, laid out for asking: its faces with their neighbours, and a mesh to cast rays on.

use std::time::Instant;

use glam::DVec3;

use super::form::{Form, Spot};
use geometry::model::{Bounds, Mesh, Surface};
use geometry::{Hit, Probe, points_on};
use kernel::boundary::{Atlas, EdgeData, EdgeForm};
use kernel::{Error, Result, Shape};

/// The mesh's deflection, as a share of the solid's mean thickness and of its diagonal.
const DEFLECTION: (f64, f64) = (0.01, 2e-4);
/// It is never finer than this share of the diagonal, whatever the thickness.
const FINEST: f64 = 2e-6;
/// Spots on the whole solid, and the least on one face.
const SPOTS: (f64, f64) = (6000.0, 24.0);
const EDGE_STEPS: usize = 16;
/// Faces that meet at less than this angle, in radians, run smoothly into each other.
const SMOOTH: f64 = 0.03;

pub struct Stock {
    pub solid: Shape,
    pub volume: f64,
    pub faces: Vec<Face>,
    pub edges: Vec<Edge>,
    pub atlas: Atlas,
    pub mesh: Mesh,
    pub deflection: f64,
    /// What counts as one point.
    pub tolerance: f64,
    probe: Probe,
    deadline: Instant,
}

pub struct Face {
    pub shape: Shape,
    pub form: Form,
    pub area: f64,
    pub bounds: Bounds,
    /// Spread evenly.
    pub spots: Vec<Spot>,
    pub borders: Vec<Border>,
}

pub struct Edge {
    pub data: EdgeData,
    /// An odd number, from one end to the other.
    pub points: Vec<DVec3>,
}

/// An edge between two faces, as one of them has it.
#[derive(Clone, Copy)]
pub struct Border {
    pub edge: usize,
    pub other: usize,
    /// The angle between the normals: positive if the edge is convex.
    pub bend: f64,
}

impl Border {
    pub fn is_smooth(&self) -> bool {
        self.bend.abs() < SMOOTH
    }
}

impl Stock {
    pub fn new(solid: &Shape, deadline: Instant) -> Result<Self> {
        let (volume, diagonal) = (solid.volume()?, solid.edge_bounds()?.diagonal());
        if volume <= 0.0 {
            return Err(Error("it is inside out".into()));
        }
        let deflection = (DEFLECTION.0 * 2.0 * volume / solid.area()?)
            .min(DEFLECTION.1 * diagonal)
            .max(FINEST * diagonal);
        let ((mesh, area), atlas) = (solid.mesh(deflection)?, Atlas::new(solid)?);
        let data = atlas.boundary()?;
        let mut faces = Vec::new();
        for ((shape, patch), own) in solid
            .faces()?
            .into_iter()
            .zip(&mesh.patches)
            .zip(&data.faces)
        {
            let (triangles, size) = (mesh.triangles_of(patch), shape.area()?);
            let count = (SPOTS.0 * size / area).max(SPOTS.1) as usize;
            let spots = spots_on(&mesh, triangles, count);
            let form = match patch.surface {
                Surface::Plane { origin, normal } => Form::Plane { origin, normal },
                _ => Form::of(own, &spots, deflection),
            };
            faces.push(Face {
                shape,
                form,
                area: size,
                bounds: Bounds::around(triangles.iter().flat_map(|&each| mesh.corners(each))),
                spots: spots.into_iter().map(|spot| form.foot(spot)).collect(),
                borders: Vec::new(),
            });
        }
        if faces.len() != data.faces.len() {
            return Err(Error("it has a face twice".into()));
        }

        let mut sides = vec![[None; 2]; data.edges.len()];
        for (face, each) in data.faces.iter().enumerate() {
            for used in &each.uses {
                sides[used.edge][usize::from(!used.forward)] =
                    Some((face, DVec3::from(used.normal)));
            }
        }
        let mut edges = Vec::new();
        for ((edge, own), sides) in data.edges.into_iter().enumerate().zip(sides) {
            let mut points = Vec::new();
            if let [Some((left, a)), Some((right, b))] = sides
                && left != right
                && own.form != EdgeForm::Point
            {
                points = atlas.edge_samples(edge, EDGE_STEPS)?;
                let along =
                    (points[EDGE_STEPS / 2 + 1] - points[EDGE_STEPS / 2 - 1]).normalize_or_zero();
                let bend = a.cross(b).dot(along).atan2(a.dot(b));
                faces[left].borders.push(Border {
                    edge,
                    other: right,
                    bend,
                });
                faces[right].borders.push(Border {
                    edge,
                    other: left,
                    bend,
                });
            }
            edges.push(Edge { data: own, points });
        }
        Ok(Self {
            solid: solid.clone(),
            volume,
            faces,
            edges,
            atlas,
            probe: Probe::new(&mesh),
            deadline,
            mesh,
            deflection,
            tolerance: data
                .tolerance
                .clamp(1e-7 * diagonal, deflection.max(1e-7 * diagonal)),
        })
    }

    /// The seconds that one call of the kernel may take. An error once the time is up.
    pub fn patience(&self) -> Result<f64> {
        /// Of the time that is left, so that a second way can be tried.
        const SHARE: f64 = 0.25;
        let left = self.deadline.checked_duration_since(Instant::now());
        left.map(|left| SHARE * left.as_secs_f64())
            .ok_or_else(|| Error("it ran past its deadline".into()))
    }

    /// Where a ray from inside the material leaves it; none from outside.
    pub fn exit(&self, from: DVec3, direction: DVec3) -> Option<Hit> {
        (self.probe.cast(from, direction)).filter(|hit| hit.normal.dot(direction) > 0.0)
    }

    /// From a point to the nearest face.
    pub fn depth(&self, point: DVec3) -> f64 {
        self.probe.nearest(point).map_or(0.0, |hit| hit.distance)
    }

    /// The true surface where a ray has met its mesh.
    pub fn spot(&self, hit: &Hit) -> Spot {
        self.faces[hit.patch].form.foot(Spot {
            point: hit.point,
            normal: hit.normal,
        })
    }

    /// Of a face, at its nearest to a point.
    pub fn normal(&self, face: usize, point: DVec3) -> DVec3 {
        let Face { form, spots, .. } = &self.faces[face];
        let apart = |spot: &&Spot| spot.point.distance_squared(point);
        let nearest = || {
            spots
                .iter()
                .min_by(|a, b| apart(a).total_cmp(&apart(b)))
                .map(|spot| spot.normal)
        };
        let normal = matches!(form, Form::Free)
            .then(nearest)
            .flatten()
            .unwrap_or(DVec3::Z);
        form.foot(Spot { point, normal }).normal
    }

    /// The corners of a face's mesh, most of them several times.
    pub fn corners(&self, face: usize) -> impl Iterator<Item = DVec3> + Clone {
        let triangles = self.mesh.triangles_of(&self.mesh.patches[face]);
        triangles.iter().flat_map(|&each| self.mesh.corners(each))
    }

    pub fn area_of<'a>(&self, faces: impl IntoIterator<Item = &'a usize>) -> f64 {
        faces.into_iter().map(|&face| self.faces[face].area).sum()
    }
}

pub fn spots_on(mesh: &Mesh, triangles: &[[u32; 3]], count: usize) -> Vec<Spot> {
    let spot = |(point, triangle)| Spot {
        point,
        normal: mesh.area_vector(triangle).normalize_or_zero(),
    };
    points_on(mesh, triangles, count)
        .into_iter()
        .map(spot)
        .collect()
}
