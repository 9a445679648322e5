//! Whether a recipe holds a point, worked out from its definition.

use glam::{DVec2, DVec3, dvec2};

use geometry::model::{Recipe, Sketch};
use geometry::{flat, spline};

/// Negative inside and positive outside; near a face, the distance to it.
pub fn excess(recipe: &Recipe, point: DVec3) -> f64 {
    let of = |member: &Recipe| excess(member, point);
    match recipe {
        Recipe::Extrude {
            frame,
            sketch,
            from,
            to,
        } => {
            let own = frame.inverse().transform_point3(point);
            beyond_sketch(sketch, own.truncate())
                .max(from - own.z)
                .max(own.z - to)
        }
        Recipe::Revolve { frame, sketch } => {
            let own = frame.inverse().transform_point3(point);
            beyond_sketch(sketch, dvec2(own.x, own.y.hypot(own.z)))
        }
        Recipe::Loft { frame, rows } => beyond_loft(rows, frame.inverse().transform_point3(point)),
        // The crate makes only convex ones.
        Recipe::Polyhedron(faces) => {
            let height = |face: &Vec<DVec3>| {
                let normal: DVec3 = flat::edges(face)
                    .map(|(a, b)| (a - face[0]).cross(b - face[0]))
                    .sum();
                normal.normalize().dot(point - face[0])
            };
            faces.iter().map(height).fold(f64::MIN, f64::max)
        }
        Recipe::Intersect(members) => members.iter().map(of).fold(f64::MIN, f64::max),
        Recipe::Unite(members) => members.iter().map(of).fold(f64::MAX, f64::min),
        Recipe::Subtract(members) => {
            (members[1..].iter().map(|tool| -of(tool))).fold(of(&members[0]), f64::max)
        }
    }
}

fn beyond_sketch(sketch: &Sketch, point: DVec2) -> f64 {
    let rings = sketch.loops.iter().map(|each| flat::flatten(each, 1e-3));
    beyond_rings(&Vec::from_iter(rings), point)
}

fn beyond_rings(rings: &[Vec<DVec2>], point: DVec2) -> f64 {
    let edges = || rings.iter().flat_map(|ring| flat::edges(ring));
    let distances = edges().map(|(a, b)| flat::nearest_on_segment(a, b, point).distance(point));
    let sign = if flat::winding(edges(), point) == 0 {
        1.0
    } else {
        -1.0
    };
    sign * distances.fold(f64::MAX, f64::min)
}

/// By the loft's section at the point's height, which is found by bisection.
fn beyond_loft(rows: &[Vec<DVec3>], point: DVec3) -> f64 {
    const STEPS: u32 = 400;
    let column = |pole: usize| Vec::from_iter(rows.iter().map(|row| row[pole]));
    let (first, mut range) = (column(0), [0.0_f64, 1.0]);
    for _ in 0..40 {
        let middle = range[0].midpoint(range[1]);
        range[usize::from(spline::point(&first, middle).z > point.z)] = middle;
    }
    let poles = (0..rows[0].len()).map(|pole| spline::point(&column(pole), range[0]).truncate());
    let poles = Vec::from_iter(poles);
    let section = (0..STEPS).map(|step| spline::point(&poles, f64::from(step) / f64::from(STEPS)));
    let beyond_ends = (first[0].z - point.z).max(point.z - first[rows.len() - 1].z);
    beyond_rings(&[section.collect()], point.truncate()).max(beyond_ends)
}
