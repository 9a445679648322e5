//! Where a plane cuts a solid's mesh, near one place.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use glam::{DMat3, DVec3};

use crate::midsurface::sampled::{Sample, SampledSolid};
use geometry::Sets;

/// Seeds are tried on so many of the largest faces, at so many samples of each.
const SEEDS: (usize, usize) = (3, 3);
const DIRECTIONS: usize = 8;
/// The sines beyond which a face is not taken to run along the solid, from the first guess to the last.
const ALONG: [f64; 3] = [0.6, 0.2, 0.05];
/// A seed's faces run along the solid over this share of its perimeter.
const SQUARE: f64 = 0.9;

pub struct Slice {
    pub centre: DVec3,
    /// The direction that its faces run in.
    pub tangent: DVec3,
    pub area: f64,
    /// From the centre to its farthest point.
    pub reach: f64,
    pub cuts: Vec<Cut>,
}

/// The material lies to its left.
#[derive(Clone, Copy)]
pub struct Cut {
    pub ends: [DVec3; 2],
    pub face: usize,
    normal: DVec3,
}

impl Cut {
    pub fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }
}

impl Slice {
    /// The most typical of some sections that are square to the solid and have the least outline.
    pub fn seed(solid: &SampledSolid) -> Option<Self> {
        let mut faces: Vec<_> = solid.faces.iter().collect();
        faces.sort_by(|a, b| b.area.total_cmp(&a.area));
        let samples = faces.iter().take(SEEDS.0).flat_map(|face| {
            let step = (face.samples.len() / SEEDS.1).max(1);
            face.samples.iter().skip(step / 2).step_by(step)
        });
        let mut found: Vec<Self> = samples
            .filter_map(|sample| Self::square_at(solid, sample))
            .collect();
        found.sort_by(|a, b| a.area.total_cmp(&b.area));
        (!found.is_empty()).then(|| found.swap_remove(found.len() / 2))
    }

    /// Of the material within `reach` of a point.
    pub fn at(solid: &SampledSolid, point: DVec3, normal: DVec3, reach: f64) -> Option<Self> {
        let mut cuts = cuts(solid, point, normal);
        cuts.retain(|cut| cut.ends.iter().all(|end| end.distance(point) <= reach));
        Self::of(cuts, point, normal)
    }

    pub fn perimeter(&self) -> f64 {
        self.cuts.iter().map(Cut::length).sum()
    }

    fn square_at(solid: &SampledSolid, sample: &Sample) -> Option<Self> {
        let (x, y) = sample.normal.any_orthonormal_pair();
        let way = |step: usize| {
            let (sin, cos) = (PI * step as f64 / DIRECTIONS as f64).sin_cos();
            x * cos + y * sin
        };
        let tried =
            (0..DIRECTIONS).filter_map(|step| Self::outline_at(solid, sample.point, way(step)));
        let mut best = tried.min_by(|a, b| a.reach.total_cmp(&b.reach))?;
        for _ in 0..3 {
            best = Self::outline_at(solid, sample.point, best.tangent)?;
        }
        let whole = Self::at(
            solid,
            best.centre,
            best.tangent,
            best.reach + 2.0 * solid.deflection,
        )?;
        let is_along = |cut: &&Cut| cut.normal.dot(whole.tangent).abs() < ALONG[1];
        (whole
            .cuts
            .iter()
            .filter(is_along)
            .map(Cut::length)
            .sum::<f64>()
            >= SQUARE * whole.perimeter())
        .then_some(whole)
    }

    /// The one loop that passes through a point of the surface.
    fn outline_at(solid: &SampledSolid, point: DVec3, normal: DVec3) -> Option<Self> {
        let all = cuts(solid, point, normal);
        let (mut loops, mut known) = (Sets::new(all.len()), BTreeMap::new());
        for (index, end) in (0..)
            .zip(&all)
            .flat_map(|(index, cut)| cut.ends.map(|end| (index, end)))
        {
            let node = (end / solid.tolerance).round().as_i64vec3().to_array();
            loops.join(index, *known.entry(node).or_insert(index));
        }
        let apart = |index: &usize| {
            let [a, b] = all[*index].ends;
            let share = ((point - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE))
                .clamp(0.0, 1.0);
            a.lerp(b, share).distance(point)
        };
        let own = loops.find((0..all.len()).min_by(|a, b| apart(a).total_cmp(&apart(b)))?);
        let cuts = (0..all.len())
            .filter(|&index| loops.find(index) == own)
            .map(|index| all[index]);
        Self::of(cuts.collect(), point, normal)
    }

    fn of(cuts: Vec<Cut>, near: DVec3, normal: DVec3) -> Option<Self> {
        let (mut area, mut moment) = (0.0, DVec3::ZERO);
        for [a, b] in cuts.iter().map(|cut| cut.ends.map(|end| end - near)) {
            let own = a.cross(b).dot(normal) / 2.0;
            (area, moment) = (area + own, moment + (a + b) * own / 3.0);
        }
        (area > 0.0).then_some(())?;
        let centre = near + moment / area;
        let reach = cuts
            .iter()
            .map(|cut| cut.ends[0].distance(centre))
            .fold(0.0, f64::max);
        let tangent = ALONG
            .iter()
            .fold(normal, |guess, &most| least_faced(&cuts, guess, most));
        Some(Self {
            centre,
            tangent,
            area,
            reach,
            cuts,
        })
    }
}

/// The direction that the faces' normals have least of, by inverse iteration from a guess.
fn least_faced(cuts: &[Cut], guess: DVec3, most: f64) -> DVec3 {
    /// Keeps the matrix invertible, and the guess where the normals leave a choice.
    const SOFTENING: f64 = 1e-6;
    let along = cuts.iter().filter(|cut| cut.normal.dot(guess).abs() < most);
    let outer = |cut: &Cut| {
        let normal = cut.normal;
        DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z) * cut.length()
    };
    let softening = SOFTENING * along.clone().map(Cut::length).sum::<f64>();
    let inverse = (along.map(outer).sum::<DMat3>() + DMat3::IDENTITY * softening).inverse();
    (0..3).fold(guess, |way, _| {
        (inverse * way).try_normalize().unwrap_or(way)
    })
}

fn cuts(solid: &SampledSolid, point: DVec3, normal: DVec3) -> Vec<Cut> {
    let (mesh, mut cuts) = (&solid.mesh, Vec::new());
    let heights: Vec<f64> = mesh
        .points
        .iter()
        .map(|corner| normal.dot(corner - point))
        .collect();
    for (face, patch) in mesh.patches.iter().enumerate() {
        for &[a, b, c] in mesh.triangles_of(patch) {
            let mut ends = [None; 2];
            for [from, to] in
                [[a, b], [b, c], [c, a]].map(|edge| edge.map(|corner| corner as usize))
            {
                let rises = heights[to] > 0.0;
                if rises != (heights[from] > 0.0) {
                    let share = heights[from] / (heights[from] - heights[to]);
                    ends[usize::from(rises)] = Some(mesh.points[from].lerp(mesh.points[to], share));
                }
            }
            if let [Some(start), Some(end)] = ends {
                let rough = Sample {
                    point: start.midpoint(end),
                    normal: mesh.area_vector([a, b, c]).normalize_or_zero(),
                };
                cuts.push(Cut {
                    ends: [start, end],
                    face,
                    normal: solid.faces[face].foot(rough).normal,
                });
            }
        }
    }
    cuts
}
