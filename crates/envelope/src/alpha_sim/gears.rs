//! Finds gears by their sections, since a helical gear, or a pinion before a larger hub,
//! shows no teeth in any view.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::cell::Knife;
use super::teeth::tip_circle;
use geometry::model::{Bounds, Mesh};
use geometry::{Circle, Plane, flat, loops_of};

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
        let bounds = body.bounds();
        let has_any = |gears: Self| gears.slices.iter().any(|rims| !rims.is_empty());
        (0..3)
            .into_par_iter()
            .filter(|&axis| has_any(Self::along(body, bounds, axis, COARSE)))
            .map(|axis| Self::along(body, bounds, axis, FINE))
            .collect()
    }

    fn along(body: &Mesh, bounds: Bounds, axis: usize, count: usize) -> Self {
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
                .contains(&flat::across(point, self.axis).distance(rim.tips.centre))
        };
        slice >= 0.0 && (self.slices.get(slice as usize)).is_some_and(|rims| rims.iter().any(is_in))
    }
}

impl Rim {
    fn of(ring: &[DVec2]) -> Option<Self> {
        (flat::area(ring) > 0.0).then_some(())?;
        let tips = tip_circle(ring)?;
        let radii = ring.iter().map(|corner| corner.distance(tips.centre));
        let root = radii.fold(f64::INFINITY, f64::min);
        Some(Self { tips, root })
    }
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
    // Seen along the axis, with z counting the slices.
    let seen = |point: DVec3| flat::across(point, axis).extend(level(point));
    for &triangle in &body.triangles {
        let corners = body.corners(triangle).map(seen);
        let lowest = Bounds::around(corners).min.z;
        for (slice, section) in sections.iter_mut().enumerate().skip(lowest.ceil() as usize) {
            let plane = Plane::through(DVec3::Z * slice as f64, DVec3::NEG_Z);
            let knife = Knife { plane, touch: 0.0 };
            let kept = corners.map(|corner| knife.keeps(corner));
            let crossing = |[low, high]: [usize; 2]| {
                (kept[high] && !kept[low]).then(|| {
                    let point = knife.crossing(corners[high], corners[low]);
                    [point.x, point.y].map(f64::to_bits)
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

#[cfg(test)]
mod tests {
    use glam::{DAffine3, dvec3};

    use super::*;
    use testing::{prism_mesh, star};

    #[test]
    fn a_pinion_before_a_larger_hub_sweeps_the_ring_of_its_teeth() {
        let mut body = prism_mesh(&star(12, 20.0, 15.0), 10.0);
        let hub = prism_mesh(&star(4, 40.0, 30.0), 10.0);
        body.append(&hub, DAffine3::from_translation(10.0 * DVec3::Z));
        let gears = Gears::of(&geometry::closed(&body, 0.1));
        let sweeps = |x: f64, z: f64| gears.iter().any(|gears| gears.sweep(dvec3(x, 0.0, z)));
        let found = [14.0, 16.0, 19.0, 21.0].map(|radius| sweeps(radius, 5.0));
        assert_eq!(found, [false, true, true, false]);
        assert!(!sweeps(17.0, 15.0));
    }
}
