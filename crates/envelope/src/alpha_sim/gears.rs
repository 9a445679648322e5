//! Finds gears by their sections, since a helical or bevel gear, or a pinion before a larger hub,
//! shows no teeth in any view.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::teeth::is_toothed;
use geometry::model::Mesh;
use geometry::{Circle, flat, loops_of};

/// Slices along each axis in which a gear is first looked for.
const COARSE: usize = 8;
/// Slices along an axis that has one.
const FINE: usize = 64;

/// The rings in which teeth turn, slice by slice along one axis.
pub struct Gears {
    axis: usize,
    range: [f64; 2],
    slices: Vec<Vec<Rim>>,
}

struct Rim {
    tips: Circle,
    root: f64,
}

impl Gears {
    pub fn of(body: &Mesh) -> Vec<Self> {
        let has_any = |gears: Self| gears.slices.iter().any(|rims| !rims.is_empty());
        (0..3)
            .into_par_iter()
            .filter(|&axis| has_any(Self::along(body, axis, COARSE)))
            .map(|axis| Self::along(body, axis, FINE))
            .collect()
    }

    fn along(body: &Mesh, axis: usize, count: usize) -> Self {
        let bounds = body.bounds();
        let range = [bounds.min[axis], bounds.max[axis]];
        let rims = |edges: Vec<[[u64; 2]; 2]>| {
            let point = |bits: [u64; 2]| DVec2::from(bits.map(f64::from_bits));
            let rings = loops_of(edges).into_iter();
            rings
                .filter_map(|ring| Rim::of(&Vec::from_iter(ring.into_iter().map(point))))
                .collect()
        };
        let slices = sections(body, axis, range, count).into_iter().map(rims);
        Self {
            axis,
            range,
            slices: slices.collect(),
        }
    }

    pub fn sweep(&self, point: DVec3) -> bool {
        let [from, to] = self.range;
        let slice = (point[self.axis] - from) / (to - from) * self.slices.len() as f64;
        let is_in = |rim: &Rim| {
            (rim.root..rim.tips.radius)
                .contains(&across(point, self.axis).distance(rim.tips.centre))
        };
        slice >= 0.0 && (self.slices.get(slice as usize)).is_some_and(|rims| rims.iter().any(is_in))
    }
}

impl Rim {
    fn of(ring: &[DVec2]) -> Option<Self> {
        (flat::area(ring) > 0.0 && is_toothed(ring)).then(|| {
            let tips = Circle::enclosing(ring);
            let radii = ring.iter().map(|corner| corner.distance(tips.centre));
            Self {
                tips,
                root: radii.fold(f64::INFINITY, f64::min),
            }
        })
    }
}

fn across(point: DVec3, axis: usize) -> DVec2 {
    DVec2::new(point[(axis + 1) % 3], point[(axis + 2) % 3])
}

/// The edges in the middle of each slice, with material to their left. Their ends are given as bits,
/// which are the same for both triangles at a side.
fn sections(
    body: &Mesh,
    axis: usize,
    [from, to]: [f64; 2],
    count: usize,
) -> Vec<Vec<[[u64; 2]; 2]>> {
    let mut sections = vec![Vec::new(); count];
    let level = |point: DVec3| (point[axis] - from) / (to - from) * count as f64 - 0.5;
    for &triangle in &body.triangles {
        let corners = body.corners(triangle);
        let levels = corners.map(level);
        let lowest = levels.into_iter().fold(f64::INFINITY, f64::min);
        for (slice, section) in sections.iter_mut().enumerate().skip(lowest.ceil() as usize) {
            let height = slice as f64;
            let crossing = |[low, high]: [usize; 2]| {
                (levels[low] <= height && height < levels[high]).then(|| {
                    let share = (height - levels[low]) / (levels[high] - levels[low]);
                    let point = across(corners[low].lerp(corners[high], share), axis);
                    point.to_array().map(f64::to_bits)
                })
            };
            let falling = [[1, 0], [2, 1], [0, 2]].into_iter().find_map(crossing);
            let rising = [[0, 1], [1, 2], [2, 0]].into_iter().find_map(crossing);
            let (Some(start), Some(end)) = (falling, rising) else {
                break;
            };
            section.push([start, end]);
        }
    }
    sections
}
