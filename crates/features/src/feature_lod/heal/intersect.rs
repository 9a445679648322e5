//! The edge along which two surfaces meet, from one vertex to another.
//!
//! It is a line or a conic wherever one fits, and is otherwise traced step by step.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

use crate::feature_lod::body::{Body, FaceSurface};
use crate::topology::{Coedge, Conic, Curve, Edge, STEP_ANGLE};
use geometry::model::{Bounds, Surface};
use geometry::tolerance::Tolerances;

const NEWTON_STEPS: usize = 12;
const MOST_STEPS: usize = 400;
/// A traced edge has at least this many.
const LEAST_STEPS: f64 = 8.0;
/// Surfaces that cross at less than this, in radians, have no curve that can be traced.
const GRAZING: f64 = 0.01;

pub struct Course<'a> {
    /// On its left and right.
    pub faces: [usize; 2],
    pub ends: [usize; 2],
    /// The old edges that it takes in.
    pub spokes: &'a [Coedge],
    /// An edge that runs the same way. Without one, it goes the short way.
    pub guide: Option<Coedge>,
    pub reach: &'a Bounds,
}

pub fn edge(body: &Body, course: &Course) -> Option<Edge> {
    let surfaces = course.faces.map(|face| body.surface(face));
    let [from, to] = course.ends.map(|vertex| body.vertices[vertex]);
    let spokes = body.bounds_of(course.spokes.iter().copied());
    let room = Bounds {
        min: spokes.min.min(course.reach.min),
        max: spokes.max.max(course.reach.max),
    };
    let room = room.grown(STEP_ANGLE * STEP_ANGLE * room.diagonal());
    let fits = |(_, points): &(Curve, Vec<DVec3>)| {
        let is_on = |&point: &DVec3| {
            surfaces
                .iter()
                .all(|surface| surface.foot(point).distance <= 2.0 * body.tolerances.loose)
        };
        points.iter().all(|&point| room.contains(point))
            && points.iter().step_by(1 + points.len() / 8).all(is_on)
    };
    let line =
        (course.ends[0] != course.ends[1]).then(|| (Curve::Line, Curve::line_points(from, to)));
    let (curve, mut points) = match line.filter(fits) {
        Some(_)
            if course
                .guide
                .is_some_and(|guide| body.direction(guide).dot(to - from) <= 0.0) =>
        {
            return None;
        }
        Some(line) => line,
        None if surfaces.iter().all(|surface| surface.is_plane()) => return None,
        None => {
            let mut arcs = conics(body, course, surfaces, from)
                .into_iter()
                .filter_map(|conic| arc(body, course, conic));
            arcs.find(fits).or_else(|| {
                let points = trace(body, course, surfaces, &room)?;
                Some((
                    Curve::Free {
                        poles: points.len(),
                    },
                    points,
                ))
            })?
        }
    };
    let last = points.len() - 1;
    (points[0], points[last]) = (from, to);
    let normals = surfaces.map(|surface| surface.foot(points[last / 2]).normal);
    Some(Edge::new(curve, course.ends, course.faces, points, normals))
}

/// The circles and ellipses that the edge may lie on.
fn conics(body: &Body, course: &Course, [a, b]: [&FaceSurface; 2], through: DVec3) -> Vec<Conic> {
    let of_spoke = |&spoke: &Coedge| match body.edge(spoke).curve {
        Curve::Arc { conic, .. } => Some(conic),
        _ => None,
    };
    let mut conics: Vec<Conic> = course.spokes.iter().filter_map(of_spoke).take(1).collect();
    for (round, other) in [(a, b), (b, a)] {
        if round.has_axis() {
            conics.extend(Conic::circle(round.origin(), round.axis(), through));
        }
        match round.form {
            Surface::Sphere { .. } if other.is_plane() => {
                conics.extend(Conic::circle(round.origin(), other.axis(), through))
            }
            Surface::Cylinder { radius, .. } if other.is_plane() => {
                conics.extend(slanted_section(round, radius, other))
            }
            _ => {}
        }
    }
    conics
}

fn slanted_section(cylinder: &FaceSurface, radius: f64, plane: &FaceSurface) -> Option<Conic> {
    let cosine = Some(cylinder.axis().dot(plane.axis())).filter(|cosine| cosine.abs() > GRAZING)?;
    let level = cylinder.axis().cross(plane.axis()).try_normalize()?;
    let centre = cylinder.origin()
        + cylinder.axis() * plane.axis().dot(plane.origin() - cylinder.origin()) / cosine;
    Some(Conic {
        centre,
        x: level.cross(plane.axis()) * radius / cosine.abs(),
        y: level * radius,
    })
}

fn arc(body: &Body, course: &Course, conic: Conic) -> Option<(Curve, Vec<DVec3>)> {
    let [start, end] = course.ends.map(|vertex| body.vertices[vertex]);
    if conic.distance(start).max(conic.distance(end)) > 4.0 * body.tolerances.loose {
        return None;
    }
    let sweep = |conic: &Conic| (conic.angle_of(end) - conic.angle_of(start)).rem_euclid(TAU);
    let is_right_way = match course.guide {
        Some(guide) => {
            conic
                .derivative(conic.angle_of(body.edge(guide).middle()))
                .dot(body.direction(guide))
                > 0.0
        }
        None => sweep(&conic) <= PI,
    };
    let conic = if is_right_way {
        conic
    } else {
        conic.reversed()
    };
    let from = conic.angle_of(start).rem_euclid(TAU);
    let to = from
        + if course.ends[0] == course.ends[1] {
            TAU
        } else {
            sweep(&conic)
        };
    Some((Curve::Arc { conic, from, to }, conic.points(from, to)))
}

/// The nearest point on both surfaces, and the direction in which their curve runs there.
pub fn onto_both(
    surfaces: [&FaceSurface; 2],
    mut point: DVec3,
    tolerances: Tolerances,
) -> Option<(DVec3, DVec3)> {
    for _ in 0..NEWTON_STEPS {
        let [a, b] = surfaces.map(|surface| surface.foot(point));
        let along = Some(a.normal.cross(b.normal)).filter(|along| along.length() > GRAZING)?;
        if a.height.hypot(b.height) <= tolerances.exact / 10.0 {
            return (a.distance.max(b.distance) <= tolerances.loose)
                .then(|| (point, along.normalize()));
        }
        point -= (b.normal.cross(along) * a.height + along.cross(a.normal) * b.height)
            / along.length_squared();
    }
    None
}

fn trace(
    body: &Body,
    course: &Course,
    surfaces: [&FaceSurface; 2],
    room: &Bounds,
) -> Option<Vec<DVec3>> {
    let onto = |point: DVec3| onto_both(surfaces, point, body.tolerances);
    let [from, to] = course.ends.map(|vertex| body.vertices[vertex]);
    let (mut point, mut along) = onto(from)?;
    let (sense, size) = match course.guide {
        Some(guide) => (
            onto(body.edge(guide).middle())?
                .1
                .dot(body.direction(guide)),
            body.edge(guide).length,
        ),
        None => (along.dot(to - from), 0.0),
    };
    let longest = if course.ends[0] == course.ends[1] {
        size
    } else {
        from.distance(to)
    } / LEAST_STEPS;
    let (sense, mut step, mut points) = (sense.signum(), longest, vec![from]);
    for _ in 0..MOST_STEPS {
        if points.len() > 2
            && point.distance(to) <= 1.5 * step
            && sense * along.dot(to - point) > 0.0
        {
            if points.len() % 2 == 1 {
                points.push(onto(point.midpoint(to))?.0);
            }
            points.push(to);
            return Some(points);
        }
        let (next, onward) = onto(point + along * sense * step)?;
        let turn = along.angle_between(onward);
        if turn > STEP_ANGLE {
            step *= 0.6;
            continue;
        }
        (point, along) = (Some(next).filter(|&next| room.contains(next))?, onward);
        points.push(point);
        if turn < STEP_ANGLE / 2.0 {
            step = (1.3 * step).min(longest.max(from.distance(point) / LEAST_STEPS));
        }
    }
    None
}
