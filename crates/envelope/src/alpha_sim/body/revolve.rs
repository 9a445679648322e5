//! Revolves, for what is round. A profile holds every circle that the material sweeps about the
//! axis, so threads and teeth become cylinders and cones.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::profile::{Axis, profile};
use super::side::{Form, Side};
use super::{Body, CUT_BACK, CellData};
use crate::alpha_sim::alpha_shape;
use crate::alpha_sim::axes::axis_of;
use crate::alpha_sim::fit::{self, FittedLoop, Marks, Terms, cost};
use crate::alpha_sim::options::AreaError;
use crate::alpha_sim::own_faces::view_frame;
use geometry::Plane;
use geometry::flat;
use geometry::model::{Bounds, Curve, Recipe, Surface};

/// An axis needs this share of the cell's surface round it.
const LEAST_SHARE: f64 = 0.06;
/// With this share, the cell is truly round, and a revolve is what an engineer would draw.
const ROUND_SHARE: f64 = 0.3;
/// What it costs otherwise, in faces, so that a block does not become a drum for having fewer.
const NOT_ROUND: f64 = 3.0;
/// How far the sketch may lie from the profile, in stand-offs.
const NEAR: f64 = 0.75;
/// A drum about the axis may be at most this many times the cell's box.
const WIDEST_DRUM: f64 = 2.3;

/// `prisms` are the cell's extrusions; one that is a disc shows an axis that no face may tell.
pub fn revolves(data: &CellData, prisms: &[Body]) -> Vec<Body> {
    let touch = data.scales.touch();
    let mut axes: Vec<(Axis, f64)> = Vec::new();
    let total: f64 = data.areas.iter().sum();
    let round = data
        .own
        .faces
        .iter()
        .zip(data.areas)
        .filter(|(_, area)| **area > 1e-3 * LEAST_SHARE * total);
    let round =
        round.filter_map(|(face, area)| Some((face.surface.axis()?, face.ends[0], area / total)));
    for ((origin, direction), start, share) in round {
        let axis = Axis::new(origin + direction * start, direction);
        match axes
            .iter_mut()
            .find(|(known, _)| known.is_same(&axis, touch))
        {
            Some((_, sum)) => *sum += share,
            None => axes.push((axis, share)),
        }
    }
    let most = 2 + usize::from(add_domes(data, &mut axes));
    axes.retain(|(axis, share)| {
        *share >= LEAST_SHARE && (data.rules.intricate || axis_of(axis.direction).is_some())
    });
    axes.sort_by(|a, b| b.1.total_cmp(&a.1));
    axes.truncate(most);
    for disc in prisms.iter().filter_map(disc_axis) {
        if axes
            .iter()
            .all(|(known, _)| !known.is_same(&disc, data.scales.alpha / 4.0))
        {
            axes.push((disc, ROUND_SHARE));
        }
    }
    axes.into_iter()
        .filter(|(axis, _)| is_slim(data, axis))
        .filter_map(|(axis, share)| revolve(data, axis, share))
        .collect()
}

/// A sphere is round about every line through its centre. Tells whether the cell has a large one.
fn add_domes(data: &CellData, axes: &mut Vec<(Axis, f64)>) -> bool {
    let touch = data.scales.touch();
    let centre_of = |surface: &Surface| match *surface {
        Surface::Sphere { centre, .. } => Some(centre),
        _ => None,
    };
    let spheres = (data.own.faces.iter().zip(data.areas))
        .filter_map(|(face, area)| Some((centre_of(&face.surface)?, area)));
    let Some((centre, _)) = spheres.max_by(|a, b| a.1.total_cmp(b.1)) else {
        return false;
    };
    let share =
        data.share(|surface| centre_of(surface).is_some_and(|own| own.distance(centre) < touch));
    if share < LEAST_SHARE {
        return false;
    }
    for axis in DVec3::AXES.map(|direction| Axis::new(centre, direction)) {
        if axes.iter().all(|(known, _)| !known.is_same(&axis, touch)) {
            axes.push((axis, 0.0));
        }
    }
    for (axis, sum) in axes {
        if axis.distance_squared(centre) < touch * touch {
            *sum += share;
        }
    }
    true
}

fn disc_axis(prism: &Body) -> Option<Axis> {
    let [Recipe::Extrude { frame, sketch, .. }] = &prism.blocks[..] else {
        return None;
    };
    let [segment] = &sketch.loops[0].0[..] else {
        return None;
    };
    let Curve::Arc { centre, .. } = segment.curve else {
        return None;
    };
    Some(Axis::new(
        frame.transform_point3(centre.extend(0.0)),
        frame.matrix3.z_axis,
    ))
}

fn is_slim(data: &CellData, axis: &Axis) -> bool {
    let radius = data
        .cell
        .points()
        .map(|point| axis.distance_squared(point))
        .fold(0.0, f64::max)
        .sqrt();
    let [low, high] = data.cell.range(axis.direction);
    TAU / 2.0 * radius * radius * (high - low) <= WIDEST_DRUM * data.cell.bounds.volume()
}

fn revolve(data: &CellData, axis: Axis, share: f64) -> Option<Body> {
    let scales = data.scales;
    let mut silhouette = profile(data, &axis);
    if scales.clearance > 0.0 {
        silhouette = silhouette.grown(scales).below(
            Plane {
                normal: DVec3::NEG_Y,
                offset: 0.0,
            },
            &DAffine3::IDENTITY,
            scales,
        );
    }
    let outline = alpha_shape::close(&silhouette, scales, &|_| 1.0);
    let marks = Marks::in_profile(data.own, axis.origin, axis.direction, scales.clearance);
    let (low, high) = marks.exact_extent(silhouette.extent());
    // The profile's area is worth more the farther out it lies; most of its edge is near the rim.
    let girth = TAU * 0.75 * high.y;
    let terms = Terms {
        marks: &marks,
        price: scales.price / girth,
        base_price: 0.0,
        limits: (DVec2::new(low.x, 0.0), DVec2::new(high.x, f64::INFINITY)),
        depth: girth,
        feature_size: scales.feature_size,
        near: NEAR * scales.standoff,
        splines: data.rules.intricate,
        revolved: true,
    };
    let across = view_frame(axis.direction).matrix3.x_axis;
    let frame = DAffine3::from_cols(
        axis.direction,
        across,
        axis.direction.cross(across),
        axis.origin,
    );
    let (mut blocks, mut sides, mut area) = (Vec::new(), Vec::new(), 0.0);
    for island in &outline.islands {
        let mut loops = fit::fit(island, &terms);
        loops.truncate(1);
        for segment in loops[0]
            .figure
            .0
            .iter_mut()
            .filter(|segment| segment.start.y < scales.touch())
        {
            segment.start.y = 0.0;
        }
        area += flat::loop_area(&loops[0].figure);
        sides.extend(revolved_sides(&loops[0], &axis, data));
        blocks.push(Recipe::Revolve {
            frame,
            sketch: fit::sketch(&loops),
        });
    }
    let area_error = AreaError::new(outline.expected_area, area);
    let mut body = (!blocks.is_empty()).then(|| Body::new(blocks, sides, area_error, data))?;
    body.faces += NOT_ROUND * (1.0 - share / ROUND_SHARE).max(0.0);
    Some(within_half_turn(body, data))
}

/// A trough or a half shell must not become a whole tube, which costs little volume but is twice as wide.
fn within_half_turn(body: Body, data: &CellData) -> Body {
    /// Of the cell's own width.
    const MOST_OVERHANG: f64 = 0.9;
    let sides = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
    sides
        .filter(|_| data.own.cuts.is_empty())
        .fold(body, |body, normal| {
            let [low, high] = data.cell.range(normal);
            let overhang = body.sampled.reach(normal) - high - data.scales.clearance;
            let offset = high + data.scales.deflection + data.scales.clearance;
            match overhang > (MOST_OVERHANG * (high - low)).max(data.scales.alpha) {
                true => Body {
                    faces: body.faces + CUT_BACK,
                    ..body
                }
                .below(Plane { normal, offset }, data),
                false => body,
            }
        })
}

fn revolved_sides(drawn: &FittedLoop, axis: &Axis, data: &CellData) -> Vec<Side> {
    let spans = drawn.figure.spans().zip(&drawn.costs);
    let off_axis = spans.filter(|((segment, end), _)| {
        segment.curve != Curve::Line || segment.start.y.max(end.y) > 0.0
    });
    let side = |((segment, end), &cost): ((&geometry::model::Segment, DVec2), &f64)| {
        let (start, step) = (segment.start, end - segment.start);
        let reach = |sense: f64| {
            DVec3::from(DVec3::AXES.map(|way| {
                sense
                    * axis
                        .reach(start, sense * way)
                        .max(axis.reach(end, sense * way))
            }))
        };
        let is_level =
            |change: f64| segment.curve == Curve::Line && change.abs() < data.scales.touch();
        let (form, cost) = if is_level(step.x) {
            (
                Form::Flat(Plane::through(
                    axis.origin + axis.direction * start.x,
                    axis.direction * step.y.signum(),
                )),
                cost,
            )
        } else if is_level(step.y) {
            (
                Form::Round {
                    on_axis: axis.origin,
                    axis: axis.direction,
                    radius: -step.x.signum() * start.y,
                },
                cost::OWN_CIRCLE.min(1.5 * cost),
            )
        } else {
            (
                match segment.curve {
                    Curve::Line => Form::Quadric,
                    Curve::Arc { centre, .. } if centre.y.abs() < data.scales.touch() => {
                        Form::Quadric
                    }
                    _ => Form::Free,
                },
                cost,
            )
        };
        Side::new(
            form,
            Bounds {
                min: reach(-1.0),
                max: reach(1.0),
            },
            cost,
            data,
        )
    };
    off_axis.map(side).collect()
}
