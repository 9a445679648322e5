//! Meshes in which no face is missing, and none lies far from its true surface.

use glam::DVec3;

use super::boundary::Atlas;
use super::ffi::{self, SurfaceKind};
use super::{Result, Shape};
use geometry::model::{Bounds, Meridian, Mesh, Surface};

/// The most that a curve may turn within one chord, in radians.
const ANGLE: f64 = 0.8;
/// A face whose triangles have less than this share of its true area is meshed again.
const WHOLE_ENOUGH: f64 = 0.8;
/// Other deflections, as multiples of the one asked for, at which a lost face often does mesh.
const RETRIES: [f64; 3] = [1.0, 0.4, 3.0];
/// Points along each side of the parameter grid that stands in for a face that never meshes.
const GRID_SIDE: u32 = 49;

#[derive(Default)]
struct FaceMesh {
    points: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
}

impl Shape {
    /// The mesh, within about `deflection` of the true faces, and their true area.
    pub fn mesh(&self, deflection: f64) -> Result<(Mesh, f64)> {
        self.mesh_and_losses(deflection)
            .map(|(mesh, area, _)| (mesh, area))
    }

    /// As [`Self::mesh`], with the box around the edges of each face that its triangles do not cover.
    pub fn mesh_and_losses(&self, deflection: f64) -> Result<(Mesh, f64, Vec<Bounds>)> {
        // Faces that this leaves bare are mended below.
        let _ = ffi::mesh(&self.0, deflection, ANGLE);
        let mut bodies = Vec::new();
        for (number, solid) in (0..).zip(self.solids()?) {
            bodies.push((Some(number), solid.faces()?));
        }
        bodies.push((None, self.loose_faces()?));

        let (mut mesh, mut total_area, mut lost) = (Mesh::default(), 0.0, Vec::new());
        for (solid, faces) in bodies {
            for face in faces {
                let area = face.area().unwrap_or(0.0).abs();
                let found = whole_face_mesh(&face, area, deflection)?;
                if found.triangles.is_empty() || !found.covers(area, deflection) {
                    let bounds = face.edge_bounds()?;
                    // A face that is narrower than the deflection lies within that of its neighbours.
                    let is_narrow = bounds.diagonal() <= deflection
                        || (area > 0.0 && area <= bounds.diagonal() * deflection);
                    lost.extend((!is_narrow).then_some(bounds));
                }
                let surface = surface_of(&face, &found, deflection)?;
                mesh.add_patch(found.points, found.triangles, surface, solid);
                total_area += area;
            }
        }
        Ok((mesh, total_area, lost))
    }
}

fn whole_face_mesh(face: &Shape, true_area: f64, deflection: f64) -> Result<FaceMesh> {
    let is_whole = |mesh: &FaceMesh| mesh.covers(true_area, deflection);
    let first = FaceMesh::of(face, deflection)?;
    if is_whole(&first) {
        return Ok(first);
    }
    // A face with broken parameters runs on far beyond its edges, and meshing it again takes minutes.
    let reach = face.edge_bounds()?;
    let reach = reach.grown(reach.diagonal());
    let stays_near = |mesh: &FaceMesh| mesh.points.iter().all(|&point| reach.contains(point));
    if true_area > reach.diagonal().powi(2) {
        return Ok(first);
    }
    let retried = |factor: f64| -> Result<FaceMesh> {
        let quarters = Shape(ffi::quartered(&face.0)?);
        ffi::mesh(&quarters.0, factor * deflection, ANGLE / 2.0)?;
        let mut all = FaceMesh::default();
        for quarter in quarters.faces()? {
            all.append(FaceMesh::of(&quarter, deflection)?);
        }
        Ok(all)
    };
    let mended = RETRIES
        .into_iter()
        .filter_map(|factor| retried(factor).ok())
        .find(|mesh| is_whole(mesh) && stays_near(mesh));
    Ok(mended.unwrap_or_else(|| match FaceMesh::grid(face) {
        Ok(grid) if grid.area() > first.area() && stays_near(&grid) => grid,
        _ => first,
    }))
}

impl FaceMesh {
    /// The kernel's triangles. On free-form faces it often exceeds the deflection, so a triangle
    /// that lies too far from the surface is raised into a tent that reaches it.
    fn of(face: &Shape, deflection: f64) -> Result<Self> {
        let exact = matches!(
            ffi::surface(&face.0)?.kind,
            SurfaceKind::Plane | SurfaceKind::Cylinder
        );
        let found = ffi::triangles(&face.0, !exact)?;
        let mut mesh = Self {
            points: found.points.into_iter().map(DVec3::from).collect(),
            triangles: Vec::with_capacity(found.corners.len() / 3),
        };
        for (index, &[a, b, c]) in found.corners.as_chunks().0.iter().enumerate() {
            let normal = mesh.area_vector([a, b, c]).normalize_or_zero();
            match found.middles.get(index).map(|&middle| DVec3::from(middle)) {
                Some(middle) if normal.dot(middle - mesh.points[a as usize]).abs() > deflection => {
                    let peak = mesh.points.len() as u32;
                    mesh.points.push(middle);
                    mesh.triangles
                        .extend([[a, b, peak], [b, c, peak], [c, a, peak]]);
                }
                _ => mesh.triangles.push([a, b, c]),
            }
        }
        Ok(mesh)
    }

    /// Every cell of a parameter grid that has a corner on the face.
    fn grid(face: &Shape) -> Result<Self> {
        let grid = ffi::face_grid(&face.0, GRID_SIDE)?;
        let mut mesh = Self::default();
        for first in (0..GRID_SIDE - 1)
            .flat_map(|row| (0..GRID_SIDE - 1).map(move |column| row * GRID_SIDE + column))
        {
            let mut corners = [first, first + 1, first + GRID_SIDE + 1, first + GRID_SIDE]
                .map(|corner| corner as usize);
            if grid.reversed {
                corners.reverse();
            }
            if corners.iter().any(|&corner| grid.inside[corner]) {
                mesh.append(Self {
                    points: corners.map(|corner| grid.points[corner].into()).to_vec(),
                    triangles: vec![[0, 1, 2], [0, 2, 3]],
                });
            }
        }
        Ok(mesh)
    }

    fn covers(&self, true_area: f64, deflection: f64) -> bool {
        self.area() >= WHOLE_ENOUGH * true_area - deflection * deflection
    }

    fn append(&mut self, other: Self) {
        let offset = self.points.len() as u32;
        self.points.extend(other.points);
        self.triangles.extend(
            other
                .triangles
                .iter()
                .map(|each| each.map(|corner| corner + offset)),
        );
    }

    fn area_vector(&self, triangle: [u32; 3]) -> DVec3 {
        let [a, b, c] = triangle.map(|corner| self.points[corner as usize]);
        (b - a).cross(c - a) / 2.0
    }

    fn area(&self) -> f64 {
        self.triangles
            .iter()
            .map(|&each| self.area_vector(each).length())
            .sum()
    }
}

fn surface_of(face: &Shape, mesh: &FaceMesh, deflection: f64) -> Result<Surface> {
    let data = ffi::surface(&face.0)?;
    let (origin, axis) = (DVec3::from(data.origin), DVec3::from(data.axis));
    let (radius, minor) = (data.radius, data.radius);
    let round = |meridian| Surface::round(origin, axis, meridian);
    let facing: DVec3 = mesh
        .triangles
        .iter()
        .map(|&each| mesh.area_vector(each))
        .sum();
    Ok(match data.kind {
        SurfaceKind::Plane => Surface::Plane {
            origin,
            normal: axis * axis.dot(facing).signum(),
        },
        SurfaceKind::Cylinder => round(Meridian::Line { radius, slope: 0.0 }),
        SurfaceKind::Revolved => cone_or_torus(face)
            .unwrap_or(Surface::Revolved { origin, axis })
            .placed(origin, axis),
        SurfaceKind::Sphere => round(Meridian::Circle { major: 0.0, minor }),
        _ => Surface::flat_or_free(&mesh.points, &mesh.triangles, deflection),
    })
}

fn cone_or_torus(face: &Shape) -> Option<Surface> {
    let data = Atlas::new(face).ok()?.boundary().ok()?;
    let surface = data.faces.first()?.surface();
    matches!(surface, Surface::Cone { .. } | Surface::Torus { .. }).then_some(surface)
}
