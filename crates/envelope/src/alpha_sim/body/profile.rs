//! The profile of a cell about an axis: its outermost and innermost material at each height.
//!
//! The distance from an axis is convex along a straight edge, so the line between two corners'
//! distances never lies inside the material. The heights are cut into slices, each with one line
//! for the outside and one for the bore.

use glam::{DAffine3, DVec2, DVec3};

use super::CellData;
use super::dome::{Dome, domes};
use crate::alpha_sim::axes::{are_parallel, axis_of};
use crate::alpha_sim::cell::Cap;
use crate::alpha_sim::own_faces::{project, view_frame};
use crate::alpha_sim::silhouette::Silhouette;
use geometry::flat;
use geometry::model::Surface;

/// Slices along the axis, besides those at the part's own steps.
const SLICES: f64 = 48.0;
/// A bore has a round wall within this many times its radius.
const LINED: f64 = 1.7;

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// The axis's nearest point to the origin.
    pub origin: DVec3,
    pub direction: DVec3,
}

impl Axis {
    pub fn new(on_axis: DVec3, direction: DVec3) -> Self {
        let direction = axis_of(direction).map_or(direction, |axis| DVec3::AXES[axis]);
        Self {
            origin: on_axis.reject_from_normalized(direction),
            direction,
        }
    }

    pub fn is_same(&self, other: &Self, tolerance: f64) -> bool {
        are_parallel(self.direction, other.direction)
            && self.origin.distance(other.origin) < tolerance
    }

    pub fn distance_squared(&self, point: DVec3) -> f64 {
        self.direction.cross(point - self.origin).length_squared()
    }

    /// The height along the axis, and the distance from it.
    pub fn in_profile(&self, point: DVec3) -> DVec2 {
        DVec2::new(
            self.direction.dot(point),
            self.distance_squared(point).sqrt(),
        )
    }

    /// How far the circle that a point of the profile sweeps goes along a direction.
    pub fn reach(&self, point: DVec2, direction: DVec3) -> f64 {
        direction.dot(self.origin + self.direction * point.x)
            + point.y * direction.cross(self.direction).length()
    }
}

/// The least line in each slice that lies above some edges.
struct Roof<'a> {
    heights: &'a [f64],
    touch: f64,
    /// For each slice, the highest edge at its two ends.
    ends: Vec<[f64; 2]>,
    /// The corners within slices.
    corners: Vec<(usize, DVec2)>,
}

impl<'a> Roof<'a> {
    fn new(heights: &'a [f64], touch: f64) -> Self {
        Self {
            heights,
            touch,
            ends: vec![[f64::NEG_INFINITY; 2]; heights.len() - 1],
            corners: Vec::new(),
        }
    }

    /// An edge that lies in the plane between two slices belongs to neither: the walls beside it tell.
    fn add(&mut self, a: DVec2, b: DVec2) {
        let (a, b) = if a.x <= b.x { (a, b) } else { (b, a) };
        let first = self.heights[1..].partition_point(|&top| top <= a.x + self.touch);
        for slice in
            (first..self.ends.len()).take_while(|&slice| self.heights[slice] < b.x - self.touch)
        {
            for (end, corner) in [(0, a), (1, b)] {
                let height = self.heights[slice + end];
                if (a.x - self.touch..=b.x + self.touch).contains(&height) {
                    let share = if b.x > a.x {
                        ((height - a.x) / (b.x - a.x)).clamp(0.0, 1.0)
                    } else {
                        0.0
                    };
                    self.ends[slice][end] = self.ends[slice][end].max(a.y + (b.y - a.y) * share);
                } else {
                    self.corners.push((slice, corner));
                }
            }
        }
    }

    /// Infinite where a slice holds nothing.
    fn lines(self) -> Vec<[f64; 2]> {
        let mut tops: Vec<f64> = self.ends.iter().map(|ends| ends[0].max(ends[1])).collect();
        let mut lifts = vec![0.0; self.ends.len()];
        for (slice, corner) in self.corners {
            let ([low, high], [from, to]) = (
                self.ends[slice],
                [self.heights[slice], self.heights[slice + 1]],
            );
            tops[slice] = tops[slice].max(corner.y);
            lifts[slice] = f64::max(
                lifts[slice],
                corner.y - (low + (high - low) * (corner.x - from) / (to - from)),
            );
        }
        let line =
            |(([low, high], lift), top): (([f64; 2], f64), f64)| match low.min(high).is_finite()
                && low.midpoint(high) + lift < top
            {
                true => [low + lift, high + lift],
                false => [top; 2],
            };
        self.ends
            .into_iter()
            .zip(lifts)
            .zip(tops)
            .map(line)
            .collect()
    }
}

pub fn profile(data: &CellData, axis: &Axis) -> Silhouette {
    let (touch, frame) = (data.scales.touch(), view_frame(axis.direction));
    let is_coaxial = |surface: &Surface| match *surface {
        Surface::Sphere { centre, .. } => axis.distance_squared(centre) < touch * touch,
        _ => surface
            .axis()
            .is_some_and(|(on, along)| axis.is_same(&Axis::new(on, along), touch)),
    };
    let domes = domes(data, axis);
    let heights = slice_heights(data, axis, &domes, &is_coaxial);
    // The bore is a roof too, upside down.
    let (mut outside, mut bore) = (Roof::new(&heights, touch), Roof::new(&heights, touch));
    // Round and free-form walls alone, since the flat sides of a slot make no bore.
    let mut lining = Roof::new(&heights, touch);
    let flipped = |point: DVec2| DVec2::new(point.x, -point.y);
    // Just off the axis, where no edge of a fan of triangles runs.
    let probe = project(&frame, axis.origin) + DVec2::new(0.31, 0.17) * touch;
    let mut blocked = [f64::INFINITY, f64::NEG_INFINITY];
    let mut block = |low: f64, high: f64| blocked = [blocked[0].min(low), blocked[1].max(high)];

    for dome in &domes {
        for chord in dome.outline(&heights).windows(2) {
            outside.add(chord[0], chord[1]);
        }
    }
    let mut cover = |a: DVec2, b: DVec2| {
        if !domes
            .iter()
            .any(|dome| dome.holds(a, touch) && dome.holds(b, touch))
        {
            outside.add(a, b);
        }
    };
    for (corners, patch) in data.cell.triangles() {
        let (points, seen) = (
            corners.map(|corner| axis.in_profile(corner)),
            corners.map(|corner| project(&frame, corner)),
        );
        let (low, high) = flat::extent(points);
        flat::edges(&points).for_each(|(a, b)| cover(a, b));
        if flat::encloses(&seen, probe) {
            block(low.x, high.x);
        }
        if is_coaxial(&data.cell.surface(patch)) {
            for (a, b) in flat::edges(&points) {
                bore.add(flipped(a), flipped(b));
                lining.add(flipped(a), flipped(b));
            }
        } else {
            let nearest = flat::edges(&seen)
                .map(|(a, b)| flat::nearest_on_segment(a, b, probe).distance(probe))
                .fold(f64::INFINITY, f64::min);
            let wall = [low.x, high.x].map(|height| DVec2::new(height, -nearest));
            bore.add(wall[0], wall[1]);
            if data.cell.surface(patch) == Surface::Free {
                lining.add(wall[0], wall[1]);
            }
        }
    }
    let [start, end] = [heights[0], heights[heights.len() - 1]];
    for cap in &data.cell.caps {
        cap.edges
            .iter()
            .for_each(|&[a, b]| cover(axis.in_profile(a), axis.in_profile(b)));
        if !are_parallel(cap.plane.normal, axis.direction) {
            let inside = [start, end].map(|height| {
                cap.plane
                    .height(axis.origin + axis.direction * height)
                    .min(0.0)
            });
            bore.add(DVec2::new(start, inside[0]), DVec2::new(end, inside[1]));
        } else if winds(cap, &frame, probe) {
            let height = cap.plane.offset * cap.plane.normal.dot(axis.direction);
            block(height, height);
        }
    }

    let mut bores: Vec<[f64; 2]> = bore
        .lines()
        .into_iter()
        .map(|line| line.map(|radius| -radius))
        .collect();
    // A bore counts as far as the α-ball gets into it from either end.
    let linings = lining.lines();
    let is_wide = |slice: &usize| {
        let radius = bores[*slice][0].min(bores[*slice][1]);
        radius >= data.scales.alpha && -linings[*slice][0].max(linings[*slice][1]) <= LINED * radius
    };
    let from_start = (0..bores.len())
        .take_while(|slice| is_wide(slice) && heights[slice + 1] <= blocked[0] + touch)
        .count();
    let from_end = (0..bores.len())
        .rev()
        .take_while(|slice| is_wide(slice) && heights[*slice] >= blocked[1] - touch)
        .count();
    let solid = from_start..(bores.len() - from_end).max(from_start);
    bores[solid].fill([0.0; 2]);

    let slices = outside
        .lines()
        .into_iter()
        .zip(bores)
        .zip(heights.windows(2))
        .filter(|((outer, inner), _)| outer[0].is_finite() && inner[0].is_finite());
    let trapezium = |((outer, inner), ends): (([f64; 2], [f64; 2]), &[f64])| {
        let inner = [0, 1].map(|end| inner[end].min(outer[end]));
        [(0, inner), (1, inner), (1, outer), (0, outer)]
            .map(|(end, radii)| DVec2::new(ends[end], radii[end]))
            .to_vec()
    };
    Silhouette::within(slices.map(trapezium), data.scales)
}

/// Whether the cut face covers a point.
fn winds(cap: &Cap, frame: &DAffine3, point: DVec2) -> bool {
    let seen = |&[a, b]: &[DVec3; 2]| (project(frame, a), project(frame, b));
    flat::winding(cap.edges.iter().map(seen), point) != 0
}

/// In rising order: the part's own steps, and enough between them.
fn slice_heights(
    data: &CellData,
    axis: &Axis,
    domes: &[Dome],
    is_coaxial: &dyn Fn(&Surface) -> bool,
) -> Vec<f64> {
    let [start, end] = data.cell.range(axis.direction);
    let mut steps = Vec::new();
    for face in &data.own.faces {
        match (face.surface, face.surface.axis()) {
            (Surface::Plane { origin, normal }, _) if are_parallel(normal, axis.direction) => {
                steps.push(axis.direction.dot(origin))
            }
            (surface, Some((on, along))) if is_coaxial(&surface) => {
                steps.extend(face.ends.map(|at| axis.direction.dot(on + along * at)))
            }
            _ => {}
        }
    }
    let apart = 3.0 * data.scales.touch();
    // A latitude must not take the place of a true step.
    let latitudes: Vec<f64> = (domes.iter())
        .flat_map(|dome| dome.latitudes(data.scales.deflection))
        .filter(|latitude| steps.iter().all(|step| (step - latitude).abs() >= apart))
        .collect();
    steps.extend(latitudes);
    steps.retain(|step| (start + apart..end - apart).contains(step));
    steps.extend([start, end]);
    steps.sort_by(f64::total_cmp);
    steps.dedup_by(|next, kept| *next - *kept < apart && *next < end);
    let thickest = ((end - start) / SLICES)
        .min(data.scales.spacing)
        .max(4.0 * apart);
    let divided = steps.windows(2).flat_map(|span| {
        let count = ((span[1] - span[0]) / thickest).ceil().max(1.0);
        (0..count as usize).map(move |slice| span[0] + (span[1] - span[0]) * slice as f64 / count)
    });
    divided.chain([end]).collect()
}
