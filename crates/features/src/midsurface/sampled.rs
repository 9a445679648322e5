//! A solid with a mesh to cast rays on, and points spread over each of its faces.

use std::time::Instant;

use glam::DVec3;

use super::round::Round;
use crate::topology::Topology;
use geometry::model::{Bounds, Mesh, Surface};
use geometry::tolerance::TANGENT_WALLS;
use geometry::{Hit, MeshIndex, points_on};
use kernel::{Error, Result, Shape};

/// The mesh's deflection, as a share of the solid's mean thickness and of its diagonal.
const DEFLECTION: (f64, f64) = (0.01, 2e-4);
/// It is never finer than this share of the diagonal, whatever the thickness.
const FINEST: f64 = 2e-6;
/// Samples on the whole solid, and the least on one face.
const SAMPLES: (f64, f64) = (6000.0, 24.0);
const EDGE_STEPS: usize = 16;

pub struct SampledSolid {
    pub shape: Shape,
    pub volume: f64,
    pub faces: Vec<Face>,
    pub topology: Topology,
    pub mesh: Mesh,
    pub deflection: f64,
    /// What counts as one point.
    pub tolerance: f64,
    probe: MeshIndex,
    deadline: Instant,
}

pub struct Face {
    pub shape: Shape,
    /// Analytic, or else [`Surface::Free`]. A plane's normal points out of the material.
    pub surface: Surface,
    /// See [`Round::sense`].
    sense: f64,
    pub area: f64,
    pub bounds: Bounds,
    /// Spread evenly.
    pub samples: Vec<Sample>,
    pub borders: Vec<Border>,
}

/// A point of a surface.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub point: DVec3,
    /// Out of the material.
    pub normal: DVec3,
}

/// An edge between two faces, as one of them has it.
#[derive(Clone, Copy)]
pub struct Border {
    pub edge: usize,
    pub other: usize,
    /// The angle between the normals: positive if the edge is convex.
    pub bend: f64,
}

impl Face {
    pub fn round(&self) -> Option<Round> {
        let Self { surface, sense, .. } = *self;
        surface.meridian().map(|_| Round { surface, sense })
    }

    /// The nearest sample of the true surface to one of the mesh.
    pub fn foot(&self, near: Sample) -> Sample {
        self.surface
            .project(near.point)
            .map_or(near, |foot| Sample {
                point: foot.point,
                normal: foot.normal * self.sense,
            })
    }
}

impl Border {
    pub fn is_smooth(&self) -> bool {
        self.bend.abs() < TANGENT_WALLS
    }
}

impl SampledSolid {
    pub fn new(solid: &Shape, deadline: Instant) -> Result<Self> {
        let (volume, diagonal) = (solid.volume()?, solid.edge_bounds()?.diagonal());
        if volume <= 0.0 {
            return Err(Error("it is inside out".into()));
        }
        let deflection = (DEFLECTION.0 * 2.0 * volume / solid.area()?)
            .min(DEFLECTION.1 * diagonal)
            .max(FINEST * diagonal);
        let (mesh, area) = solid.mesh(deflection)?;
        let topology = Topology::of(solid, Some(EDGE_STEPS))?;
        let mut faces = Vec::new();
        let shapes = solid.faces()?.into_iter();
        for ((shape, patch), own) in shapes.zip(&mesh.patches).zip(&topology.faces) {
            let (triangles, size) = (mesh.triangles_of(patch), shape.area()?);
            let count = (SAMPLES.0 * size / area).max(SAMPLES.1) as usize;
            let samples = samples_on(&mesh, triangles, count);
            let (surface, sense) = match patch.surface {
                plane @ Surface::Plane { .. } => (plane, 1.0),
                _ => round_through(own.surface(), &samples, deflection)
                    .map_or((Surface::Free, 1.0), |round| (round.surface, round.sense)),
            };
            let mut face = Face {
                shape,
                surface,
                sense,
                area: size,
                bounds: Bounds::around(triangles.iter().flat_map(|&each| mesh.corners(each))),
                samples: Vec::new(),
                borders: Vec::new(),
            };
            face.samples = samples
                .into_iter()
                .map(|sample| face.foot(sample))
                .collect();
            faces.push(face);
        }
        if faces.len() != topology.faces.len() {
            return Err(Error("it has a face twice".into()));
        }
        for (edge, own) in topology.edges.iter().enumerate() {
            let ([left, right], bend) = (own.faces, own.bend());
            if left != right {
                for (face, other) in [(left, right), (right, left)] {
                    faces[face].borders.push(Border { edge, other, bend });
                }
            }
        }
        Ok(Self {
            shape: solid.clone(),
            volume,
            faces,
            probe: MeshIndex::new(&mesh),
            deadline,
            mesh,
            deflection,
            tolerance: topology
                .tolerance
                .clamp(1e-7 * diagonal, deflection.max(1e-7 * diagonal)),
            topology,
        })
    }

    /// The seconds that one call of the kernel may take. An error once the time is up.
    pub fn time_limit(&self) -> Result<f64> {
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
    pub fn sample(&self, hit: &Hit) -> Sample {
        self.faces[hit.patch].foot(Sample {
            point: hit.point,
            normal: hit.normal,
        })
    }

    /// Of a face, at its nearest to a point.
    pub fn normal(&self, face: usize, point: DVec3) -> DVec3 {
        let face = &self.faces[face];
        let apart = |sample: &&Sample| sample.point.distance_squared(point);
        let nearest = || {
            face.samples
                .iter()
                .min_by(|a, b| apart(a).total_cmp(&apart(b)))
        };
        match face.surface.project(point) {
            Some(foot) => foot.normal * face.sense,
            None => nearest().map_or(DVec3::Z, |sample| sample.normal),
        }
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

/// None unless the surface is round and has the samples of a face's mesh on it: a face may lie on the
/// other sheet of a cone or a spindle torus.
fn round_through(surface: Surface, samples: &[Sample], deflection: f64) -> Option<Round> {
    surface.meridian()?;
    let mut agreement = 0.0;
    for sample in samples {
        let foot = surface
            .project(sample.point)
            .filter(|foot| foot.height.abs() <= 4.0 * deflection)?;
        agreement += foot.normal.dot(sample.normal);
    }
    Some(Round {
        surface,
        sense: agreement.signum(),
    })
}

pub fn samples_on(mesh: &Mesh, triangles: &[[u32; 3]], count: usize) -> Vec<Sample> {
    let sample = |(point, triangle)| Sample {
        point,
        normal: mesh.area_vector(triangle).normalize_or_zero(),
    };
    points_on(mesh, triangles, count)
        .into_iter()
        .map(sample)
        .collect()
}
