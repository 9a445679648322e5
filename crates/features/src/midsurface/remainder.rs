//! The material that is left when the walls are cut away.

use glam::{DAffine3, DVec3};

use super::joints::Joints;
use super::knife::severing;
use super::sampled::SampledSolid;
use super::trim::Trimmed;
use super::walls::Wall;
use geometry::MeshIndex;
use kernel::{Error, Result, Shape};

/// A slab is so many times as thick as its wall, so that their sides do not coincide.
const SLAB: f64 = 1.2;
/// Cuts have freed the bulk if what they take from the solid is the walls' volume within this share.
const FREED: f64 = 0.1;

pub struct Remainder<'a> {
    solid: &'a SampledSolid,
    walls: &'a [Wall],
    joints: &'a Joints,
    trimmed: &'a [Trimmed],
    /// On the bulk faces.
    witnesses: Vec<DVec3>,
}

impl<'a> Remainder<'a> {
    /// `held` is the walls' area times their thickness.
    pub fn solids(
        solid: &'a SampledSolid,
        walls: &'a [Wall],
        joints: &'a Joints,
        trimmed: &'a [Trimmed],
        held: f64,
    ) -> Result<Vec<Shape>> {
        let bulk = solid
            .faces
            .iter()
            .zip(&joints.is_bulk)
            .filter(|(_, is_bulk)| **is_bulk);
        let witnesses: Vec<_> = bulk
            .flat_map(|(face, _)| &face.samples)
            .map(|sample| sample.point)
            .collect();
        if witnesses.is_empty() {
            return Ok(Vec::new());
        }
        let rest = Self {
            solid,
            walls,
            joints,
            trimmed,
            witnesses,
        };
        let is_free = |pieces: &Vec<Shape>| {
            let volume = pieces.iter().map(Shape::volume).sum::<Result<f64>>();
            volume.is_ok_and(|volume| (solid.volume - volume - held).abs() <= FREED * held)
        };
        rest.severed()
            .ok()
            .filter(is_free)
            .map_or_else(|| rest.less_slabs(), Ok)
    }

    /// Cuts through each wall where it meets the bulk. That is quick, but the cuts may not close.
    fn severed(&self) -> Result<Vec<Shape>> {
        let Self {
            solid,
            walls,
            joints,
            ..
        } = self;
        let knives = joints
            .of_wall
            .iter()
            .flat_map(|joint| severing(solid, walls, joint));
        let shapes: Vec<Shape> = [solid.shape.clone()].into_iter().chain(knives).collect();
        self.with_bulk(&Shape::divided(&shapes, solid.tolerance, solid.time_limit()?)?.1[0])
    }

    /// Takes away the mid-surfaces, thickened again. Those far from the bulk cannot matter to it.
    fn less_slabs(&self) -> Result<Vec<Shape>> {
        let mut slabs = Vec::new();
        for (wall, own) in self.walls.iter().zip(self.trimmed) {
            let (thickness, plane) = (SLAB * wall.thickness, wall.plane(self.solid));
            let near = wall.bounds.grown(2.0 * thickness);
            let is_near = self.witnesses.iter().any(|&point| near.contains(point));
            for face in own.faces.iter().chain(&own.stubs).filter(|_| is_near) {
                let slab = || match plane {
                    Some((_, normal)) => face
                        .moved(DAffine3::from_translation(-normal * thickness / 2.0))?
                        .pushed(normal * thickness),
                    None => face.offset(-thickness / 2.0)?.thickened(thickness),
                };
                // A tight bend has no room for one. What it leaves behind has no bulk face.
                slabs.extend(slab().ok());
            }
        }
        self.with_bulk(&self.solid.shape.without_all(
            &slabs,
            self.solid.tolerance,
            self.solid.time_limit()?,
        )?)
    }

    /// The others are walls, and crumbs from corners and fillets.
    fn with_bulk(&self, pieces: &Shape) -> Result<Vec<Shape>> {
        let (deflection, mut kept) = (self.solid.deflection, Vec::new());
        for piece in pieces.solids()? {
            let probe = MeshIndex::new(&piece.mesh(deflection)?.0);
            let is_on = |&point: &DVec3| {
                probe
                    .nearest(point)
                    .is_some_and(|hit| hit.distance <= 3.0 * deflection)
            };
            if self.witnesses.iter().any(is_on) {
                let piece = piece.without_slits()?;
                let valid = piece
                    .unified(0.0)
                    .or_else(|| piece.is_valid().then_some(piece));
                kept.push(valid.ok_or_else(|| {
                    Error("what is left between its walls is no valid solid".into())
                })?);
            }
        }
        Ok(kept)
    }
}
