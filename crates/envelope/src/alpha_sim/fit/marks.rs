//! The lines and circles that a part's own faces leave in a sketch's plane.

use glam::{DAffine3, DVec2, DVec3};

use crate::alpha_sim::axes::{PARALLEL, are_parallel, are_perpendicular, axis_of};
use crate::alpha_sim::options::touch;
use crate::alpha_sim::own_faces::{Level, OwnFaces, SHORTFALL, project, snap};
use geometry::model::{Bounds, Surface};
use geometry::{Circle, Plane};

/// One of the part's own lines or circles.
#[derive(Clone, Copy)]
struct Mark<T> {
    curve: T,
    /// How far its face runs along the view, within the cell or beyond it.
    depth: f64,
}

pub struct Marks {
    /// Each normal points to positive x, or is the y axis.
    lines: Vec<Mark<(DVec2, Level)>>,
    circles: Vec<Mark<Circle>>,
    pub deflection: f64,
    /// The outline has been grown by this much.
    clearance: f64,
}

impl Marks {
    /// For a view along the z axis of a frame that only turns.
    pub fn in_view(own: &OwnFaces, frame: &DAffine3, clearance: f64) -> Self {
        let z = frame.matrix3.z_axis;
        let depth = |bounds: Bounds| {
            if axis_of(z).is_some() {
                z.abs().dot(bounds.size())
            } else {
                0.0
            }
        };
        let mut lines = Vec::new();
        for (normal, on, bounds) in planes(own).filter(|plane| are_perpendicular(plane.0, z)) {
            let normal = straightened(project(frame, normal));
            lines.push(Mark {
                curve: (normal, Level::flat(normal.dot(project(frame, on)))),
                depth: depth(bounds),
            });
        }
        let mut circles = Vec::new();
        for face in &own.faces {
            let is_cylinder = matches!(face.surface, Surface::Cylinder { .. });
            let depth = if is_cylinder { depth(face.bounds) } else { 0.0 };
            circles.extend(face.circles(frame).map(|curve| Mark { curve, depth }));
            if let Surface::Cylinder {
                origin,
                axis,
                radius,
            } = face.surface
                && !are_parallel(axis, z)
            {
                let normal = straightened(project(frame, axis).perp());
                let middle = normal.dot(project(frame, origin + axis * face.ends[0]));
                lines.extend(
                    [-radius, radius]
                        .map(|side| Mark::flat((normal, Level::tangent(middle + side)))),
                );
            }
        }
        Self::new(lines, circles, own.deflection, clearance)
    }

    /// For a profile that has the distance along an axis as x, and the distance from it as y.
    pub fn in_profile(own: &OwnFaces, origin: DVec3, axis: DVec3, clearance: f64) -> Self {
        let across = planes(own).filter(|plane| are_parallel(plane.0, axis));
        let mut lines: Vec<_> = across
            .map(|(_, on, _)| (DVec2::X, Level::flat(axis.dot(on - origin))))
            .collect();
        lines.push((DVec2::Y, Level::flat(clearance)));
        let mut circles = Vec::new();
        let is_on_axis = |point: DVec3| axis.cross(point - origin).length() < touch(own.deflection);
        for face in &own.faces {
            match (face.surface, face.surface.axis()) {
                (Surface::Sphere { centre, radius, .. }, _) if is_on_axis(centre) => {
                    circles.push(Mark::flat(Circle {
                        centre: DVec2::X * axis.dot(centre - origin),
                        radius,
                    }));
                }
                (_, Some((on, along))) if are_parallel(along, axis) && is_on_axis(on) => {
                    lines.extend(face.radii.map(|radius| (DVec2::Y, Level::flat(radius))));
                }
                _ => {}
            }
        }
        Self::new(
            lines.into_iter().map(Mark::flat).collect(),
            circles,
            own.deflection,
            clearance,
        )
    }

    fn new(
        lines: Vec<Mark<(DVec2, Level)>>,
        mut circles: Vec<Mark<Circle>>,
        deflection: f64,
        clearance: f64,
    ) -> Self {
        let key = |value: f64| (value * 1e3 / deflection).round() as i64;
        circles.retain(|circle| circle.curve.radius > deflection);
        Self {
            lines: distinct(lines, |(normal, level)| {
                [
                    (normal.y / PARALLEL).round() as i64,
                    key(level.at),
                    level.is_tangent.into(),
                ]
            }),
            circles: distinct(circles, |circle| {
                [
                    -key(circle.radius),
                    key(circle.centre.x),
                    key(circle.centre.y),
                ]
            }),
            deflection,
            clearance,
        }
    }

    pub fn touch(&self) -> f64 {
        touch(self.deflection)
    }

    /// The part's own line through both ends of an edge: its normal to the edge's right, its
    /// offset, and the depth of its face.
    pub fn line_through(&self, a: DVec2, b: DVec2) -> Option<(DVec2, f64, f64)> {
        let outwards = -(b - a).perp().try_normalize()?;
        let mut alongside = self
            .lines
            .iter()
            .filter(|mark| mark.curve.0.dot(outwards).abs() > 0.999);
        alongside.find_map(
            |&Mark {
                 curve: (normal, level),
                 depth,
             }| {
                let sense = normal.dot(outwards).signum();
                let level = Level {
                    at: sense * level.at + self.clearance,
                    ..level
                };
                let is_on = |point: DVec2| {
                    snap(
                        sense * normal.dot(point),
                        std::iter::once(level),
                        self.deflection,
                    )
                    .is_some()
                };
                (is_on(a) && is_on(b)).then_some((sense * normal, level.at, depth))
            },
        )
    }

    /// How far the part truly reaches along `normal`, given that the outline goes as far as `reach`.
    pub fn exact_level(&self, normal: DVec2, reach: f64) -> f64 {
        let parallel = self
            .lines
            .iter()
            .map(|mark| &mark.curve)
            .filter(|(own, _)| own.perp_dot(normal).abs() < PARALLEL);
        let lines = parallel.map(|&(own, level)| Level {
            at: level.at * own.dot(normal).signum(),
            ..level
        });
        let tangents = self.circles.iter().map(|Mark { curve: circle, .. }| {
            Level::tangent(normal.dot(circle.centre) + circle.radius)
        });
        let own = snap(
            reach - self.clearance,
            lines.chain(tangents),
            self.deflection,
        );
        own.map_or(reach + self.deflection, |level| level + self.clearance)
    }

    pub fn exact_extent(&self, (low, high): (DVec2, DVec2)) -> (DVec2, DVec2) {
        let reach = |sense: f64, corner: DVec2| {
            DVec2::from(
                DVec2::AXES
                    .map(|axis| sense * self.exact_level(sense * axis, sense * axis.dot(corner))),
            )
        };
        (reach(-1.0, low), reach(1.0, high))
    }

    /// The true radius of a circle around the outline (`sense` 1), or within a hole of it (-1).
    pub fn exact_radius(&self, drawn: Circle, sense: f64) -> f64 {
        self.own_radius(drawn, sense)
            .unwrap_or(drawn.radius + sense * self.deflection)
    }

    /// That of the part's own circle, if the drawn one stands for one.
    pub fn own_radius(&self, drawn: Circle, sense: f64) -> Option<f64> {
        let concentric = self
            .circles(sense)
            .map(|(circle, _)| circle)
            .filter(|own| own.centre.distance(drawn.centre) < self.touch());
        snap(
            drawn.radius,
            concentric.map(|own| Level::tangent(own.radius)),
            self.deflection,
        )
    }

    /// The own circles, largest first, as the outline would show them if convex (`sense` 1) or concave (-1).
    /// Each comes with the depth of its face.
    pub fn circles(&self, sense: f64) -> impl Iterator<Item = (Circle, f64)> {
        let shown = move |&Mark { curve, depth }: &Mark<Circle>| {
            (
                Circle {
                    radius: curve.radius + sense * self.clearance,
                    ..curve
                },
                depth,
            )
        };
        self.circles.iter().map(shown)
    }

    pub fn centres(&self) -> impl Iterator<Item = DVec2> {
        self.circles.iter().map(|mark| mark.curve.centre)
    }

    /// Whether a point could be on the mesh of a circle, whose chords lie within it.
    pub fn is_on(&self, circle: &Circle, point: DVec2) -> bool {
        let (inner, outer) = (
            circle.radius - SHORTFALL * self.deflection,
            circle.radius + self.touch(),
        );
        (inner * inner..=outer * outer).contains(&point.distance_squared(circle.centre))
    }
}

impl<T> Mark<T> {
    fn flat(curve: T) -> Self {
        Self { curve, depth: 0.0 }
    }
}

/// In the order of their keys; of equal ones, the deepest.
fn distinct<T>(mut marks: Vec<Mark<T>>, key: impl Fn(&T) -> [i64; 3]) -> Vec<Mark<T>> {
    marks.sort_by_cached_key(|mark| (key(&mark.curve), std::cmp::Reverse(mark.depth.to_bits())));
    marks.dedup_by_key(|mark| key(&mark.curve));
    marks
}

/// The normal of each flat face and cut, a point on it, and the box around it.
fn planes(own: &OwnFaces) -> impl Iterator<Item = (DVec3, DVec3, Bounds)> {
    let flat = own.faces.iter().filter_map(|face| match face.surface {
        Surface::Plane { origin, normal } => Some((normal, origin, face.bounds)),
        _ => None,
    });
    own.cuts
        .iter()
        .map(|&Plane { normal, offset }| (normal, normal * offset, Bounds::EMPTY))
        .chain(flat)
}

/// A unit normal of the same line, exactly along an axis if it nearly is.
fn straightened(normal: DVec2) -> DVec2 {
    let normal = normal.normalize_or(DVec2::X);
    match normal.abs().cmplt(DVec2::splat(PARALLEL)).bitmask() {
        0 => normal * normal.x.signum(),
        1 => DVec2::Y,
        _ => DVec2::X,
    }
}
