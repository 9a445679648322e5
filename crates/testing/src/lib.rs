//! What the tests of several crates share: seeded inputs, and meshes with known answers.
//!
//! It never knows the kernel. Internal: no promise to users.

use std::ops::Range;

use glam::{DAffine3, DQuat, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use geometry::model::{Mesh, Meshed, MeshedNode, Skin, Surface};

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
    };
    let parts = (1..).zip(places).map(|(number, &place)| MeshedNode {
        name: "part".into(),
        path: format!("model/part[{number}]"),
        children: Vec::new(),
        placement: place,
        world: place,
        skin: Some(0),
        ..root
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
