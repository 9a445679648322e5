//! Bounded surfaces, which a geometric set holds without faces or edges, as faces.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DAffine3, DQuat, DVec2, DVec3};

use super::path::{Stretch, parameter_unit, path, turn};
use super::writer::{Use, frame};
use crate::step::{Edits, Entity, Id, List, axes};
use crate::step_mesher::{Curve, NurbsSurface};
use geometry::model::Bounds;

/// Points within this share of a sheet's size are one.
const SAME_POINT: f64 = 1e-6;
/// Where a side is compared with another, as shares of its length.
const SAMPLES: [f64; 5] = [0.0, 0.23, 0.5, 0.81, 1.0];

/// A model for each surface, and a set of whatever else there was.
pub fn of_set(set: Entity, angle: f64, edits: &mut Edits) -> Option<Vec<Id>> {
    let (mut items, mut rest) = (Vec::new(), Vec::new());
    let mut collapsed = Vec::new();
    for element in set.field(1).items() {
        let element = element.entity()?;
        if is_collapsed(element) {
            collapsed.push(element);
            continue;
        }
        match of_surface(element, angle, edits) {
            Some(model) => items.push(model),
            None => rest.push(element.into()),
        }
    }
    items.first()?;
    collapsed
        .into_iter()
        .for_each(|surface| edits.drop(surface));
    if !rest.is_empty() {
        items.push(edits.add(format_args!("GEOMETRIC_SET('',{})", List(&rest))));
    }
    Some(items)
}

/// Some exporters fill the seams between their surfaces with splines that are a mere line or point.
fn is_collapsed(surface: Entity) -> bool {
    /// As a share of the distance from the origin.
    const ROUNDING: f64 = 1e-12;
    let is_flat_along = |nurbs: &NurbsSurface, along: usize| {
        nurbs.knots[1 - along].stations().into_iter().all(|level| {
            let line = nurbs.line(along, level);
            let poles = line
                .definition()
                .2
                .iter()
                .map(|pole| pole.truncate() / pole.w);
            let bounds = Bounds::around(poles);
            bounds.diagonal() <= ROUNDING * bounds.centre().length()
        })
    };
    NurbsSurface::new(surface, 1.0)
        .is_some_and(|nurbs| is_flat_along(&nurbs, 0) || is_flat_along(&nurbs, 1))
}

/// Whether it has no pole, and closes in no more than the one way that a cylinder does.
fn is_open(surface: Entity) -> bool {
    let has_four_corners = |nurbs: NurbsSurface| {
        let [us, vs] = nurbs.knots.each_ref().map(|knots| knots.range());
        let corners =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(u, v)| nurbs.at(DVec2::new(us[u], vs[v]))[0]);
        let near = SAME_POINT * Bounds::around(corners).diagonal();
        geometry::flat::edges(&corners).all(|(a, b)| a.distance(b) > near)
    };
    matches!(surface.kind(), "PLANE" | "CYLINDRICAL_SURFACE")
        || NurbsSurface::new(surface, 1.0).is_some_and(has_four_corners)
}

pub fn of_surface(surface: Entity, angle: f64, edits: &mut Edits) -> Option<Id> {
    let face = match surface.kind() {
        "CURVE_BOUNDED_SURFACE" => within_curves(surface, angle, edits)?,
        "RECTANGULAR_TRIMMED_SURFACE" => {
            let basis = surface.follow(1)?;
            let (sheet, units) = Sheet::new(basis, angle)?;
            let range = |axis: usize| {
                let end =
                    |at: usize| Some(surface.field(2 + 2 * axis + at).number()? * units[axis]?);
                let (first, second) = (end(0)?, end(1)?);
                let (low, high) = if surface.field(6 + axis).is("F") {
                    (second, first)
                } else {
                    (first, second)
                };
                let is_round =
                    sheet.is_round(axis) && !(axis == 1 && basis.kind() == "SPHERICAL_SURFACE");
                Some(if is_round {
                    [low, low + turn(high - low)]
                } else {
                    [low.min(high), low.max(high)]
                })
            };
            sheet.face(basis, [range(0)?, range(1)?], edits)?
        }
        _ => {
            let sheet = Sheet::new(surface, angle)?.0;
            sheet.face(surface, sheet.whole_range(surface, angle)?, edits)?
        }
    };
    edits.inherit(face, surface);
    let shell = edits.add(format_args!("OPEN_SHELL('',({face}))"));
    Some(edits.add(format_args!("SHELL_BASED_SURFACE_MODEL('',({shell}))")))
}

fn within_curves(surface: Entity, angle: f64, edits: &mut Edits) -> Option<Id> {
    // Otherwise the outer boundary is that of the basis.
    surface.field(3).is("F").then_some(())?;
    // Exporters run their boundaries either way round, which only an open surface forgives.
    let basis = surface.follow(1).filter(|basis| is_open(*basis))?;
    let paths = surface
        .field(2)
        .items()
        .map(|boundary| path(boundary.entity()?, angle));
    let paths: Vec<Vec<Stretch>> = paths.collect::<Option<_>>()?;
    let mut uses = |path: &Vec<Stretch>| -> Vec<Use> {
        let corners: Vec<Id> = path
            .iter()
            .map(|each| edits.vertex(each.at(0.0).0))
            .collect();
        let edge = |(at, each): (usize, &Stretch)| {
            let curve = edits.curve(&each.curve, DAffine3::IDENTITY);
            (
                edits.edge(
                    [corners[at], corners[(at + 1) % corners.len()]],
                    curve,
                    each.from < each.to,
                ),
                true,
            )
        };
        path.iter().enumerate().map(edge).collect()
    };
    let loops: Vec<Vec<Use>> = paths.iter().map(&mut uses).collect();
    Some(edits.face(&loops, basis.into(), true))
}

/// A surface whose lines of constant u or v can be written as curves.
enum Sheet {
    /// The curve runs along u.
    Extruded(Curve, DVec3),
    /// The curve runs along v, and turns about the frame's z.
    Revolved(Curve, DAffine3),
    Spline(NurbsSurface),
}

impl Sheet {
    /// With how much of its u and v one of the file's is, if that is known.
    fn new(surface: Entity, angle: f64) -> Option<(Self, [Option<f64>; 2])> {
        let number = |position: usize| surface.field(position).number();
        let own = || axes(surface.follow(1)?, 1.0);
        let straight = |radius: f64, slope: f64| {
            let frame = own()?;
            let origin = frame.transform_point3(DVec3::X * radius);
            let along = frame.transform_vector3(DVec3::new(slope, 0.0, 1.0));
            Some((
                Self::Revolved(Curve::Line { origin, along }, frame),
                [Some(angle), Some(1.0)],
            ))
        };
        let round = |major: f64, minor: f64| {
            let meridian = own()? * frame(DVec3::X * major, -DVec3::Y, DVec3::X);
            let circle = Curve::Ellipse {
                frame: meridian,
                radii: DVec2::splat(minor),
            };
            Some((Self::Revolved(circle, own()?), [Some(angle); 2]))
        };
        let swept = || {
            let curve = surface.follow(1)?;
            Some((
                Curve::new(curve, 1.0)
                    .filter(|(_, is_forward)| *is_forward)?
                    .0,
                parameter_unit(curve, angle),
            ))
        };
        match surface.kind() {
            "PLANE" => {
                let (origin, axes) = (own()?.translation, own()?.matrix3);
                Some((
                    Self::Extruded(
                        Curve::Line {
                            origin,
                            along: axes.x_axis,
                        },
                        axes.y_axis,
                    ),
                    [Some(1.0); 2],
                ))
            }
            "CYLINDRICAL_SURFACE" => straight(number(2)?, 0.0),
            "CONICAL_SURFACE" => straight(number(2)?, (number(3)? * angle).tan()),
            "SPHERICAL_SURFACE" => round(0.0, number(2)?),
            "TOROIDAL_SURFACE" => round(number(2)?, number(3)?),
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let ((curve, unit), vector) = (swept()?, surface.follow(2)?);
                let along = vector.follow(1)?.coordinates()?.try_normalize()?;
                Some((
                    Self::Extruded(curve, along),
                    [unit, vector.field(2).number()],
                ))
            }
            "SURFACE_OF_REVOLUTION" => {
                let (curve, unit) = swept()?;
                Some((
                    Self::Revolved(curve, axes(surface.follow(2)?, 1.0)?),
                    [Some(angle), unit],
                ))
            }
            _ => Some((
                Self::Spline(NurbsSurface::new(surface, 1.0)?),
                [Some(1.0); 2],
            )),
        }
    }

    /// Whether the parameter is an angle.
    fn is_round(&self, axis: usize) -> bool {
        matches!(
            (self, axis),
            (Self::Revolved(..), 0)
                | (Self::Extruded(Curve::Ellipse { .. }, _), 0)
                | (Self::Revolved(Curve::Ellipse { .. }, _), 1)
        )
    }

    /// None for a surface without end.
    fn whole_range(&self, surface: Entity, angle: f64) -> Option<[[f64; 2]; 2]> {
        let along = match (self, surface.kind()) {
            (Self::Spline(nurbs), _) => {
                return Some(nurbs.knots.each_ref().map(|knots| knots.range()));
            }
            (_, "SPHERICAL_SURFACE") => [-FRAC_PI_2, FRAC_PI_2],
            (_, "TOROIDAL_SURFACE") => [0.0, TAU],
            (_, "SURFACE_OF_REVOLUTION") => match &path(surface.follow(1)?, angle)?[..] {
                [only]
                    if !matches!(
                        (self, &*only.curve),
                        (Self::Revolved(Curve::Nurbs(_), _), Curve::Line { .. })
                    ) =>
                {
                    [only.from, only.to]
                }
                _ => return None,
            },
            _ => return None,
        };
        Some([[0.0, TAU], along])
    }

    fn at(&self, uv: DVec2) -> DVec3 {
        match self {
            Self::Extruded(curve, along) => curve.at(uv.x)[0] + along * uv.y,
            Self::Revolved(curve, frame) => {
                turned(*frame, uv.x).transform_point3(curve.at(uv.y)[0])
            }
            Self::Spline(nurbs) => nurbs.at(uv)[0],
        }
    }

    /// The curve through `uv` on which one parameter rises, and the other stays.
    fn line(&self, along: usize, uv: DVec2, edits: &mut Edits) -> Id {
        match (self, along) {
            (Self::Extruded(curve, direction), 0) => {
                edits.curve(curve, DAffine3::from_translation(direction * uv.y))
            }
            (Self::Extruded(_, direction), _) => edits.line(self.at(uv), *direction),
            (Self::Revolved(_, axes), 0) => {
                let (point, axis) = (self.at(uv), axes.matrix3.z_axis);
                let spoke = (point - axes.translation).reject_from_normalized(axis);
                let circle = frame(point - spoke, axis, spoke.normalize_or(axes.matrix3.x_axis));
                edits.placed("CIRCLE", circle, &[spoke.length()])
            }
            (Self::Revolved(curve, frame), _) => edits.curve(curve, turned(*frame, uv.x)),
            (Self::Spline(nurbs), _) => edits.curve(
                &Curve::Nurbs(nurbs.line(along, uv[1 - along])),
                DAffine3::IDENTITY,
            ),
        }
    }

    /// A side that is a single point has no edge, and two that coincide have one.
    fn face(&self, surface: Entity, [us, vs]: [[f64; 2]; 2], edits: &mut Edits) -> Option<Id> {
        let corner = |u: usize, v: usize| DVec2::new(us[u], vs[v]);
        let sides = [
            (0, corner(0, 0), corner(1, 0)),
            (1, corner(1, 0), corner(1, 1)),
            (0, corner(0, 1), corner(1, 1)),
            (1, corner(0, 0), corner(0, 1)),
        ];
        let samples = sides.map(|(_, from, to)| SAMPLES.map(|share| self.at(from.lerp(to, share))));
        samples
            .as_flattened()
            .iter()
            .all(|point| point.is_finite())
            .then_some(())?;
        let near = SAME_POINT * Bounds::around(samples.concat()).diagonal();
        let (mut vertices, mut edges, mut uses) =
            (Vec::<(DVec3, Id)>::new(), [None; 4], Vec::new());
        for (at, (along, from, _)) in sides.into_iter().enumerate() {
            let own = samples[at];
            if Bounds::around(own).diagonal() <= near {
                continue;
            }
            let is_seam = own
                .iter()
                .zip(samples[at ^ 2])
                .all(|(a, b)| a.distance(b) <= near);
            let edge = edges[at ^ 2].filter(|_| is_seam).unwrap_or_else(|| {
                let ends = [own[0], own[SAMPLES.len() - 1]].map(|point| {
                    let known = vertices
                        .iter()
                        .find(|(other, _)| other.distance(point) <= near);
                    let vertex = known.map_or_else(|| edits.vertex(point), |(_, vertex)| *vertex);
                    vertices.push((point, vertex));
                    vertex
                });
                let curve = self.line(along, from, edits);
                edits.edge(ends, curve, true)
            });
            edges[at] = Some(edge);
            uses.push((edge, at < 2));
        }
        uses.first()?;
        Some(edits.face(&[uses], surface.into(), true))
    }
}

fn turned(frame: DAffine3, angle: f64) -> DAffine3 {
    frame * DAffine3::from_quat(DQuat::from_rotation_z(angle)) * frame.inverse()
}
