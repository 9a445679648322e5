//! A cell's sections at even heights, and the outlines that a loft may follow: around the convex
//! hull, along both sides of a curved sheet, or within a bore.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::CellData;
use super::skin::{AROUND, Row};
use crate::alpha_sim::own_faces::project;
use geometry::{flat, hull_2d};

pub const SLICES: usize = 32;
/// The ends are taken this share of a slice in, where a pointed one has a section to speak of.
const INSET: f64 = 0.05;
/// Corners of a band or of a bore, for each pole.
const PER_POLE: usize = 3;

/// Where one height cuts the cell's faces.
pub struct Section {
    pub edges: Vec<[DVec2; 2]>,
    hull: Vec<DVec2>,
}

/// A counter-clockwise ring, with the points on it that the skin's poles start from.
pub struct Outline {
    pub ring: Vec<DVec2>,
    pub guides: Row,
}

/// Both ends included; none if the material has a gap.
pub fn sections(data: &CellData, frame: &DAffine3, [start, end]: [f64; 2]) -> Option<Vec<Section>> {
    let level =
        |point: DVec3| (frame.matrix3.z_axis.dot(point) - start) / (end - start) * SLICES as f64;
    let height = |slice: usize| (slice as f64).clamp(INSET, SLICES as f64 - INSET);
    let crossing = |slice: usize, (a, b): (DVec3, DVec3)| {
        let (from, to) = (level(a) - height(slice), level(b) - height(slice));
        ((from < 0.0) != (to < 0.0)).then(|| project(frame, a.lerp(b, from / (from - to))))
    };
    let mut edges = vec![Vec::new(); SLICES + 1];
    for (corners, _) in data.cell.triangles() {
        let [low, high] = flat::range(corners.into_iter().map(level));
        for (slice, edges) in edges
            .iter_mut()
            .enumerate()
            .take(high.ceil() as usize + 1)
            .skip(low as usize)
        {
            let mut ends = flat::edges(&corners).filter_map(|edge| crossing(slice, edge));
            edges.extend(ends.next().zip(ends.next()).map(<[DVec2; 2]>::from));
        }
    }
    for cap in &data.cell.caps {
        let along = project(frame, cap.plane.normal).perp();
        for (slice, edges) in edges.iter_mut().enumerate() {
            let mut ends = Vec::from_iter(
                cap.edges
                    .iter()
                    .filter_map(|&[a, b]| crossing(slice, (a, b))),
            );
            ends.sort_by(|a, b| along.dot(*a).total_cmp(&along.dot(*b)));
            edges.extend(ends.as_chunks().0);
        }
    }
    let section = |edges: Vec<[DVec2; 2]>| {
        let hull = hull_2d(edges.concat());
        (hull.len() >= 3).then_some(Section { edges, hull })
    };
    edges.into_iter().map(section).collect()
}

impl Section {
    pub fn convex(&self) -> Outline {
        Outline {
            guides: on_rays(&self.hull),
            ring: self.hull.clone(),
        }
    }

    /// From tip to tip along its highest material, and back along its lowest. The tips are the
    /// ends of its chord, which runs about along `wide`.
    pub fn band(&self, wide: DVec2, thickness: f64) -> Option<Outline> {
        let along = chord(&self.hull, wide);
        let turned = self
            .edges
            .iter()
            .map(|edge| edge.map(|end| DVec2::new(along.dot(end), along.perp_dot(end))));
        let turned = Vec::from_iter(turned);
        let [low, high] = flat::range(turned.iter().flatten().map(|end| end.x));
        let corner = |step: usize| {
            let spoke = DVec2::from_angle(TAU * step as f64 / (PER_POLE * AROUND) as f64);
            let x = low.midpoint(high) + spoke.x * (high - low) / 2.0 * (1.0 - 1e-6);
            let crossed = turned.iter().filter(|[a, b]| (a.x < x) != (b.x < x));
            let [bottom, top] =
                flat::range(crossed.map(|[a, b]| a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x)));
            let y = match spoke.y {
                up if up > 1e-9 => top + thickness,
                down if down < -1e-9 => bottom - thickness,
                _ => bottom.midpoint(top),
            };
            y.is_finite()
                .then(|| along.rotate(DVec2::new(x + spoke.x * thickness, y)))
        };
        let ring: Vec<DVec2> = (0..PER_POLE * AROUND).map(corner).collect::<Option<_>>()?;
        Some(Outline {
            guides: std::array::from_fn(|pole| ring[PER_POLE * pole]),
            ring,
        })
    }

    /// What can be seen from its middle, if that is walled all round and at least `radius` wide.
    pub fn bore(&self, radius: f64) -> Option<Outline> {
        let centre = self.centre();
        let wall = |step: usize| {
            let ray = DVec2::from_angle(TAU * step as f64 / (PER_POLE * AROUND) as f64);
            let meetings = self
                .edges
                .iter()
                .map(|&[a, b]| flat::lines_meet(centre, ray, a, b - a));
            let ahead =
                meetings.filter(|[reach, share]| *reach > 0.0 && (0.0..=1.0).contains(share));
            let reach = ahead.map(|[reach, _]| reach).reduce(f64::min)?;
            (reach >= radius).then_some(centre + ray * reach)
        };
        let ring: Vec<DVec2> = (0..PER_POLE * AROUND).map(wall).collect::<Option<_>>()?;
        Some(Outline {
            guides: std::array::from_fn(|pole| ring[PER_POLE * pole]),
            ring,
        })
    }

    pub fn centre(&self) -> DVec2 {
        centre(&self.hull)
    }

    /// The nearer of x and y to its longest direction.
    pub fn wide(&self) -> DVec2 {
        wide(&self.hull)
    }
}

/// Of the rim.
fn centre(ring: &[DVec2]) -> DVec2 {
    let on_rim = flat::edges(ring).map(|(a, b)| a.midpoint(b).extend(1.0) * a.distance(b));
    let moment: DVec3 = on_rim.sum();
    moment.truncate() / moment.z
}

fn wide(ring: &[DVec2]) -> DVec2 {
    let (low, high) = flat::extent(ring.iter().copied());
    DVec2::AXES[(high - low).max_position()]
}

/// From the rearmost corner to the foremost.
fn chord(ring: &[DVec2], forwards: DVec2) -> DVec2 {
    let farthest = |way: DVec2| {
        ring.iter()
            .copied()
            .max_by(|a, b| way.dot(*a).total_cmp(&way.dot(*b)))
    };
    let tips = farthest(forwards).zip(farthest(-forwards));
    tips.map_or(forwards, |(front, rear)| {
        (front - rear).normalize_or(forwards)
    })
}

/// Points on even rays of a convex section as squeezed into a square, so that the same pole follows
/// the same feature along a taper, and a thin wing has them at its edges.
fn on_rays(section: &[DVec2]) -> Row {
    let ((low, high), centre, wide) = (
        flat::extent(section.iter().copied()),
        centre(section),
        wide(section),
    );
    // A long section lies along its own chord, which need not be an axis.
    let is_slender = flat::area(section) < 0.25 * (high - low).max_element().powi(2);
    let along = if is_slender {
        chord(section, wide)
    } else {
        wide
    };
    let x = if wide == DVec2::X {
        along
    } else {
        -along.perp()
    };
    let (least, most) = flat::extent_along(section, x);
    std::array::from_fn(|pole| {
        let ray = x.rotate(DVec2::from_angle(TAU * pole as f64 / AROUND as f64) * (most - least));
        let leaving = flat::edges(section).filter(|(a, b)| ray.perp_dot(b - a) > 0.0);
        let reaches = leaving.map(|(a, b)| flat::lines_meet(centre, ray, a, b - a)[0]);
        centre + ray * reaches.fold(f64::INFINITY, f64::min)
    })
}
