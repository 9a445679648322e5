//! Extrusions: the paper's steps 2 to 5, for one direction.

use glam::{DAffine3, DVec2, DVec3};

use super::side::{Form, Side};
use super::{Body, CellData};
use crate::alpha_sim::alpha_shape::{self, Island, Outline};
use crate::alpha_sim::axes::{are_perpendicular, axis_of};
use crate::alpha_sim::cell::Cell;
use crate::alpha_sim::fit::{self, FittedLoop, Marks, Terms, cost};
use crate::alpha_sim::options::{AreaError, Scales};
use crate::alpha_sim::own_faces::project;
use crate::alpha_sim::silhouette::Silhouette;
use crate::alpha_sim::surroundings::Surroundings;
use crate::alpha_sim::teeth;
use geometry::Plane;
use geometry::flat::{self, Region};
use geometry::model::{Bounds, Curve, Recipe};

/// A cell seen along the z axis of a frame that only turns.
#[derive(Clone)]
pub struct View {
    pub frame: DAffine3,
    pub silhouette: Silhouette,
    pub outline: Outline,
}

impl View {
    pub fn of(cell: &Cell, frame: DAffine3, around: &Surroundings, scales: &Scales) -> Self {
        Self::closing(
            Silhouette::of(cell, &frame, scales),
            cell,
            frame,
            around,
            scales,
        )
    }

    /// The same view of the part of the cell that lies below a plane, which is `cell`.
    pub fn below(&self, plane: Plane, cell: &Cell, around: &Surroundings, scales: &Scales) -> Self {
        if !are_perpendicular(plane.normal, self.frame.matrix3.z_axis) {
            return Self::of(cell, self.frame, around, scales);
        }
        Self::closing(
            self.silhouette.below(plane, &self.frame, scales),
            cell,
            self.frame,
            around,
            scales,
        )
    }

    pub fn is_gear(&self) -> bool {
        matches!(&self.outline.islands[..], [only] if teeth::tip_circle(&only.outer).is_some())
    }

    fn closing(
        silhouette: Silhouette,
        cell: &Cell,
        frame: DAffine3,
        around: &Surroundings,
        scales: &Scales,
    ) -> Self {
        const DEPTHS: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];
        let [near, far] = cell.range(frame.matrix3.z_axis);
        let reachable = |seen: DVec2| {
            let along = DEPTHS
                .map(|share| frame.transform_point3(seen.extend(near + share * (far - near))));
            along
                .iter()
                .filter(|&&point| around.worth(point) > 0.0)
                .count() as f64
                / DEPTHS.len() as f64
        };
        let grown = (scales.clearance > 0.0).then(|| silhouette.grown(scales));
        let outline = alpha_shape::close(grown.as_ref().unwrap_or(&silhouette), scales, &reachable);
        Self {
            frame,
            silhouette,
            outline,
        }
    }
}

/// Each island of the view, extruded just as far as its own material goes. Its sketch stays within
/// `near` stand-offs of the outline.
pub fn extrusion(data: &CellData, view: &View, near: f64) -> Option<Body> {
    let (frame, scales) = (view.frame, data.scales);
    let marks = Marks::in_view(data.own, &frame, scales.clearance);
    let (mut blocks, mut sides, mut area) = (Vec::new(), Vec::new(), 0.0);
    for (island, range) in view.outline.islands.iter().zip(depth_ranges(data, view)) {
        let [from, to] = data.ends(frame.matrix3.z_axis, range);
        let terms = Terms {
            marks: &marks,
            price: scales.price / (to - from),
            base_price: scales.base_price / (to - from),
            limits: limits(data, &frame),
            depth: to - from,
            feature_size: scales.feature_size,
            near: near * scales.standoff,
            splines: data.rules.intricate,
            revolved: false,
        };
        let loops = fit::fit(island, &terms);
        area += loops
            .iter()
            .map(|drawn| flat::loop_area(&drawn.figure))
            .sum::<f64>();
        sides.extend(prism_sides(&loops, &frame, [from, to], data));
        blocks.push(Recipe::Extrude {
            frame,
            sketch: fit::sketch(&loops),
            from,
            to,
        });
    }
    let area_error = AreaError::new(view.outline.expected_area, area);
    (!blocks.is_empty()).then(|| Body::new(blocks, sides, area_error, data))
}

/// The cuts that are seen edge-on along the sketch's axes.
fn limits(data: &CellData, frame: &DAffine3) -> (DVec2, DVec2) {
    let (mut low, mut high) = (DVec2::NEG_INFINITY, DVec2::INFINITY);
    for cut in &data.own.cuts {
        let (normal, reach) = (
            project(frame, cut.normal),
            cut.offset + data.scales.clearance,
        );
        match axis_of(normal.extend(0.0)).filter(|_| normal.length() > 0.999) {
            Some(axis) if normal[axis] > 0.0 => high[axis] = reach,
            Some(axis) => low[axis] = -reach,
            None => {}
        }
    }
    (low, high)
}

/// For each island, the nearest and farthest material in it.
fn depth_ranges(data: &CellData, view: &View) -> Vec<[f64; 2]> {
    let (islands, z) = (&view.outline.islands, view.frame.matrix3.z_axis);
    let whole = data.cell.range(z);
    if islands.len() < 2 {
        return vec![whole];
    }
    let boxes: Vec<_> = islands
        .iter()
        .map(|island| flat::extent(island.outer.iter().copied()))
        .collect();
    let margin = data.scales.touch();
    let regions: Vec<Region> = islands
        .iter()
        .map(|Island { outer, holes }| Region::new(&[std::slice::from_ref(outer), holes].concat()))
        .collect();
    let mut ranges = vec![[f64::INFINITY, f64::NEG_INFINITY]; islands.len()];
    let edges = data.cell.cap_edges().map(|[a, b]| [a, b, b]);
    for corners in data
        .cell
        .triangles()
        .map(|(corners, _)| corners)
        .chain(edges)
    {
        let depths = corners.map(|corner| z.dot(corner));
        let (low, high) = (
            depths[0].min(depths[1]).min(depths[2]),
            depths[0].max(depths[1]).max(depths[2]),
        );
        let middle = project(&view.frame, corners.iter().sum::<DVec3>() / 3.0);
        // A wall lies on its island's very edge, so the test looks a little to each side of it.
        let nudged = [
            DVec2::new(1.0, 0.7),
            DVec2::new(-0.7, 1.0),
            DVec2::new(-1.0, -0.7),
            DVec2::new(0.7, -1.0),
        ]
        .map(|way| middle + way * margin);
        for ((range, region), (least, most)) in ranges.iter_mut().zip(&regions).zip(&boxes) {
            let is_near =
                (middle + margin).cmpge(*least).all() && (middle - margin).cmple(*most).all();
            if is_near
                && (low < range[0] || high > range[1])
                && nudged.iter().any(|&point| region.contains(point))
            {
                *range = [range[0].min(low), range[1].max(high)];
            }
        }
    }
    ranges
        .into_iter()
        .map(|range| {
            if range[1] - range[0] > margin {
                range
            } else {
                whole
            }
        })
        .collect()
}

fn prism_sides(
    loops: &[FittedLoop],
    frame: &DAffine3,
    ends: [f64; 2],
    data: &CellData,
) -> Vec<Side> {
    let z = frame.matrix3.z_axis;
    let swept = |points: &[DVec2], depths: &[f64]| {
        Bounds::around(points.iter().flat_map(|point| {
            depths
                .iter()
                .map(|&depth| frame.transform_point3(point.extend(depth)))
        }))
    };
    let rough = 16.0 * data.scales.deflection;
    let outer = flat::flatten(&loops[0].figure, rough);
    let lid = |depth: f64, sense: f64| {
        Side::new(
            Form::Flat(Plane {
                normal: z * sense,
                offset: depth * sense,
            }),
            swept(&outer, &[depth]),
            cost::PLAIN,
            data,
        )
    };
    let mut sides = vec![lid(ends[0], -1.0), lid(ends[1], 1.0)];
    for ((segment, end), &cost) in loops
        .iter()
        .flat_map(|drawn| drawn.figure.spans().zip(&drawn.costs))
    {
        let lifted = |point: DVec2| frame.transform_point3(point.extend(0.0));
        let form = match segment.curve {
            Curve::Line => Form::Flat(Plane::through(
                lifted(segment.start),
                lifted(-(end - segment.start).perp().normalize()),
            )),
            Curve::Arc { centre, radius } => Form::Round {
                on_axis: lifted(centre),
                axis: z,
                radius,
            },
            Curve::Spline(_) => Form::Free,
        };
        sides.push(Side::new(
            form,
            swept(
                &[flat::flatten_segment(segment, end, rough), vec![end]].concat(),
                &ends,
            ),
            cost,
            data,
        ));
    }
    sides
}
