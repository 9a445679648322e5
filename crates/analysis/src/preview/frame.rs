//! Finds the nearest surface at every sample of a picture.

use std::num::NonZeroU64;

use glam::{DVec2, DVec3, Vec3, dvec3};

use super::camera::Camera;
use crate::raster;
use geometry::Shading;
use geometry::model::Meshed;

/// A later surface must be this much nearer, in samples, so that coplanar faces do not speckle.
const NEARER: f32 = 0.02;

/// A model, ready to be drawn.
pub struct Subject<'a> {
    pub model: &'a Meshed,
    /// For each skin.
    shadings: Vec<Shading>,
}

#[derive(Clone, Copy)]
pub struct Sample {
    /// Tells the faces of all placed parts apart. None for the background.
    pub face: Option<NonZeroU64>,
    /// Towards the eye, in samples.
    pub height: f32,
    /// In the eye's axes, and turned towards it.
    pub normal: Vec3,
    /// Linear.
    pub colour: Vec3,
}

pub struct Frame {
    pub size: [usize; 2],
    /// Row by row, from the top.
    pub samples: Vec<Sample>,
}

impl<'a> Subject<'a> {
    pub fn new(model: &'a Meshed) -> Self {
        let skins = model.skins.iter();
        let shadings = skins.map(|skin| Shading::of(&skin.mesh)).collect();
        Self { model, shadings }
    }

    pub fn rasterise(&self, camera: &Camera) -> Frame {
        let background = Sample {
            face: None,
            height: f32::NEG_INFINITY,
            normal: Vec3::Z,
            colour: Vec3::ONE,
        };
        let mut frame = Frame {
            size: camera.size,
            samples: vec![background; camera.size[0] * camera.size[1]],
        };
        let mut faces = 0;
        for node in &self.model.nodes {
            let Some(index) = node.skin else { continue };
            let (skin, shading) = (&self.model.skins[index], &self.shadings[index]);
            let (project, turn) = (
                camera.projection * node.world,
                camera.turn * node.world.matrix3,
            );
            let points: Vec<DVec3> = (skin.mesh.points.iter())
                .map(|&point| project.transform_point3(point))
                .collect();
            for (patch, colour) in skin.mesh.patches.iter().zip(&skin.colours) {
                faces += 1;
                let look = Sample {
                    face: NonZeroU64::new(faces),
                    colour: Vec3::from_slice(&colour.unwrap_or(node.colour).0),
                    ..background
                };
                for triangle in patch.triangles.clone() {
                    let corners = skin.mesh.triangles[triangle].map(|at| points[at as usize]);
                    let normal = |at: u32| turn * shading.normals[at as usize];
                    frame.fill(corners, || shading.triangles[triangle].map(normal), look);
                }
            }
        }
        frame
    }
}

impl Frame {
    /// Most triangles cover no sample, so their normals are asked for only when needed.
    fn fill(&mut self, corners: [DVec3; 3], normals: impl Fn() -> [DVec3; 3], look: Sample) {
        // The camera has the first sample's centre at a half, and the rasteriser at one.
        let corners = corners.map(|corner| corner + dvec3(0.5, 0.5, 0.0));
        let [a, b, c] = corners.map(DVec3::truncate);
        let mut known = None;
        raster::fill(corners, self.size, |column, row, height| {
            let sample = &mut self.samples[row * self.size[0] + column];
            if height > sample.height + NEARER {
                let at = DVec2::new(column as f64, row as f64) + 1.0;
                // Each corner weighs as much as the area opposite it. The picture's y runs down, so these
                // areas are positive, and the normals are kept, where the triangle faces the eye.
                let weight = |from: DVec2, to: DVec2| (to - at).perp_dot(from - at);
                let [p, q, r] = *known.get_or_insert_with(&normals);
                let normal = p * weight(b, c) + q * weight(c, a) + r * weight(a, b);
                let normal = normal.normalize_or(DVec3::Z).as_vec3();
                *sample = Sample {
                    height,
                    normal,
                    ..look
                };
            }
        });
    }
}
