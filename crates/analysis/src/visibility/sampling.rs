//! Random rays from a surface.

use std::f64::consts::TAU;

use glam::DVec3;

use super::scene::{Scene, Subject};
use geometry::Ray;

/// A subject's triangles in their place.
pub struct Surface {
    triangles: Vec<[DVec3; 3]>,
    /// The area up to and including each triangle.
    areas: Vec<f64>,
}

impl Surface {
    pub fn of(scene: &Scene, subject: &Subject) -> Option<Self> {
        let (mesh, placement) = (scene.mesh(subject.part), scene.placement(subject.part));
        let (mut triangles, mut areas, mut total) = (Vec::new(), Vec::new(), 0.0);
        for &face in &subject.faces {
            for &triangle in mesh.triangles_of(&mesh.patches[face]) {
                total += mesh.area_vector(triangle).length();
                areas.push(total);
                let corners = mesh.corners(triangle);
                triangles.push(corners.map(|corner| placement.transform_point3(corner)));
            }
        }
        (total > 0.0).then_some(Self { triangles, areas })
    }

    /// Most start evenly by area. Some start evenly by triangle, which favours small faces, and
    /// some leave by the back, since a loose face has two sides and a solid may be inside out.
    pub fn ray(&self, index: usize, tries_edges: bool, dice: &mut Dice) -> Ray {
        let last = self.triangles.len() - 1;
        let triangle = if index % 3 == 2 {
            (dice.share() * self.triangles.len() as f64) as usize
        } else {
            let area = dice.share() * self.areas[last];
            self.areas.partition_point(|&so_far| so_far < area)
        };
        let [a, b, c] = self.triangles[triangle.min(last)];
        let from = if tries_edges && index % 4 == 1 {
            [a, b, c][index / 4 % 3]
        } else {
            a.lerp(b.lerp(c, dice.share()), dice.share().sqrt())
        };
        let side = if index % 8 == 7 { -1.0 } else { 1.0 };
        let normal = (b - a).cross(c - a).normalize_or_zero() * side;
        let towards = (normal + dice.direction()).normalize_or(DVec3::Z);
        Ray { from, towards }
    }
}

/// SplitMix64, so that every run casts the same rays.
#[derive(Default)]
pub struct Dice(u64);

impl Dice {
    /// From 0 to just under 1.
    pub fn share(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn direction(&mut self) -> DVec3 {
        let (z, (sin, cos)) = (2.0 * self.share() - 1.0, (TAU * self.share()).sin_cos());
        let ring = (1.0 - z * z).sqrt();
        DVec3::new(ring * cos, ring * sin, z)
    }
}
