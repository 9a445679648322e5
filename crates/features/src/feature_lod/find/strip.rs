//! One face of a fillet or a chamfer: a strip between two rails.

use std::ops::Range;

use crate::feature_lod::body::Body;
use crate::topology::{Coedge, Curve};
use geometry::model::Surface;
use geometry::tolerance::TANGENT;

/// By how much the faces on either side of a blend differ in direction, in radians.
const TURN: Range<f64> = 0.1..2.6;
/// The same for a chamfer and each of those faces.
const CHAMFER_BEND: Range<f64> = 0.1..1.45;
/// A flat chamfer's neighbours are larger by this factor, unlike the sides of a prism.
const NARROWER: f64 = 1.2;
/// The cosine above which two rails run side by side.
const ALONGSIDE: f64 = 0.9;
/// A face with more edges is no strip.
const MOST_EDGES: usize = 24;

#[derive(Clone, Copy)]
pub struct Strip {
    /// Its own coedges.
    pub rails: [Coedge; 2],
    /// None for a chamfer.
    pub radius: Option<f64>,
    pub width: f64,
    pub is_convex: bool,
    /// Of the material that it takes from the sharp edge, or adds to it.
    pub section_area: f64,
}

impl Strip {
    pub fn of(body: &Body, face: usize) -> Option<Self> {
        let (surface, coedges) = (body.surface(face), &body.faces[face].coedges);
        let is_flat = matches!(surface.form, Surface::Plane { .. } | Surface::Cone { .. });
        let is_rail = |coedge: &Coedge| {
            let edge = body.edge(*coedge);
            let runs_along = match (&surface.form, edge.curve) {
                (Surface::Plane { .. } | Surface::Cylinder { .. }, Curve::Line)
                | (Surface::Free, _) => true,
                (Surface::Cone { .. } | Surface::Torus { .. }, Curve::Arc { conic, .. }) => {
                    conic.axis().dot(surface.axis()).abs() > 0.999
                }
                _ => false,
            };
            runs_along
                && if is_flat {
                    CHAMFER_BEND.contains(&edge.bend().abs())
                } else {
                    edge.bend().abs() < TANGENT
                }
        };
        let mut rails: Vec<Coedge> = coedges
            .iter()
            .copied()
            .filter(|each| coedges.len() <= MOST_EDGES && is_rail(each))
            .collect();
        rails.sort_by(|a, b| body.edge(*b).length.total_cmp(&body.edge(*a).length));
        let opposite = |first: Coedge| {
            let pairs = rails
                .iter()
                .filter_map(|&second| Self::between(body, face, [first, second], is_flat));
            pairs.min_by(|a, b| a.width.total_cmp(&b.width))
        };
        rails.iter().take(3).find_map(|&first| opposite(first))
    }

    fn between(body: &Body, face: usize, rails: [Coedge; 2], is_flat: bool) -> Option<Self> {
        let (surface, [a, b]) = (body.surface(face), rails.map(|rail| body.edge(rail)));
        let supports = rails.map(|rail| body.across(rail));
        if supports[0] == supports[1] {
            return None;
        }
        // Across the strip, at the middle of the second rail.
        let foot = match a.curve {
            Curve::Line => a.middle() + a.tangent() * a.tangent().dot(b.middle() - a.middle()),
            Curve::Arc { conic, .. } => conic.at(conic.angle_of(b.middle())),
            Curve::Free { .. } => a.nearest(b.middle()),
        };
        let (span, normals) = (
            b.middle() - foot,
            [
                body.surface(supports[0]).foot(foot).normal,
                body.normal(rails[1].twin()),
            ],
        );
        let inward = [surface.foot(foot).normal, body.normal(rails[1])];
        let (width, turn) = (span.length(), normals[0].angle_between(normals[1]));
        let is_across = inward[1].cross(body.direction(rails[1])).dot(span) < 0.0
            && span.normalize().dot(b.tangent()).abs() < 1.0 - ALONGSIDE * ALONGSIDE;
        let is_parallel = !matches!((a.curve, b.curve), (Curve::Line, Curve::Line))
            || a.tangent().dot(b.tangent()).abs() > ALONGSIDE;
        if !(is_across && is_parallel && TURN.contains(&turn)) {
            return None;
        }
        let is_convex = (normals[1] - normals[0]).dot(span) > 0.0;
        if !is_flat {
            let radius = match surface.form {
                Surface::Cylinder { radius, .. } | Surface::Torus { minor: radius, .. } => radius,
                _ => width / (2.0 * (turn / 2.0).sin()),
            };
            let section_area = radius * radius * ((turn / 2.0).tan() - turn / 2.0);
            return Some(Self {
                rails,
                radius: Some(radius),
                width,
                is_convex,
                section_area,
            });
        }
        let wider = supports
            .iter()
            .filter(|&&support| body.faces[support].area() > NARROWER * body.faces[face].area())
            .count();
        let section_area =
            width * width * (a.bend().sin() * b.bend().sin() / (2.0 * turn.sin())).abs();
        (a.bend() * b.bend() > 0.0 && wider > usize::from(surface.is_plane())).then_some(Self {
            rails,
            radius: None,
            width,
            is_convex,
            section_area,
        })
    }

    pub fn size(&self) -> f64 {
        self.radius.unwrap_or(self.width)
    }

    /// Whether one of its coedges is at an end, and not on a rail.
    pub fn ends_at(&self, body: &Body, coedge: Coedge) -> bool {
        let direction = body.direction(coedge);
        let is_like = |&rail: &Coedge| {
            body.across(rail) == body.across(coedge)
                || match (body.edge(rail).curve, body.edge(coedge).curve) {
                    (Curve::Line, Curve::Line) => body.direction(rail).dot(direction) > 0.999,
                    (Curve::Arc { conic: a, .. }, Curve::Arc { conic: b, .. }) => {
                        a.axis().dot(b.axis()).abs() > 0.999
                    }
                    _ => false,
                }
        };
        !self.rails.iter().any(is_like)
    }
}
