//! Pipes, and round arms that lie askew, swept along their own centre lines.
//!
//! No view shows a pipe that bends in space. So its cylinders and tori are taken out of the part
//! and become bodies as they are, and only the rest is cut into cells. Bores of the same kind are
//! filled at first, and drilled at the end.

mod clear_run;
mod find;

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::FxHashMap;

pub use find::find;

use super::plan::Plan;
use super::prepared::PreparedPart;
use geometry::lids;
use geometry::model::{Mesh, Patch, Recipe, Sketch, Surface};

/// A straight tube with its share of two ends, a bend, and a bore.
const FACES: [f64; 3] = [1.6, 1.0, 1.2];

#[derive(Clone, Copy, Debug)]
pub enum Tube {
    Straight {
        from: DVec3,
        to: DVec3,
        radius: f64,
    },
    /// It turns about the frame's z axis, from its x axis on.
    Bend {
        frame: DAffine3,
        major: f64,
        radius: f64,
        angle: f64,
    },
}

#[derive(Default)]
pub struct Tubes {
    pub solid: Vec<Tube>,
    pub bores: Vec<Tube>,
    /// The patches of the bores.
    linings: Vec<usize>,
}

impl Tube {
    /// The point on its centre line at a share of its length.
    pub fn at(&self, share: f64) -> DVec3 {
        match *self {
            Self::Straight { from, to, .. } => from.lerp(to, share),
            Self::Bend {
                frame,
                major,
                angle,
                ..
            } => frame.transform_point3((DVec2::from_angle(share * angle) * major).extend(0.0)),
        }
    }

    pub fn radius(&self) -> f64 {
        let (Self::Straight { radius, .. } | Self::Bend { radius, .. }) = *self;
        radius
    }

    pub fn length(&self) -> f64 {
        match *self {
            Self::Straight { from, to, .. } => from.distance(to),
            Self::Bend { major, angle, .. } => major * angle,
        }
    }

    pub fn holds(&self, point: DVec3, margin: f64) -> bool {
        let (run, apart) = match *self {
            Self::Straight { from, to, .. } => {
                let along = (to - from).normalize();
                (along.dot(point - from), along.cross(point - from).length())
            }
            Self::Bend {
                frame,
                major,
                angle,
                ..
            } => {
                let own = frame.matrix3.transpose() * (point - frame.translation);
                let turned = DVec2::from_angle(angle / 2.0).angle_to(own.truncate()) + angle / 2.0;
                (
                    major * turned,
                    (own.truncate().length() - major).hypot(own.z),
                )
            }
        };
        apart <= self.radius() + margin && (-margin..=self.length() + margin).contains(&run)
    }

    /// Thicker by `margin`.
    pub fn recipe(&self, margin: f64) -> Recipe {
        match *self {
            Self::Straight { from, to, radius } => Recipe::cylinder(from, to, radius + margin),
            Self::Bend {
                frame,
                major,
                radius,
                angle,
            } => {
                let reach = major + 2.0 * (radius + margin);
                let spoke = |share: f64| DVec2::from_angle(share * angle) * 2.0 * reach;
                let corners = (0..=6).map(|step| spoke(f64::from(step) / 6.0));
                let wedge = Recipe::Extrude {
                    frame,
                    sketch: Sketch::polygon(corners.chain([DVec2::ZERO])),
                    from: -reach,
                    to: reach,
                };
                // The ring's seam lies in the middle of what is cut away.
                let (axis, seam) = (frame.matrix3.z_axis, DVec2::from_angle((angle + TAU) / 2.0));
                let seam = frame.transform_vector3(seam.extend(0.0));
                let ring = Recipe::Revolve {
                    frame: DAffine3::from_cols(axis, seam, axis.cross(seam), frame.translation),
                    sketch: Sketch::disc(DVec2::Y * major, radius + margin),
                };
                Recipe::Intersect(vec![ring, wedge])
            }
        }
    }
}

impl Tubes {
    /// `rest` is a plan for the [rest](Self::rest) of `whole`. The bores are counted, but not drilled.
    pub fn added_to(&self, mut rest: Plan, whole: &PreparedPart) -> Plan {
        let clearance = whole.scales.clearance;
        for tube in &self.solid {
            let is_new = |at| {
                tube.holds(at, clearance) && !self.bores.iter().any(|bore| bore.holds(at, 0.0))
            };
            let covered = whole.free.iter().filter(|point| is_new(point.at));
            rest.waste += covered.map(|point| point.worth).sum::<f64>();
            rest.faces += FACES[usize::from(matches!(tube, Tube::Bend { .. }))];
            rest.blocks.push(tube.recipe(clearance));
        }
        rest.faces += FACES[2] * self.bores.len() as f64;
        rest
    }

    /// The part without its tubes, and with its bores filled; none if nothing is left.
    pub fn rest(&self, body: &Mesh, margin: f64) -> Option<Mesh> {
        let is_taken = |triangle: &[u32; 3]| {
            let corners = body.corners(*triangle);
            (self.solid.iter()).any(|tube| corners.iter().all(|&corner| tube.holds(corner, margin)))
        };
        let mut rest = Mesh::default();
        let add = |rest: &mut Mesh, triangles: Vec<[u32; 3]>, surface: Surface| {
            let first = rest.triangles.len();
            rest.triangles.extend(triangles);
            let (triangles, solid) = (first..rest.triangles.len(), Some(0));
            rest.patches
                .extend((!triangles.is_empty()).then_some(Patch {
                    triangles,
                    surface,
                    solid,
                }));
        };
        for (_, patch) in
            (body.patches.iter().enumerate()).filter(|(index, _)| !self.linings.contains(index))
        {
            let left = body
                .triangles_of(patch)
                .iter()
                .filter(|each| !is_taken(each));
            add(&mut rest, left.copied().collect(), patch.surface);
        }
        let mut numbers = FxHashMap::default();
        for corner in rest.triangles.iter_mut().flatten() {
            *corner = *numbers.entry(*corner).or_insert_with(|| {
                rest.points.push(body.points[*corner as usize]);
                rest.points.len() as u32 - 1
            });
        }
        let lids = lids(&rest);
        add(&mut rest, lids, Surface::Free);
        (!rest.triangles.is_empty()).then_some(rest)
    }
}
