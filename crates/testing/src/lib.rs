//! What the tests of several crates share: seeded inputs, and meshes with known answers.
//!
//! It never knows the kernel. Internal: no promise to users.

mod sampling;

use std::f64::consts::PI;
use std::ops::Range;

use glam::{DAffine3, DQuat, DVec2, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use geometry::flat;
use geometry::model::{Mesh, Meshed, MeshedNode, Skin, Surface};

pub use sampling::{Sampled, witnesses};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn vectors(range: Range<f64>) -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(range).prop_map(DVec3::from)
}

pub fn motions() -> impl Strategy<Value = DAffine3> {
    (vectors(-2.0..2.0), vectors(-500.0..500.0)).prop_map(|(turn, shift)| {
        DAffine3::from_rotation_translation(DQuat::from_scaled_axis(turn), shift)
    })
}

/// From the origin to `size`. As in the kernel's meshes, each face has its own points.
pub fn box_mesh(size: DVec3) -> Mesh {
    let mut mesh = Mesh::default();
    for axis in 0..3 {
        let [u, v, w] = [1, 2, 0].map(|step| DVec3::AXES[(axis + step) % 3] * size);
        for (origin, u, v) in [(DVec3::ZERO, v, u), (w, u, v)] {
            let surface = Surface::Plane {
                origin,
                normal: u.cross(v).normalize(),
            };
            mesh.add_patch(
                [origin, origin + u, origin + u + v, origin + v],
                [[0, 1, 2], [0, 2, 3]],
                surface,
                Some(0),
            );
        }
    }
    mesh
}

pub fn cuboid_mesh(min: DVec3, max: DVec3) -> Mesh {
    box_mesh(max - min).moved(DAffine3::from_translation(min))
}

/// A counter-clockwise ring about the origin, with its first tip on the x axis.
pub fn star(tips: u32, tip_radius: f64, root_radius: f64) -> Vec<DVec2> {
    let corner = |step: u32| {
        DVec2::from_angle(PI * f64::from(step) / f64::from(tips))
            * [tip_radius, root_radius][step as usize % 2]
    };
    (0..2 * tips).map(corner).collect()
}

/// From z = 0 up to `height`. All of the counter-clockwise ring must be in sight of the origin.
pub fn prism_mesh(ring: &[DVec2], height: f64) -> Mesh {
    let (mut mesh, up) = (Mesh::default(), height * DVec3::Z);
    let edges = || flat::edges(ring).map(|(a, b)| (a.extend(0.0), b.extend(0.0)));
    add_flat(&mut mesh, edges().map(|(a, b)| [DVec3::ZERO, b, a]));
    add_flat(&mut mesh, edges().map(|(a, b)| [up, a + up, b + up]));
    for (a, b) in edges() {
        add_flat(&mut mesh, [[a, b, b + up], [a, b + up, a + up]]);
    }
    mesh
}

/// One flat face of solid 0.
fn add_flat(mesh: &mut Mesh, triangles: impl IntoIterator<Item = [DVec3; 3]>) {
    let points: Vec<DVec3> = triangles.into_iter().flatten().collect();
    let origin = points[0];
    let normal = (points[1] - origin).cross(points[2] - origin).normalize();
    let triangles = (0..points.len() as u32)
        .step_by(3)
        .map(|at| [at, at + 1, at + 2]);
    mesh.add_patch(
        points,
        triangles,
        Surface::Plane { origin, normal },
        Some(0),
    );
}

/// Turned about z, from a counter-clockwise profile of (radius, z). Its corners lie on the true faces,
/// of which the cones are given as free-form.
pub fn turned_mesh(profile: &[DVec2], sides: u32) -> Mesh {
    let (mut mesh, around) = (Mesh::default(), star(sides / 2, 1.0, 1.0));
    for (a, b) in flat::edges(profile).filter(|(a, b)| a.x > 0.0 || b.x > 0.0) {
        let at = |corner: DVec2, way: DVec2| (way * corner.x).extend(corner.y);
        let triangles = flat::edges(&around)
            .flat_map(|(u, v)| {
                [
                    [at(a, u), at(a, v), at(b, v)],
                    [at(a, u), at(b, v), at(b, u)],
                ]
            })
            .filter(|[p, q, r]| p != q && q != r);
        add_flat(&mut mesh, triangles);
        let (origin, axis, radius) = (DVec3::ZERO, DVec3::Z, a.x);
        let last = mesh.patches.len() - 1;
        if a.x == b.x {
            mesh.patches[last].surface = Surface::Cylinder {
                origin,
                axis,
                radius,
            };
        } else if a.y != b.y {
            mesh.patches[last].surface = Surface::Free;
        }
    }
    mesh
}

/// `model`, which holds `part[1]`, `part[2]` and so on: one mesh in several places.
pub fn meshed(mesh: Mesh, places: &[DAffine3]) -> Meshed {
    let root = MeshedNode {
        name: "model".into(),
        path: "model".into(),
        children: (1..=places.len()).collect(),
        placement: DAffine3::IDENTITY,
        world: DAffine3::IDENTITY,
        skin: None,
        colour: Meshed::PLAIN,
        identity: Default::default(),
        instance_name: None,
        usage: None,
    };
    let parts = (1..).zip(places).map(|(number, &place)| MeshedNode {
        name: "part".into(),
        path: format!("model/part[{number}]"),
        children: Vec::new(),
        placement: place,
        world: place,
        skin: Some(0),
        ..root.clone()
    });
    let skin = Skin {
        colours: vec![None; mesh.patches.len()],
        mesh,
        ..Skin::default()
    };
    Meshed {
        nodes: [root.clone()].into_iter().chain(parts).collect(),
        skins: vec![skin],
    }
}

/// By the divergence theorem, so it holds only for a closed mesh.
pub fn enclosed_volume(mesh: &Mesh) -> f64 {
    let cone =
        |&triangle: &[u32; 3]| mesh.area_vector(triangle).dot(mesh.corners(triangle)[0]) / 3.0;
    mesh.triangles.iter().map(cone).sum()
}
