//! The distance from a segment to the true face behind one triangle.
//!
//! On a cylinder or a sphere the triangle is split and bent onto the surface until it is exact.
//! Other curved faces are known only as their mesh, so its error is taken off the distance.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::segment::{Approach, Segment};
use geometry::model::{Bounds, Skin, Surface};

/// A bent triangle is split until it lies this close to its surface, in millimetres.
const EXACT: f64 = 4e-4;
const MOST_SPLITS: u32 = 7;
/// A triangle's middle lies at most this much further from a sphere than the middles of its sides.
const MIDDLE: f64 = 4.0 / 3.0;
/// What is taken off for other curved faces, in deflections: of any part, and of a result's. The
/// second exceeds the first by the two meshes' errors, so a result never seems the further away.
const SLACK: (f64, f64) = (1.0, 3.0);

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    /// To the true faces where they are known, and otherwise never too far.
    Safe,
    /// To the triangles as they are.
    Mesh,
}

pub struct Facet {
    pub corners: [DVec3; 3],
    pub bounds_a_solid: bool,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    /// A side that it shares with a round face is only a chord, and is left to that face.
    Flat {
        chords: [bool; 3],
    },
    /// On a cylinder or a sphere.
    Round(Surface),
    Free {
        slack: f64,
    },
}

impl Facet {
    pub fn all_of(skin: &Skin, measure: Measure) -> Vec<Self> {
        let mesh = &skin.mesh;
        let is_round = |surface| {
            measure == Measure::Safe
                && matches!(surface, Surface::Cylinder { .. } | Surface::Sphere { .. })
        };
        let sides = |[a, b, c]: [u32; 3]| [[a, b], [b, c], [c, a]];
        let round_sides: FxHashSet<[u32; 2]> = (mesh.patches.iter())
            .filter(|patch| is_round(patch.surface))
            .flat_map(|patch| mesh.triangles_of(patch).iter().copied().flat_map(sides))
            .collect();
        let slack = skin.deflection * skin.outer.as_ref().map_or(SLACK.0, |_| SLACK.1);
        let mut facets = Vec::with_capacity(mesh.triangles.len());
        for patch in &mesh.patches {
            let is_flat = measure == Measure::Mesh || patch.surface.is_plane();
            facets.extend(mesh.triangles_of(patch).iter().map(|&triangle| Self {
                corners: mesh.corners(triangle),
                bounds_a_solid: patch.solid.is_some(),
                form: match patch.surface {
                    surface if is_round(surface) => Form::Round(surface),
                    _ if is_flat => Form::Flat {
                        chords: sides(triangle).map(|[a, b]| round_sides.contains(&[b, a])),
                    },
                    _ => Form::Free { slack },
                },
            }));
        }
        facets
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.corners).grown(match self.form {
            Form::Flat { .. } => 0.0,
            Form::Round(surface) => bend(&surface, self.corners).1,
            Form::Free { slack } => slack,
        })
    }

    /// An approach of `limit` or more may be missed.
    pub fn approach(&self, segment: Segment, limit: f64) -> Option<Approach> {
        match self.form {
            Form::Flat { chords } => segment.to_triangle(self.corners, chords),
            Form::Round(surface) => {
                approach_bent(&surface, self.corners, segment, limit, MOST_SPLITS)
            }
            Form::Free { slack } => {
                let found = segment.to_triangle(self.corners, [false; 3])?;
                let distance = (found.distance - slack).max(0.0);
                Some(Approach { distance, ..found })
            }
        }
    }
}

/// The middles of a triangle's sides, moved onto the surface, and how far it may lie from that.
fn bend(surface: &Surface, [a, b, c]: [DVec3; 3]) -> ([DVec3; 3], f64) {
    let mut furthest: f64 = 0.0;
    let middles = [a.midpoint(b), b.midpoint(c), c.midpoint(a)].map(|middle| {
        surface.project(middle).map_or(middle, |foot| {
            furthest = furthest.max(foot.height.abs());
            foot.point
        })
    });
    (middles, MIDDLE * furthest)
}

fn approach_bent(
    surface: &Surface,
    corners: [DVec3; 3],
    segment: Segment,
    mut limit: f64,
    splits_left: u32,
) -> Option<Approach> {
    let flat = segment.to_triangle(corners, [false; 3])?;
    let ([ab, bc, ca], error) = bend(surface, corners);
    if error <= EXACT || splits_left == 0 {
        return Some(flat);
    }
    if flat.distance - error >= limit {
        return None;
    }
    let ([a, b, c], mut best) = (corners, None);
    for quarter in [[ab, bc, ca], [a, ab, ca], [b, bc, ab], [c, ca, bc]] {
        let found = approach_bent(surface, quarter, segment, limit, splits_left - 1);
        if let Some(found) = found.filter(|found| found.distance < limit) {
            (limit, best) = (found.distance, Some(found));
        }
    }
    best
}
