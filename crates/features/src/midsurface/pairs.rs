//! Faces that lie back to back: a ray into the material from one leaves it through the other.

use std::collections::BTreeMap;

use glam::DVec3;

use super::sampled::SampledSolid;
use geometry::model::Surface;

/// The cosine of the largest angle between two sides of a wall at one place.
const OPPOSED: f64 = 0.97;
/// The same for two planes: a rib may taper by 6°.
const TAPER: f64 = 0.9945;
/// How much the thickness may vary, as a share of its mean, between planes and between other faces.
const SPREAD: (f64, f64) = (0.6, 0.15);
/// Curved sides cover this share of the smaller one. Less is a hole that happens to pass near a face.
const COVERED: f64 = 0.3;
/// A ball of this share of the thickness in radius fits where the wall's own sides are the nearest faces.
const BALL: f64 = 0.42;

pub struct Pair {
    pub faces: [usize; 2],
    /// The mean.
    pub thickness: f64,
    /// On each of the two faces, how much lies opposite the other.
    pub areas: [f64; 2],
    /// The share of that where no other face is nearer than the two.
    pub medial: f64,
    /// Halfway between them.
    pub middles: Vec<DVec3>,
}

struct Crossing {
    /// Which of the two faces it starts on.
    side: usize,
    thickness: f64,
    middle: DVec3,
    is_medial: bool,
}

pub fn find(solid: &SampledSolid) -> Vec<Pair> {
    let mut crossings: BTreeMap<[usize; 2], Vec<Crossing>> = BTreeMap::new();
    for (face, own) in solid.faces.iter().enumerate() {
        for sample in &own.samples {
            let start = sample.point - sample.normal * 2.0 * solid.deflection;
            let Some(hit) = solid
                .exit(start, -sample.normal)
                .filter(|hit| hit.patch != face)
            else {
                continue;
            };
            let far = solid.sample(&hit);
            if far.normal.dot(sample.normal) < -OPPOSED {
                let opposite = own.surface.project(far.point);
                let thickness = opposite
                    .map_or(sample.point, |foot| foot.point)
                    .distance(far.point);
                let middle = sample.point - sample.normal * thickness / 2.0;
                crossings
                    .entry([face.min(hit.patch), face.max(hit.patch)])
                    .or_default()
                    .push(Crossing {
                        side: usize::from(face > hit.patch),
                        thickness,
                        middle,
                        is_medial: solid.depth(middle) >= BALL * thickness,
                    });
            }
        }
    }
    crossings
        .into_iter()
        .filter_map(|(faces, all)| pair(solid, faces, all))
        .collect()
}

fn pair(solid: &SampledSolid, faces: [usize; 2], mut crossings: Vec<Crossing>) -> Option<Pair> {
    let sides = faces.map(|face| &solid.faces[face]);
    let shares = [0, 1].map(|side| {
        crossings.iter().filter(|each| each.side == side).count() as f64
            / sides[side].samples.len().max(1) as f64
    });
    crossings.sort_by(|a, b| a.thickness.total_cmp(&b.thickness));
    let count = crossings.len();
    let thickness = crossings.iter().map(|each| each.thickness).sum::<f64>() / count as f64;
    let spread =
        (crossings[count * 19 / 20].thickness - crossings[count / 20].thickness) / thickness;
    let is_offset = spread <= SPREAD.1 && shares[0].max(shares[1]) >= COVERED;
    let is_wall = match sides.map(|side| (side.surface, side.round())) {
        [
            (Surface::Plane { normal: a, .. }, _),
            (Surface::Plane { normal: b, .. }, _),
        ] => a.dot(b) < -TAPER && spread <= SPREAD.0,
        [(_, Some(a)), (_, Some(b))] => {
            // Part of a bend whose thickness changes would pass for an offset.
            is_offset
                && a.sense != b.sense
                && (spread <= SPREAD.1 / 5.0 || shares[0].max(shares[1]) >= 1.0 - COVERED / 2.0)
        }
        [(Surface::Free, _), _] | [_, (Surface::Free, _)] => is_offset,
        _ => false,
    };
    is_wall.then(|| Pair {
        faces,
        thickness,
        areas: [0, 1].map(|side| shares[side] * sides[side].area),
        medial: crossings.iter().filter(|each| each.is_medial).count() as f64 / count as f64,
        middles: crossings.iter().map(|each| each.middle).collect(),
    })
}
