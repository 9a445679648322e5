//! A part's own planes and cylinders, on which an envelope's faces lie exactly where they can.
//!
//! A mesh's chords fall short of a curved face by up to the deflection. So an extent measured on
//! the mesh is either recognised as one of the part's own, or has the deflection added.

use glam::{DAffine3, DVec2, DVec3};

pub use super::axes::own_axes as axes;
use super::axes::{are_parallel, are_perpendicular};
use super::options::touch;
use geometry::model::{Bounds, Mesh, Patch, Surface};
use geometry::{Circle, Plane, flat};

/// How far a mesh may fall short of its own cylinder, in deflections.
pub const SHORTFALL: f64 = 1.3;

/// What is known of one face.
#[derive(Clone, Copy, Debug)]
pub struct Face {
    pub surface: Surface,
    pub bounds: Bounds,
    /// Of a round face: the least and the greatest distance from its axis.
    pub radii: [f64; 2],
    /// Of a round face: where it starts and ends along its axis, from the surface's origin.
    pub ends: [f64; 2],
}

#[derive(Clone)]
pub struct OwnFaces {
    pub faces: Vec<Face>,
    /// Planes where the part was cut, which are as exact as its own.
    pub cuts: Vec<Plane>,
    pub deflection: f64,
}

impl Face {
    /// The circles that a round face shows when seen along the z axis of a frame that only turns.
    pub fn circles(&self, frame: &DAffine3) -> impl Iterator<Item = Circle> + use<> {
        let seen = match (self.surface, self.surface.axis()) {
            (Surface::Sphere { centre, radius, .. }, _) => Some((centre, [radius; 2])),
            (_, Some((origin, axis))) if are_parallel(axis, frame.matrix3.z_axis) => {
                Some((origin + axis * self.ends[0], self.radii))
            }
            _ => None,
        };
        let circles = seen.map(|(centre, radii)| {
            radii.map(|radius| Circle {
                centre: project(frame, centre),
                radius,
            })
        });
        circles.into_iter().flatten()
    }

    pub fn new(body: &Mesh, patch: &Patch) -> Self {
        let points = || {
            body.triangles_of(patch)
                .iter()
                .flat_map(|&triangle| body.corners(triangle))
        };
        let range = |measure: &dyn Fn(DVec3) -> f64| flat::range(points().map(measure));
        let mut face = Self {
            surface: patch.surface,
            bounds: Bounds::around(points()),
            radii: [0.0; 2],
            ends: [0.0; 2],
        };
        if let Some((origin, axis)) = patch.surface.axis() {
            face.ends = range(&|point| axis.dot(point - origin));
            face.radii = match patch.surface {
                Surface::Cylinder { radius, .. } => [radius; 2],
                _ => range(&|point| axis.cross(point - origin).length()),
            };
        }
        if let (Surface::Plane { origin, normal }, Some(near)) =
            (&mut face.surface, points().next())
        {
            // A surface's origin may be far off, where a rounding error in the normal would tell.
            *origin = near - *normal * normal.dot(near - *origin);
        }
        face
    }
}

impl OwnFaces {
    pub fn new(body: &Mesh, deflection: f64) -> Self {
        let meshed = body
            .patches
            .iter()
            .filter(|patch| !patch.triangles.is_empty());
        Self {
            faces: meshed.map(|patch| Face::new(body, patch)).collect(),
            cuts: Vec::new(),
            deflection,
        }
    }

    /// How far the part truly reaches along `normal`, given that its mesh goes as far as `reach`.
    pub fn exact_level(&self, normal: DVec3, reach: f64) -> f64 {
        let cuts = self
            .cuts
            .iter()
            .filter(|cut| are_parallel(cut.normal, normal));
        let cuts = cuts.map(|cut| Level::flat(cut.offset * cut.normal.dot(normal).signum()));
        let own = self.faces.iter().filter_map(|face| match face.surface {
            Surface::Plane {
                origin,
                normal: own,
            } if are_parallel(own, normal) => Some(Level::flat(normal.dot(origin))),
            Surface::Cylinder {
                origin,
                axis,
                radius,
            } if are_perpendicular(axis, normal) => {
                let near = origin + axis * face.ends[0];
                Some(Level::tangent(normal.dot(near) + radius))
            }
            Surface::Sphere { centre, radius, .. } => {
                Some(Level::tangent(normal.dot(centre) + radius))
            }
            _ => None,
        });
        let snapped =
            snap(reach, cuts, self.deflection).or_else(|| snap(reach, own, self.deflection));
        snapped.unwrap_or_else(|| {
            reach
                + if self.is_curved() {
                    self.deflection
                } else {
                    0.0
                }
        })
    }

    fn is_curved(&self) -> bool {
        self.faces
            .iter()
            .any(|face| !matches!(face.surface, Surface::Plane { .. }))
    }

    /// The true circle for one that was drawn around the mesh, seen along the frame's z axis.
    pub fn exact_circle(&self, frame: &DAffine3, around_mesh: Circle) -> Circle {
        let is_same = |own: &Circle| {
            let (apart, larger) = (
                own.centre.distance(around_mesh.centre),
                own.radius - around_mesh.radius,
            );
            apart <= SHORTFALL * self.deflection
                && (-touch(self.deflection)..=SHORTFALL * self.deflection).contains(&larger)
        };
        let largest = self
            .faces
            .iter()
            .flat_map(|face| face.circles(frame))
            .filter(is_same)
            .max_by(|a, b| a.radius.total_cmp(&b.radius));
        largest.unwrap_or(Circle {
            radius: around_mesh.radius + self.deflection,
            ..around_mesh
        })
    }
}

/// A height at which the part has a face of its own.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub at: f64,
    /// Whether a curved face only touches it, so that the mesh may fall short.
    pub is_tangent: bool,
}

impl Level {
    pub fn flat(at: f64) -> Self {
        Self {
            at,
            is_tangent: false,
        }
    }

    pub fn tangent(at: f64) -> Self {
        Self {
            at,
            is_tangent: true,
        }
    }
}

/// The level that a mesh which goes as far as `reach` stands for. A plane comes before a tangent.
pub fn snap(reach: f64, levels: impl Iterator<Item = Level>, deflection: f64) -> Option<f64> {
    let near = touch(deflection);
    let fits = |level: &Level| {
        (-near..=if level.is_tangent {
            SHORTFALL * deflection
        } else {
            near
        })
            .contains(&(level.at - reach))
    };
    let best = levels
        .filter(fits)
        .max_by(|a, b| b.is_tangent.cmp(&a.is_tangent).then(a.at.total_cmp(&b.at)));
    best.map(|level| level.at)
}

/// Axes for looking along `z`. Along x, y or z, the other two follow in cyclic order.
pub fn view_frame(z: DVec3) -> DAffine3 {
    if let Some(axis) = super::axes::axis_of(z) {
        let [x, y, z] = [1, 2, 0].map(|step| DVec3::AXES[(axis + step) % 3]);
        return DAffine3::from_cols(x, y, z, DVec3::ZERO);
    }
    let x = DVec3::AXES[z.abs().min_position()]
        .reject_from_normalized(z)
        .normalize();
    DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO)
}

/// For a frame that only turns.
pub fn project(frame: &DAffine3, point: DVec3) -> DVec2 {
    DVec2::new(
        frame.matrix3.x_axis.dot(point),
        frame.matrix3.y_axis.dot(point),
    )
}
