//! Ways in to a kept component that an envelope has closed over.
//!
//! An opening is the component's outline, a disc or a rectangle, swept outwards along one of its
//! axes from the highest material under it. So it never cuts into the original.

use glam::{DAffine3, DVec2, DVec3};

use super::own_faces::{self, OwnFaces, project};
use geometry::model::{Mesh, Recipe, Sketch};
use geometry::{Circle, Solid, flat, hull_2d, sphere_directions, surface_points};

/// Points on the kept component that are looked at.
const PROBES: usize = 600;
/// An opening must free this share of them.
const LEAST_FREED: f64 = 0.02;
/// Room round the component, as shares of its width. The last fits a hole that it just fills.
const MARGINS: [f64; 3] = [0.15, 0.03, -0.01];
const RAYS: usize = 48;

pub struct Site<'a> {
    body: &'a Mesh,
    original: Solid<'a>,
    envelope: Solid<'a>,
    own: OwnFaces,
    clearance: f64,
    /// Farther than anything reaches.
    far: f64,
}

impl<'a> Site<'a> {
    pub fn new(body: &'a Mesh, envelope: &'a Mesh, deflection: f64, clearance: f64) -> Self {
        let (own, far) = (
            OwnFaces::new(body, deflection),
            2.0 * envelope.bounds().diagonal(),
        );
        Self {
            body,
            original: Solid::new(body),
            envelope: Solid::new(envelope),
            own,
            clearance,
            far,
        }
    }

    /// Solids to take from the envelope, of which any one will do, the best first.
    pub fn openings(&self, kept: &Mesh) -> Vec<Recipe> {
        let probes = lifted_probes(kept, self.own.deflection);
        let (in_envelope, in_original) =
            (self.envelope.inside(&probes), self.original.inside(&probes));
        let covered: Vec<DVec3> = (0..probes.len())
            .filter(|&probe| in_envelope[probe] && !in_original[probe])
            .map(|probe| probes[probe])
            .collect();
        let least = (LEAST_FREED * probes.len() as f64).ceil() as usize;
        if covered.len() < least {
            return Vec::new();
        }
        let axes = own_faces::axes(kept);
        let frames = (0..3).flat_map(|axis| {
            [1.0, -1.0].map(|sense| (axes.col((axis + 1) % 3), axes.col(axis) * sense))
        });
        let frames = frames.map(|(x, z)| DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO));
        let mut found: Vec<(usize, Recipe)> = frames
            .flat_map(|frame| MARGINS.map(|margin| self.opening(kept, &covered, frame, margin)))
            .flatten()
            .collect();
        found.retain(|(freed, _)| *freed >= least);
        // Among those that free about as much, the roomiest stays first.
        let most = found.iter().map(|(freed, _)| *freed).max().unwrap_or(0);
        found.sort_by_key(|(freed, _)| (most - freed) * 10 / most.max(1));
        found
            .into_iter()
            .take(3)
            .map(|(_, recipe)| recipe)
            .collect()
    }

    /// With the number of covered points that it frees.
    fn opening(
        &self,
        kept: &Mesh,
        covered: &[DVec3],
        frame: DAffine3,
        margin: f64,
    ) -> Option<(usize, Recipe)> {
        let z = frame.matrix3.z_axis;
        let outline = hull_2d(
            kept.points
                .iter()
                .map(|&point| project(&frame, point))
                .collect(),
        );
        let ((low, high), disc) = (
            flat::extent(outline.iter().copied()),
            Circle::enclosing(&outline),
        );
        let room = margin * (high - low).min_element();
        let is_round = std::f64::consts::PI * disc.radius.powi(2) < (high - low).element_product();
        let grown = |by: f64| {
            if is_round {
                Sketch::disc(disc.centre, disc.radius + by)
            } else {
                Sketch::rectangle(low - by, high + by)
            }
        };
        let keep_clear = flat::flatten(
            &grown(room + self.clearance + 2.0 * self.own.deflection).loops[0],
            self.own.deflection,
        );

        let base = kept
            .points
            .iter()
            .map(|&point| z.dot(point))
            .fold(f64::INFINITY, f64::min);
        let heights = self.body.triangles.iter().filter_map(|&triangle| {
            highest_within(self.body.corners(triangle), &frame, &keep_clear)
        });
        let floor = heights
            .max_by(f64::total_cmp)
            .map_or(base, |top| self.own.exact_level(z, top) + self.clearance)
            .max(base);
        let freed = covered
            .iter()
            .filter(|&&point| z.dot(point) > floor)
            .count();
        (freed > 0).then(|| {
            (
                freed,
                Recipe::Extrude {
                    frame,
                    sketch: grown(room),
                    from: floor,
                    to: floor + self.far,
                },
            )
        })
    }
}

/// The top of the part of a triangle that lies over a convex ring.
fn highest_within(triangle: [DVec3; 3], frame: &DAffine3, ring: &[DVec2]) -> Option<f64> {
    let mut corners: Vec<DVec3> = triangle
        .iter()
        .map(|&corner| project(frame, corner).extend(frame.matrix3.z_axis.dot(corner)))
        .collect();
    for (from, to) in flat::edges(ring) {
        let depth = |point: DVec3| (to - from).perp_dot(point.truncate() - from);
        let kept = flat::edges(&corners).flat_map(|(a, b)| {
            let crossing =
                (depth(a) * depth(b) < 0.0).then(|| a.lerp(b, depth(a) / (depth(a) - depth(b))));
            [(depth(a) >= 0.0).then_some(a), crossing]
                .into_iter()
                .flatten()
        });
        corners = kept.collect();
        corners.first()?;
    }
    corners.iter().map(|corner| corner.z).max_by(f64::total_cmp)
}

/// Just off the surface, so that a face that is flush with another solid counts as outside it.
fn lifted_probes(kept: &Mesh, deflection: f64) -> Vec<DVec3> {
    let lifted = |(point, triangle): (DVec3, [u32; 3])| {
        point + kept.area_vector(triangle).normalize_or_zero() * 3.0 * deflection
    };
    surface_points(kept, PROBES)
        .into_iter()
        .map(lifted)
        .collect()
}

/// Whether no line of sight leads from the component past the envelopes.
pub fn is_buried(kept: &Mesh, envelopes: &Solid, deflection: f64) -> bool {
    let probes = lifted_probes(kept, deflection);
    let outside = probes
        .iter()
        .zip(envelopes.inside(&probes))
        .filter(|(_, is_inside)| !is_inside);
    !outside
        .into_iter()
        .any(|(&probe, _)| sphere_directions(RAYS).any(|ray| envelopes.cast(probe, ray).is_none()))
}
