//! Round holes, and the way to each through an envelope.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use geometry::model::{Mesh, Patch, Surface};
use geometry::tolerance::are_parallel;
use geometry::{MeshIndex, flat};
use glam::{DAffine3, DVec2, DVec3};
use serde::{Deserialize, Serialize};

use super::shaft::{Section, Shaft};
use super::surroundings::Around;

/// In millimetres: faces whose axes and radii differ by less belong to one hole.
const SAME: f64 = 1e-3;
/// A hole's wall goes round by at least this share. The end of a slot or a fillet does not.
const LEAST_TURN: f64 = 0.8;
/// The turn is counted in so many sectors.
const SECTORS: u32 = 64;

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Hole {
    /// Its z is the axis.
    frame: DAffine3,
    pub radius: f64,
    from: f64,
    to: f64,
}

impl Hole {
    /// A hole is a hollow cylinder, of one face or several.
    pub fn all_of(mesh: &Mesh) -> Vec<Self> {
        let mut found = Vec::<(Self, u64)>::new();
        let mut buckets = BTreeMap::<i64, Vec<usize>>::new();
        for patch in &mesh.patches {
            let Some(wall) = Self::of_wall(mesh, patch) else {
                continue;
            };
            let bucket = wall.bucket();
            let mut near = buckets
                .range(bucket - 1..=bucket + 1)
                .flat_map(|(_, holes)| holes);
            let joined = near.find(|&&at| found[at].0.is_joined_by(&wall)).copied();
            let at = joined.unwrap_or_else(|| {
                buckets.entry(bucket).or_default().push(found.len());
                found.push((wall, 0));
                found.len() - 1
            });
            let (hole, sectors) = &mut found[at];
            let [from, to] = hole.span_of(&wall);
            (hole.from, hole.to) = (hole.from.min(from), hole.to.max(to));
            *sectors |= hole.sectors(mesh, patch);
        }
        found.retain(|(_, sectors)| {
            f64::from(sectors.count_ones()) >= LEAST_TURN * f64::from(SECTORS)
        });
        found.into_iter().map(|(hole, _)| hole).collect()
    }

    fn of_wall(mesh: &Mesh, patch: &Patch) -> Option<Self> {
        let Surface::Cylinder {
            origin,
            axis,
            radius,
        } = patch.surface
        else {
            return None;
        };
        let triangles = mesh.triangles_of(patch).iter();
        let outwards = |&each: &[u32; 3]| {
            mesh.area_vector(each)
                .dot((mesh.corners(each)[0] - origin).reject_from(axis))
        };
        (triangles.clone().map(outwards).sum::<f64>() < 0.0).then_some(())?;
        let [from, to] = flat::range(
            triangles
                .flat_map(|&each| mesh.corners(each))
                .map(|corner| axis.dot(corner - origin)),
        );
        let (x, y) = axis.any_orthonormal_pair();
        Some(Self {
            frame: DAffine3::from_cols(x, y, axis, origin),
            radius,
            from,
            to,
        })
    }

    /// The same or next to each other for the faces of one hole, so that a perforated sheet takes no quadratic time.
    fn bucket(&self) -> i64 {
        /// About one for each millimetre, in a direction that no pattern of holes is square to.
        const ACROSS: DVec3 = DVec3::new(0.74, 0.57, 0.36);
        let foot = self
            .frame
            .translation
            .reject_from(self.frame.matrix3.z_axis);
        (foot.dot(ACROSS) as i32).into()
    }

    /// A bit for each sector that a face's triangles cover.
    fn sectors(&self, mesh: &Mesh, patch: &Patch) -> u64 {
        let (to_own, mut covered) = (self.frame.inverse(), 0);
        for &triangle in mesh.triangles_of(patch) {
            let spokes = mesh
                .corners(triangle)
                .map(|corner| to_own.transform_point3(corner).truncate());
            let turns = flat::range(spokes.iter().map(|&spoke| spokes[0].angle_to(spoke)));
            let [first, last] = turns.map(|turn| {
                ((spokes[0].to_angle() + turn) / TAU * f64::from(SECTORS)).round() as i64
            });
            covered = (first..last).fold(covered, |bits, sector| {
                bits | 1 << sector.rem_euclid(SECTORS.into())
            });
        }
        covered
    }

    fn span_of(&self, other: &Self) -> [f64; 2] {
        let to_own = self.frame.inverse();
        flat::range(
            [other.from, other.to]
                .into_iter()
                .map(|z| to_own.transform_point3(other.at(z)).z),
        )
    }

    fn is_joined_by(&self, other: &Self) -> bool {
        let axis = self.frame.matrix3.z_axis;
        (self.radius - other.radius).abs() < SAME
            && are_parallel(axis, other.frame.matrix3.z_axis)
            && (other.centre() - self.centre()).reject_from(axis).length() < SAME
            && matches!(self.span_of(other), [from, to] if from < self.to + SAME && to > self.from - SAME)
    }

    fn at(&self, z: f64) -> DVec3 {
        self.frame.transform_point3(DVec3::Z * z)
    }

    pub fn centre(&self) -> DVec3 {
        self.at(self.from.midpoint(self.to))
    }

    pub fn moved(self, motion: DAffine3) -> Self {
        Self {
            frame: motion * self.frame,
            ..self
        }
    }

    /// The hole itself, and no more.
    pub fn bore(&self) -> Shaft {
        let section = Section::Disc {
            centre: DVec2::ZERO,
            radius: self.radius,
        };
        Shaft {
            frame: self.frame,
            section,
            from: self.from,
            to: self.to,
        }
    }

    /// From its axis, between its ends.
    pub fn distance(&self, point: DVec3) -> f64 {
        point.distance(
            self.at(self
                .frame
                .inverse()
                .transform_point3(point)
                .z
                .clamp(self.from, self.to)),
        )
    }

    /// Whether a mesh has this very hole, over all its length.
    pub fn is_among(&self, others: &[Self]) -> bool {
        others.iter().any(|other| {
            let [from, to] = self.span_of(other);
            self.is_joined_by(other) && from < self.from + SAME && to > self.to - SAME
        })
    }

    /// The hole, drawn out through the envelope at each end from which the original leaves a way
    /// out of it. The error says why there is none. `slack` is the error of the meshes.
    pub fn shaft(
        &self,
        original: &Around,
        envelope: &MeshIndex,
        slack: f64,
    ) -> Result<Shaft, &'static str> {
        let shaft = |radius: f64, from: f64, to: f64| Shaft {
            from,
            to,
            ..Self { radius, ..*self }.bore()
        };
        // Clear of the hole's own wall.
        let core = (self.radius - 3.0 * slack).max(self.radius / 2.0);
        let (middle, length) = (self.from.midpoint(self.to), self.to - self.from);
        let end = |sense: f64| {
            let exit = self
                .bore()
                .exit(envelope, middle, sense)
                .unwrap_or(0.0)
                .max(length / 2.0);
            let wanted = exit + self.radius / 4.0;
            let free = match sense > 0.0 {
                true => shaft(core, middle, middle + wanted).free_upwards(original),
                false => shaft(core, middle - wanted, middle).free_downwards(original),
            };
            let is_open = free > exit + SAME;
            (
                middle
                    + sense
                        * if is_open {
                            free
                        } else {
                            free.min(length / 2.0)
                        },
                is_open,
                free,
            )
        };
        match (end(-1.0), end(1.0)) {
            ((from, is_open, _), (to, is_open_too, _)) if is_open || is_open_too => {
                Ok(shaft(self.radius, from, to))
            }
            ((.., down), (.., up)) if down + up < length / 2.0 => {
                Err("another part of the same envelope fills it")
            }
            _ => Err("no straight way leads to it from outside the envelope"),
        }
    }
}
