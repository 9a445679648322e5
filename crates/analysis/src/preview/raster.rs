//! Finds the nearest surface at every sample of a picture.

use std::num::NonZeroU64;
use std::ops::Range;

use glam::{DVec2, DVec3, Vec3, dvec3};

use super::camera::Camera;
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
        let [a, b, c] = corners.map(DVec3::truncate);
        let area = (b - a).perp_dot(c - a);
        if area == 0.0 {
            return;
        }
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        // Each corner's share in a point is linear in the point: so much at the origin, and a gradient.
        let share = |p: DVec2, q: DVec2| (p.perp_dot(q) / area, (q - p).perp() / area);
        let shares = [share(b, c), share(c, a), share(a, b)];
        let mut known = None;
        for row in centres(low.y, high.y, self.size[1]) {
            let (mut left, mut right, mut at_left_edge) = (low.x, high.x, DVec3::ZERO);
            for (corner, &(at_origin, gradient)) in shares.iter().enumerate() {
                at_left_edge[corner] = at_origin + gradient.y * (row as f64 + 0.5);
                if gradient.x > 0.0 {
                    left = left.max(-at_left_edge[corner] / gradient.x);
                } else if gradient.x < 0.0 {
                    right = right.min(-at_left_edge[corner] / gradient.x);
                }
            }
            let per_column = dvec3(shares[0].1.x, shares[1].1.x, shares[2].1.x);
            let heights = dvec3(corners[0].z, corners[1].z, corners[2].z);
            for column in centres(left, right, self.size[0]) {
                let mix = at_left_edge + per_column * (column as f64 + 0.5);
                let height = mix.dot(heights) as f32;
                let sample = &mut self.samples[row * self.size[0] + column];
                if height > sample.height + NEARER {
                    let [p, q, r] = *known.get_or_insert_with(&normals);
                    let normal = (p * mix.x + q * mix.y + r * mix.z).normalize_or(DVec3::Z);
                    // The picture's y runs down, so a triangle that faces the eye runs clockwise.
                    let normal = (normal * -area.signum()).as_vec3();
                    *sample = Sample {
                        height,
                        normal,
                        ..look
                    };
                }
            }
        }
    }
}

/// Those of `count` samples in a line whose centres lie from `low` to `high`.
fn centres(low: f64, high: f64, count: usize) -> Range<usize> {
    (low - 0.5).ceil() as usize..((high + 0.5) as usize).min(count)
}
